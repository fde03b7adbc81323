#pragma once

#include <array>
#include <stdexcept>
#include <string>

#include "base/descriptor.hpp"

namespace figlearn::host {

/// The pipes into which a user's program prints. They are drained in bounded memory.
class Output {
 public:
  /// Returns the writing ends, for the standard output and for the errors.
  std::array<Descriptor, 2> open_pipes();
  int pipe(std::size_t index) const { return pipes_[index].get(); }

  /// Forgets the errors. What follows is added to the file `log`, unless that is empty.
  void start_trial(const std::filesystem::path& log);
  /// Takes as much as the pipes usually hold.
  void drain();
  /// The error, followed by the gist of the program's standard error.
  std::runtime_error with_last_words(const std::runtime_error& error) const;

 private:
  void add_to_log(std::string_view text);

  std::array<Descriptor, 2> pipes_;
  std::string errors_;
  std::filesystem::path log_path_;
  Descriptor log_;
  std::size_t logged_bytes_ = 0;
};

/// One line of UTF-8, with nothing for a terminal to obey.
std::string as_plain_line(std::string_view text);

/// A short plain line. Of Python's traceback it has the exception and the last line that is the user's own,
/// and of any other text the end.
std::string gist_of_errors(std::string_view errors);

}  // namespace figlearn::host
