#include "base/descriptor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/errors.hpp"

namespace figlearn {

Descriptor::Descriptor(const std::filesystem::path& path, int flags, const std::filesystem::path& shown)
    : shown_(shown.empty() ? path : shown) {
  number_ = open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (number_ < 0) {
    const char* action = (flags & O_ACCMODE) == O_RDONLY ? "read" : "write";
    throw InputError(fmt::format("{}: cannot {}: {}", shown_.string(), action, std::strerror(errno)));
  }
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  std::swap(shown_, other.shown_);
  return *this;
}

template <typename ReadSome>
std::size_t Descriptor::fill(std::size_t size, ReadSome read_some) const {
  std::size_t filled = 0;
  while (filled < size) {
    const ssize_t count = read_some(filled);
    if (count == 0) break;
    if (count > 0) filled += static_cast<std::size_t>(count);
    if (count < 0 && errno != EINTR) {
      throw InputError(fmt::format("{}: cannot read: {}", shown_.string(), std::strerror(errno)));
    }
  }
  return filled;
}

std::size_t Descriptor::read(char* buffer, std::size_t size) const {
  return fill(size, [&](std::size_t filled) { return ::read(number_, buffer + filled, size - filled); });
}

std::size_t Descriptor::read_at(std::size_t offset, char* buffer, std::size_t size) const {
  return fill(size, [&](std::size_t filled) {
    return pread(number_, buffer + filled, size - filled, static_cast<off_t>(offset + filled));
  });
}

std::size_t Descriptor::size() const {
  struct stat status {};
  if (fstat(number_, &status) != 0) fail("read");
  return static_cast<std::size_t>(status.st_size);
}

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(number_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail("write");
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void Descriptor::sync() const {
  // EINVAL: a pipe or a terminal, which has nothing to put on a disk.
  if (fdatasync(number_) != 0 && errno != EINVAL) fail("write");
}

void Descriptor::fail(std::string_view action) const {
  throw std::runtime_error(fmt::format("{}: cannot {}: {}", shown_.string(), action, std::strerror(errno)));
}

std::filesystem::path temporary_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder == nullptr || *folder == '\0' ? "/tmp" : folder;
}

std::filesystem::path make_temporary_file() {
  const std::string folder = temporary_folder();
  std::string path = std::filesystem::absolute(folder) / "figlearn-input-XXXXXX";
  const int file = mkstemp(path.data());
  if (file < 0) {
    throw std::runtime_error(fmt::format("cannot write in {}: {}; set TMPDIR", folder, std::strerror(errno)));
  }
  close(file);
  return path;
}

Descriptor make_nameless_file() {
  const std::filesystem::path path = make_temporary_file();
  Descriptor file(path, O_RDWR | O_APPEND);
  std::filesystem::remove(path);
  return file;
}

void sync_folder_of(const std::filesystem::path& file) {
  const int folder = open(std::filesystem::absolute(file).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

}  // namespace figlearn
