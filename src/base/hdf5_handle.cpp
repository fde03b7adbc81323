#include "base/hdf5_handle.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <utility>

#include "base/errors.hpp"

namespace figlearn::hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

/// The deepest entry of the error stack, cut to the system's own words where it quotes them.
std::string library_error() {
  std::string cause = "an unknown HDF5 error";
  const auto take_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_first, &cause);
  constexpr std::string_view opening = "error message = '";
  const std::size_t quote = cause.find(opening);
  if (quote == std::string::npos) return cause.substr(0, cause.find('\n'));
  cause.erase(0, quote + opening.size());
  return cause.substr(0, cause.find('\''));
}

}  // namespace

void start_library() {
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

void Place::fail(std::string cause) const {
  if (cause.empty()) cause = library_error();
  if (is_writing()) throw std::runtime_error(fmt::format("{}: cannot write: {}", file, cause));
  if (access == Access::foreign) {
    throw InputError(fmt::format("{}: the HDF5 data is damaged or cannot be read here ({})", file, cause));
  }
  throw InputError(fmt::format("{}: is damaged{}{}: {}", file, object.empty() ? "" : " at ", object, cause));
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

Handle::Handle(Handle&& other) noexcept
    : place_(std::move(other.place_)), id_(std::exchange(other.id_, -1)) {}

void Handle::close() {
  place_.check(H5Idec_ref(std::exchange(id_, -1)));
}

}  // namespace figlearn::hdf5
