// Files, groups and attributes.
#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>

#include "base/errors.hpp"
#include "store/hdf5.hpp"

namespace figlearn::hdf5 {
namespace {

Handle file_access(const Place& place) {
  start_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS), place);
  place.check(H5Pset_file_locking(access, false, true));
  // The 1.8 format has checksums on its structure, and every reader of today opens it.
  if (place.is_writing()) place.check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  // Without a cache of chunks, a full disk fails the write itself and not the closing of a dataset.
  if (place.is_writing()) place.check(H5Pset_cache(access, 0, 0, 0, 0));
  // The unused ends of such blocks would keep a later run from giving back the room between them.
  place.check(H5Pset_meta_block_size(access, 0));
  place.check(H5Pset_small_data_block_size(access, 0));
  return access;
}

Handle variable_text_type(const Place& place) {
  Handle type(H5Tcopy(H5T_C_S1), place);
  place.check(H5Tset_size(type, H5T_VARIABLE));
  place.check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

void write_attribute(const Handle& owner, const std::string& name, hid_t type, const void* value) {
  const Place place = owner.place() / name;
  const Handle space(H5Screate(H5S_SCALAR), place);
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), place);
  place.check(H5Awrite(attribute, type, value));
}

void read_attribute(const Handle& owner, const std::string& name, hid_t type, void* value) {
  const Place place = owner.place() / name;
  const Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT), place);
  const Handle space(H5Aget_space(attribute), place);
  if (H5Sget_simple_extent_npoints(space) != 1) place.fail("it should hold one value");
  place.check(H5Aread(attribute, type, value));
}

template <typename Info>
herr_t collect_name(hid_t /*owner*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

/// By copying the whole file and removing the rest, since HDF5's own copy goes object by object.
void copy_one_member(const std::filesystem::path& from, const std::string& member,
                     const std::filesystem::path& to, const Handle& access) {
  const Place& place = access.place();
  {
    const Descriptor source(from, O_RDONLY);
    const Descriptor target(to, O_WRONLY, place.file);
    std::string block(1 << 20, '\0');
    while (const std::size_t size = source.read(block.data(), block.size()))
      target.write({block.data(), size});
  }
  Handle file(H5Fopen(to.c_str(), H5F_ACC_RDWR, access), place);
  std::vector<std::string> attributes;
  place.check(H5Aiterate2(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5A_info_t>, &attributes));
  for (const std::string& name : attributes) place.check(H5Adelete(file, name.c_str()));
  for (const std::string& name : Group(Handle(H5Gopen2(file, "/", H5P_DEFAULT), place)).members()) {
    if (name != member) place.check(H5Ldelete(file, name.c_str(), H5P_DEFAULT));
  }
  // Closing gives back the free room at the file's end.
  file.close();
}

}  // namespace

Group open_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(fmt::format("{}: is not a regular file", path.string()));
  }
  std::string signature(4, '\0');
  Descriptor(path, O_RDONLY).read(signature.data(), signature.size());
  if (signature != "\x89HDF") throw InputError(fmt::format("{}: is not an HDF5 file", path.string()));
  const Place place{path.string(), ""};
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, file_access(place)), place);
  // The file stays open for as long as any object in it does.
  return Group(Handle(H5Gopen2(file, "/", H5P_DEFAULT), place));
}

void write_file(OutputFile& output, const std::function<void(const Group& root)>& fill,
                const std::filesystem::path& base, const std::string& member) {
  const Place place{output.path().string(), "", Place::Access::write};
  const Handle access = file_access(place);
  const std::filesystem::path& draft = output.draft_path();
  if (!base.empty()) copy_one_member(base, member, draft, access);
  const Handle creation(H5Pcreate(H5P_FILE_CREATE), place);
  // Four bytes for each length spare a kept trial 120 bytes. Addresses keep their eight.
  place.check(H5Pset_sizes(creation, 8, 4));
  Handle file(base.empty() ? H5Fcreate(draft.c_str(), H5F_ACC_TRUNC, creation, access)
                           : H5Fopen(draft.c_str(), H5F_ACC_RDWR, access),
              place);
  fill(Group(Handle(H5Gopen2(file, "/", H5P_DEFAULT), place)));
  place.check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  file.close();
  output.commit();
}

std::string version() {
  return fmt::format("HDF5 {}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

bool Group::has(const std::string& name) const {
  return group_.place().check(H5Lexists(group_, name.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::string> Group::members() const {
  std::vector<std::string> names;
  group_.place().check(
      H5Literate(group_, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5L_info_t>, &names));
  return names;
}

Group Group::create_group(const std::string& name) const {
  const Place place = group_.place() / name;
  const Handle layout(H5Pcreate(H5P_GROUP_CREATE), place);
  place.check(H5Pset_obj_track_times(layout, false));
  // Just the room for a kept trial's members.
  place.check(H5Pset_est_link_info(layout, 8, 11));
  return Group({H5Gcreate2(group_, name.c_str(), H5P_DEFAULT, layout, H5P_DEFAULT), place});
}

void Group::flush() const {
  group_.place().check(H5Fflush(group_, H5F_SCOPE_GLOBAL));
}

Group Group::group(const std::string& name) const {
  return Group({H5Gopen2(group_, name.c_str(), H5P_DEFAULT), group_.place() / name});
}

bool Group::has_attribute(const std::string& name) const {
  return group_.place().check(H5Aexists(group_, name.c_str())) > 0;
}

void Group::set_integer(const std::string& name, std::int64_t value) const {
  write_attribute(group_, name, H5T_NATIVE_INT64, &value);
}

void Group::set_real(const std::string& name, double value) const {
  write_attribute(group_, name, H5T_NATIVE_DOUBLE, &value);
}

void Group::set_text(const std::string& name, const std::string& text) const {
  const char* characters = text.c_str();
  write_attribute(group_, name, variable_text_type(group_.place()), &characters);
}

std::int64_t Group::integer(const std::string& name) const {
  std::int64_t value = 0;
  read_attribute(group_, name, H5T_NATIVE_INT64, &value);
  return value;
}

double Group::real(const std::string& name) const {
  double value = 0;
  read_attribute(group_, name, H5T_NATIVE_DOUBLE, &value);
  return value;
}

std::string Group::text(const std::string& name) const {
  char* characters = nullptr;
  read_attribute(group_, name, variable_text_type(group_.place()), &characters);
  std::string text = characters == nullptr ? "" : characters;
  H5free_memory(characters);
  return text;
}

std::map<std::string, std::string> Group::texts() const {
  const Place& place = group_.place();
  std::vector<std::string> names;
  place.check(H5Aiterate2(group_, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5A_info_t>, &names));
  std::map<std::string, std::string> found;
  for (const std::string& name : names) {
    const Handle attribute(H5Aopen(group_, name.c_str(), H5P_DEFAULT), place / name);
    const Handle type(H5Aget_type(attribute), place / name);
    if (H5Tequal(type, variable_text_type(place)) > 0) found.emplace(name, text(name));
  }
  return found;
}

}  // namespace figlearn::hdf5
