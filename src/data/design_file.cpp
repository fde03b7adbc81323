#include "data/design_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "data/format.hpp"
#include "data/names.hpp"
#include "data/packed/unpack.hpp"
#include "data/text/cell.hpp"
#include "data/text/records.hpp"

namespace figlearn {
namespace {

using CellTexts = std::vector<std::string>;

CellTexts names_in_row(const tables::RecordReader& records) {
  CellTexts names;
  for (const std::string_view cell : records.cells()) names.push_back(tables::cell_name(cell));
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

CellTexts find_design_header(const tables::InputFile& file, tables::RecordReader& records,
                             const std::string& heading) {
  CellTexts first;
  while (records.next()) {
    CellTexts names = names_in_row(records);
    if (std::ranges::count(names, heading) > 0) return names;
    if (first.size() < 2) first = std::move(names);
  }
  if (first.empty()) file.fail("holds no rows");
  file.fail(
      fmt::format("there is no column {} among {}", tables::in_quotes(heading), tables::some_names(first)));
}

/// The whole name first, and then with one extension less at a time.
CellTexts names_for_file(const std::filesystem::path& path) {
  CellTexts names{path.string(), path.filename().string()};
  for (std::filesystem::path name = path.filename(); name.has_extension();)
    names.push_back((name = name.stem()).string());
  return names;
}

}  // namespace

std::string name_without_extensions(const std::filesystem::path& path) {
  std::filesystem::path name = path.filename();
  if (tables::is_one_of(name.extension().string(), {".gz", ".zip"})) name = name.stem();
  const std::string extension = name.extension().string();
  const auto is_letter = [](unsigned char byte) { return std::isalpha(byte) != 0; };
  return (std::ranges::any_of(extension, is_letter) ? name.stem() : name).string();
}

std::vector<DesignColumn> read_design_file(const std::filesystem::path& path,
                                           const std::vector<std::filesystem::path>& files,
                                           const std::string& heading) {
  const tables::InputFile file = tables::unpacked(tables::InputFile(path));
  if (tables::format_of(file) != tables::FileFormat::text)
    file.fail("a design is read from text or a workbook, and this is an array");
  tables::RecordReader records(file, tables::find_dialect(file, {}));
  const CellTexts header = find_design_header(file, records, heading);
  // A sheet's table may start in any column, and pandas numbers its rows in one without a name.
  const std::size_t named = std::ranges::find_if_not(header, &std::string::empty) - header.begin();
  std::multimap<std::string, std::pair<std::size_t, CellTexts>> rows;
  while (records.next()) {
    CellTexts cells = names_in_row(records);
    if (cells.size() > header.size())
      records.fail(header.size(), fmt::format("the header names only {}", counted(header.size(), "column")));
    cells.resize(header.size());
    for (std::size_t key = 0; key <= named; ++key) {
      if (!cells[key].empty() && header[key] != heading)
        rows.emplace(cells[key], std::pair(records.row(), cells));
    }
  }

  std::vector<DesignColumn> columns;
  columns.reserve(header.size());
  for (const std::string& name : header) columns.push_back({name, {}});
  std::map<std::size_t, std::string> file_of_row;
  for (const std::filesystem::path& table : files) {
    const CellTexts names = names_for_file(table);
    const auto name = std::ranges::find_if(names, [&](const std::string& one) { return rows.contains(one); });
    if (name == names.end()) {
      file.fail(fmt::format("no row starts with {}, the name of {}",
                            tables::in_quotes(name_without_extensions(table)), table.string()));
    }
    const auto [first, end] = rows.equal_range(*name);
    const auto& [row, cells] = first->second;
    if (const auto next = std::next(first); next != end && next->second.first != row)
      file.fail(
          fmt::format("row {}: {} also starts row {}", next->second.first, tables::in_quotes(*name), row));
    if (const auto [other, is_new] = file_of_row.emplace(row, table.string()); !is_new) {
      file.fail(fmt::format("row {} fits both {} and {}; give each a row that starts with its path", row,
                            other->second, table.string()));
    }
    for (std::size_t j = 0; j < header.size(); ++j) columns[j].cells.push_back(cells[j]);
  }
  return columns;
}

}  // namespace figlearn
