#pragma once

#include "base/process/memory.hpp"
#include "host/runner.hpp"
#include "host/wire.hpp"

namespace figlearn::host {

/// A program that has loaded one file of functions, and answers requests through two named pipes. Its faults
/// are std::runtime_error, after which it is of no more use.
class Interpreter {
 public:
  explicit Interpreter(const Setting& setting);

  bool has_ended() const { return runner_.has_ended(); }
  /// Sends the parts as one request, and returns the reply. It throws at one that reports an error.
  std::vector<wire::Field> ask(const std::vector<std::string_view>& parts, Index most_values,
                               const Setting& setting);
  /// With the peak since the last call.
  process::Resident take_memory() const;

 private:
  template <typename Transfer>
  void transfer(std::size_t size, pollfd pipe, const Setting& setting, Transfer some);

  Runner runner_;
  Descriptor requests_;
  Descriptor replies_;
};

/// The script that serves a file of this extension, such as ".py"; empty if there is none. The build writes
/// this function from serve.py and serve.R.
std::string_view serving_script(std::string_view extension);

}  // namespace figlearn::host
