#include "data/packed/unpack.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/array/variables.hpp"
#include "data/format.hpp"
#include "data/names.hpp"
#include "data/packed/pandas_frame.hpp"
#include "data/packed/workbook.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

using Member = ZipArchive::Member;

void refuse_other_documents(const ZipArchive& archive) {
  constexpr std::pair<std::string_view, std::string_view> documents[] = {
      {"META-INF/manifest.xml", "is an OpenDocument file (.ods); save the sheet as .xlsx or CSV"},
      {"xl/workbook.bin", "is a binary Excel workbook (.xlsb); save the sheet as .xlsx or CSV"},
      {"Index/Document.iwa", "is a Numbers document; export the sheet as .xlsx or CSV"},
      {"[Content_Types].xml", "is an Office document, but no workbook; save the table as .xlsx or CSV"}};
  for (const auto& [part, advice] : documents) {
    if (archive.find(part) != nullptr) archive.file().fail(advice);
  }
}

bool is_about_the_data(const Member& member) {
  const std::string name = lower_case(base_name(member.name));
  return name.starts_with("readme") || name.starts_with("licen") || name.ends_with(".md") ||
         name.ends_with(".pdf");
}

const Member& choose_member(const ZipArchive& archive, std::string& variable) {
  const std::vector<Member>& members = archive.members();
  auto named = std::ranges::find(members, variable, &Member::name);
  const auto has_base = [&](const Member& member) { return base_name(member.name) == variable; };
  if (named == members.end() && std::ranges::count_if(members, has_base) == 1)
    named = std::ranges::find_if(members, has_base);
  if (!variable.empty() && named != members.end()) {
    variable.clear();
    return *named;
  }
  std::vector<std::string> names;
  for (const Member& member : members) {
    if (!is_about_the_data(member)) names.push_back(member.name);
  }
  if (names.size() == 1) return *std::ranges::find(members, names[0], &Member::name);
  archive.file().fail(names.empty()
                          ? "the archive holds no table"
                          : "holds several files; choose one with --variable: " + some_names(names));
}

InputFile unpacked_once(const InputFile& file, std::string& variable, bool is_in_archive) {
  const FileFormat format = format_of(file);
  if (format == FileFormat::hdf5) return frame_as_csv(file, variable).value_or(file);
  if (format != FileFormat::zip) return file;
  const ZipArchive archive(file);
  if (is_workbook(archive)) return sheet_as_csv(archive, variable);
  refuse_other_documents(archive);
  const auto is_array = [](const Member& member) { return member.name.ends_with(".npy"); };
  if (!archive.members().empty() && std::ranges::all_of(archive.members(), is_array)) return file;
  if (is_in_archive) file.fail("is an archive inside an archive; unpack the outer one");
  return unpacked_once(archive.open(choose_member(archive, variable)), variable, true);
}

}  // namespace

InputFile unpacked(const InputFile& file, std::string& variable) {
  return unpacked_once(file, variable, false);
}

}  // namespace figlearn::tables
