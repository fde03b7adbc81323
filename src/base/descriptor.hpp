#pragma once

#include <filesystem>
#include <string_view>
#include <utility>

namespace figlearn {

/// Owns an open file. Its errors name the file and the system's reason.
class Descriptor {
 public:
  Descriptor() = default;
  /// Takes open(2)'s flags. Messages call the file `shown`, or by its path. Throws InputError.
  Descriptor(const std::filesystem::path& path, int flags, const std::filesystem::path& shown = {});
  /// Takes over a pipe, a socket or the like.
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor();
  Descriptor(Descriptor&& other) noexcept { *this = std::move(other); }
  Descriptor& operator=(Descriptor&& other) noexcept;

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

  /// Fills the buffer unless the file ends first, and returns the bytes read.
  std::size_t read(char* buffer, std::size_t size) const;
  std::size_t read_at(std::size_t offset, char* buffer, std::size_t size) const;
  std::size_t size() const;
  void write(std::string_view bytes) const;
  /// Returns once the bytes are on the disk.
  void sync() const;

 private:
  /// `read_some(filled)` is one call to the system.
  template <typename ReadSome>
  std::size_t fill(std::size_t size, ReadSome read_some) const;
  [[noreturn]] void fail(std::string_view action) const;

  int number_ = -1;
  std::filesystem::path shown_;
};

/// TMPDIR, or else /tmp.
std::filesystem::path temporary_folder();

/// An empty file there, which only this user can read. The second is gone as soon as it is closed.
std::filesystem::path make_temporary_file();
Descriptor make_nameless_file();

/// Makes a new or renamed file's name survive a power cut, where the file system can.
void sync_folder_of(const std::filesystem::path& file);

}  // namespace figlearn
