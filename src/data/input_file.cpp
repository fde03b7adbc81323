#include "data/input_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <map>
#include <mutex>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "data/limits.hpp"

namespace figlearn::tables {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t copy_bytes = 1 << 16;

bool starts_as_gzip(int file) {
  std::array<char, 2> magic{};
  return pread(file, magic.data(), magic.size(), 0) == 2 && magic == std::array{'\x1f', '\x8b'};
}

}  // namespace

/// Reads a plain file in place. Anything else passes through zlib, which leaves other data than gzip as it
/// is, into a nameless spool file, and only as far as it has been asked for.
class InputFile::Storage {
 public:
  Storage(const fs::path& path, const std::string& name) : name_(name) {
    const bool standard_input = path == "-";
    if (!standard_input) file_ = Descriptor(path, O_RDONLY);
    const int source = standard_input ? STDIN_FILENO : file_.get();
    struct stat status {};
    if (fstat(source, &status) != 0) fail_to_read(std::strerror(errno));
    if (S_ISDIR(status.st_mode)) fail_to_read("it is a folder");
    repeatable_ = !standard_input && S_ISREG(status.st_mode);
    if (repeatable_ && !starts_as_gzip(source)) {
      size_ = static_cast<std::uint64_t>(status.st_size);
      local_path_ = fs::absolute(path);
      return;
    }
    const std::shared_ptr<gzFile_s> stream(gzdopen(dup(source), "rb"), gzclose);
    if (!stream) fail_to_read(std::strerror(errno));
    spool([this, stream] { return next_piece(stream.get()); });
  }

  Storage(Pieces pieces, std::string name) : name_(std::move(name)) { spool(std::move(pieces)); }

  ~Storage() {
    if (owns_local_path_) unlink(local_path_.c_str());
  }
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;

  bool repeatable() const { return repeatable_; }

  std::size_t read_at(std::uint64_t offset, std::span<char> buffer) {
    spool_up_to(offset + buffer.size());
    return offset < size_ ? file_.read_at(offset, buffer.data(), buffer.size()) : 0;
  }

  std::uint64_t size() {
    spool_up_to(UINT64_MAX);
    return size_;
  }

  const fs::path& local_path() {
    if (!local_path_.empty()) return local_path_;
    local_path_ = make_temporary_file();
    owns_local_path_ = true;
    const Descriptor copy(local_path_, O_WRONLY);
    std::string bytes(copy_bytes, '\0');
    for (std::uint64_t offset = 0; offset < size(); offset += bytes.size()) {
      copy.write({bytes.data(), read_at(offset, bytes)});
    }
    return local_path_;
  }

 private:
  void spool(Pieces pieces) {
    pieces_ = std::move(pieces);
    file_ = make_nameless_file();
  }

  std::string next_piece(gzFile stream) const {
    std::string bytes(copy_bytes, '\0');
    const int count = gzread(stream, bytes.data(), copy_bytes);
    int error = Z_OK;
    gzerror(stream, &error);
    if (error == Z_ERRNO) fail_to_read(std::strerror(errno));
    if (error != Z_OK) fail_to_read("its gzip data is damaged or cut short");
    bytes.resize(static_cast<std::size_t>(std::max(count, 0)));
    return bytes;
  }

  void spool_up_to(std::uint64_t end) {
    while (pieces_ && size_ < end) {
      const std::string bytes = pieces_();
      if (bytes.empty()) pieces_ = nullptr;
      size_ += bytes.size();
      if (size_ > max_spool_bytes) {
        fail_to_read("a pipe, a gzipped file or a frame may hold at most " + format_bytes(max_spool_bytes));
      }
      file_.write(bytes);
    }
  }

  [[noreturn]] void fail_to_read(std::string_view cause) const {
    throw InputError(fmt::format("{}: cannot read: {}", name_, cause));
  }

  std::string name_;
  Descriptor file_;
  Pieces pieces_;
  std::uint64_t size_ = 0;
  bool repeatable_ = false;
  fs::path local_path_;
  bool owns_local_path_ = false;
};

InputFile::InputFile(const fs::path& path) : name_(path == "-" ? "standard input" : path.string()) {
  static std::mutex mutex;
  static std::map<fs::path, std::shared_ptr<Storage>> pipes;
  const std::lock_guard lock(mutex);
  const auto known = pipes.find(path);
  storage_ = known != pipes.end() ? known->second : std::make_shared<Storage>(path, name_);
  if (!storage_->repeatable()) pipes[path] = storage_;
}

InputFile::InputFile(std::string name, Pieces pieces)
    : name_(std::move(name)), storage_(std::make_shared<Storage>(std::move(pieces), name_)) {}

InputFile InputFile::as(Conversion conversion) const {
  InputFile copy = *this;
  copy.conversion_ = std::move(conversion);
  return copy;
}

std::size_t InputFile::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return storage_->read_at(offset, buffer);
}

std::string InputFile::bytes_at(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  bytes.resize(read_at(offset, bytes));
  return bytes;
}

std::uint64_t InputFile::size() const {
  return storage_->size();
}

fs::path InputFile::local_path() const {
  return storage_->local_path();
}

void InputFile::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", name_, cause));
}

}  // namespace figlearn::tables
