#include "store/provenance.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/version.hpp>
#include <ctime>

#include "base/errors.hpp"
#include "base/version.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {
namespace {

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

Provenance program_provenance() {
  return {{"version", program_version()},
          {"commit", program_commit()},
          {"created", utc_now()},
          {"libraries",
           fmt::format("{}, {}, {}, Boost {}.{}, {}", mpi_version(), solver_versions(), hdf5::version(),
                       BOOST_VERSION / 100000, BOOST_VERSION / 100 % 1000, blas_version())}};
}

Provenance joined_provenance(const Provenance& earlier, Provenance later) {
  for (const auto& [name, text] : earlier) {
    std::string& joined = later.try_emplace(name, text).first->second;
    if (name == "created") joined = std::min(joined, text);
    if (name != "version" && name != "commit" && name != "libraries") continue;
    if (joined.find(text) != std::string::npos) continue;
    joined = text.find(joined) != std::string::npos ? text : fmt::format("{}; {}", text, joined);
  }
  return later;
}

void set_spec_folder(Provenance& provenance, const std::optional<std::filesystem::path>& folder,
                     const std::filesystem::path& results) {
  provenance.erase("spec_folder");
  if (folder)
    provenance["spec_folder"] =
        follow_links(*folder / ".").lexically_relative(follow_links(results).parent_path());
}

std::optional<std::filesystem::path> spec_folder(const Provenance& provenance,
                                                 const std::filesystem::path& results) {
  if (!provenance.contains("spec_folder")) return std::nullopt;
  return follow_links(results).parent_path() / provenance.at("spec_folder");
}

void write_root(const hdf5::Group& root, const std::string& kind, int format_version,
                const Provenance& provenance) {
  root.set_integer("format_version", format_version);
  root.set_text("kind", kind);
  for (const auto& [name, text] : provenance) root.set_text(name, text);
}

std::string read_kind(const hdf5::Group& root) {
  if (!root.has_attribute("format_version") || !root.has_attribute("kind")) {
    throw InputError(fmt::format("{}: is an HDF5 file that figlearn did not write", root.file_name()));
  }
  return root.text("kind");
}

Provenance read_root(const hdf5::Group& root, const std::string& kind, int newest_version) {
  if (const std::string found = read_kind(root); found != kind) {
    throw InputError(fmt::format("{}: is a {} file, not a {} file", root.file_name(), found, kind));
  }
  if (const auto version = root.integer("format_version"); version < 1 || version > newest_version) {
    throw InputError(
        fmt::format("{}: has format version {}, and this figlearn reads versions 1 to {}; upgrade it",
                    root.file_name(), version, newest_version));
  }
  Provenance provenance = root.texts();
  provenance.erase("kind");
  return provenance;
}

}  // namespace figlearn
