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
                             const CellTexts& headings) {
  CellTexts first;
  while (records.next()) {
    CellTexts names = names_in_row(records);
    if (std::ranges::find_first_of(names, headings) != names.end()) return names;
    if (first.size() < 2) first = std::move(names);
  }
  if (first.empty()) file.fail("holds no rows");
  file.fail(fmt::format("there is no column {} among {}", tables::in_quotes(headings[0]),
                        tables::some_names(first)));
}

/// The whole name first, and then with one extension less at a time. "run2" in "s1.run2.csv" is none.
CellTexts names_for_file(const std::filesystem::path& path) {
  CellTexts names{path.string(), path.filename().string(), name_without_extensions(path)};
  for (std::filesystem::path name = path.filename(); name.has_extension();) {
    if (name.extension().string().find_first_of("0123456789") != std::string::npos) break;
    names.push_back((name = name.stem()).string());
  }
  return names;
}

/// Each row's number and cells, by its cells in some columns.
using KeyedRows = std::multimap<std::string, std::pair<std::size_t, CellTexts>>;

CellTexts::const_iterator find_name(const CellTexts& names, const KeyedRows& rows) {
  return std::ranges::find_if(names, [&](const std::string& one) { return rows.contains(one); });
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
                                           const std::vector<std::string>& headings) {
  const tables::InputFile file = tables::unpacked(tables::InputFile(path));
  if (tables::format_of(file) != tables::FileFormat::text)
    file.fail("a design is read from text or a workbook, and this is an array");
  tables::RecordReader records(file, tables::find_dialect(file, {}));
  CellTexts header = find_design_header(file, records, headings);
  std::map<std::size_t, CellTexts> lines;
  bool lacks_heading = false;
  while (records.next()) {
    // R writes no heading for the rows' names, so every row has a cell more.
    if (lines.empty() && names_in_row(records).size() == header.size() + 1) {
      header.insert(header.begin(), "");
      lacks_heading = true;
    } else if (lacks_heading && records.cells().size() + 1 == header.size()) {
      records.fail(records.cells().size(), "the first row has a cell more than this one and the header");
    }
    CellTexts& cells = lines[records.row()] = names_in_row(records);
    if (cells.size() > header.size())
      records.fail(header.size(), fmt::format("the header names only {}", counted(header.size(), "column")));
    cells.resize(header.size());
  }
  const auto rows_by = [&](std::size_t first, std::size_t last) {
    KeyedRows keyed;
    for (const auto& [row, cells] : lines) {
      for (std::size_t key = first; key <= last; ++key) {
        if (!cells[key].empty() && header[key] != headings[0])
          keyed.emplace(cells[key], std::pair(row, cells));
      }
    }
    return keyed;
  };
  const auto files_in = [&](const KeyedRows& keyed) {
    return std::ranges::count_if(files, [&](const std::filesystem::path& table) {
      const CellTexts names = names_for_file(table);
      return find_name(names, keyed) != names.end();
    });
  };
  // A sheet's table may start in any column, and pandas numbers its rows in one without a name.
  const std::size_t named = std::ranges::find_if_not(header, &std::string::empty) - header.begin();
  KeyedRows rows = rows_by(0, named);
  for (std::size_t key = named + 1; key < header.size() && files_in(rows) == 0; ++key) {
    if (KeyedRows later = rows_by(key, key); files_in(later) == std::ssize(files)) rows = std::move(later);
  }

  std::vector<DesignColumn> columns;
  columns.reserve(header.size());
  for (const std::string& name : header) columns.push_back({name, {}});
  std::map<std::size_t, std::string> file_of_row;
  for (const std::filesystem::path& table : files) {
    const CellTexts names = names_for_file(table);
    const auto name = find_name(names, rows);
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
