#include "data/packed/zip_archive.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"
#include "data/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

#ifdef FIGLEARN_HAS_ZIP
#include <zip.h>
#endif

namespace figlearn::tables {

const ZipArchive::Member* ZipArchive::find(std::string_view name) const {
  const std::string wanted = lower_case(name);
  const auto found =
      std::ranges::find_if(members_, [&](const Member& member) { return is_one_of(member.name, {wanted}); });
  return found == members_.end() ? nullptr : &*found;
}

InputFile ZipArchive::open(const Member& member) const {
  return {fmt::format("{} ({})", file_.name(), in_quotes(member.name)), pieces(member)};
}

#ifdef FIGLEARN_HAS_ZIP

ZipArchive::ZipArchive(InputFile file) : file_(std::move(file)) {
  zip_t* archive = zip_open(file_.local_path().c_str(), ZIP_RDONLY, nullptr);
  if (archive == nullptr) file_.fail("the ZIP archive is damaged or cut short");
  archive_.reset(archive, zip_discard);
  const auto count = static_cast<std::uint64_t>(zip_get_num_entries(archive, 0));
  if (count > max_archive_members)
    file_.fail(fmt::format("the archive has more than the limit of {} files", max_archive_members));
  double bytes = 0;
  for (std::uint64_t index = 0; index < count; ++index) {
    zip_stat_t entry;
    if (zip_stat_index(archive, index, 0, &entry) != 0) file_.fail("the ZIP archive is damaged");
    bytes += static_cast<double>(entry.size);
    std::string name = as_utf8(entry.name);
    std::ranges::replace(name, '\\', '/');
    const bool is_hidden = (name.substr(name.rfind('/') + 1).starts_with('.') && name != "_rels/.rels") ||
                           name.starts_with("__MACOSX/");
    if (!is_hidden && !name.ends_with('/')) members_.push_back({name, entry.size, index});
  }
  if (bytes > max_unpacked_bytes) {
    file_.fail(
        fmt::format("it unpacks to {}, more than the limit of {} for an archive; unpack it, or save the "
                    "table as CSV or NPY",
                    format_bytes(bytes), format_bytes(max_unpacked_bytes)));
  }
}

Pieces ZipArchive::pieces(const Member& member) const {
  const auto fail = [file = file_, name = member.name](std::string_view cause) {
    file.fail(
        fmt::format("{} in the archive is damaged or cannot be unpacked here ({})", in_quotes(name), cause));
  };
  zip_file_t* opened = zip_fopen_index(archive_.get(), member.index, 0);
  if (opened == nullptr) fail(zip_strerror(archive_.get()));
  const std::shared_ptr<zip_file_t> stream(opened,
                                           [archive = archive_](zip_file_t* owned) { zip_fclose(owned); });
  return [stream, fail, left = member.bytes]() mutable {
    std::string piece(1 << 16, '\0');
    const zip_int64_t count = zip_fread(stream.get(), piece.data(), piece.size());
    if (count < 0) fail(zip_file_strerror(stream.get()));
    piece.resize(static_cast<std::size_t>(count));
    // The limit was checked against the stated size, which libzip compares only at the end.
    if (piece.size() > left || (piece.empty() && left > 0)) fail("its size is not the stated one");
    left -= piece.size();
    return piece;
  };
}

#else

ZipArchive::ZipArchive(InputFile file) : file_(std::move(file)) {
  file_.fail(
      "this build cannot read ZIP archives, as .xlsx and .npz files are; build it with libzip (libzip-dev), "
      "or save the table as CSV or NPY");
}

Pieces ZipArchive::pieces(const Member&) const {
  return {};
}

#endif

}  // namespace figlearn::tables
