#pragma once

#include <cstdint>
#include <string>

namespace figlearn::hdf5 {

/// Silences the library and keeps its clean-up out of the program's exit, where it crashes on a file that
/// a full disk kept it from closing. Call it before MPI starts, or MPI_Finalize runs that clean-up.
void start_library();

/// Where an operation acts, for its error message.
struct Place {
  /// `foreign` is reading a file that another program wrote, which may use what this HDF5 lacks.
  enum class Access { read, write, foreign };

  std::string file;
  std::string object;
  Access access = Access::read;

  bool is_writing() const { return access == Access::write; }

  Place operator/(const std::string& name) const { return {file, object + "/" + name, access}; }

  /// Returns HDF5's result, or throws if it is negative.
  template <typename Code>
  Code check(Code code) const {
    if (code < 0) fail();
    return code;
  }
  /// With no cause, the one on HDF5's error stack is given.
  [[noreturn]] void fail(std::string cause = {}) const;
};

/// Owns an HDF5 identifier of any class.
class Handle {
 public:
  /// Throws if `id` tells of a failure.
  Handle(std::int64_t id, Place place) : place_(std::move(place)), id_(place_.check(id)) {}
  ~Handle();
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&&) = delete;

  operator std::int64_t() const { return id_; }
  const Place& place() const { return place_; }
  /// Unlike the destructor, this reports a failure.
  void close();

 private:
  Place place_;
  std::int64_t id_;
};

}  // namespace figlearn::hdf5
