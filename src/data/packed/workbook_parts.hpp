#pragma once

#include "data/packed/zip_archive.hpp"
#include "data/xml_parser.hpp"

namespace figlearn::tables {

/// What a cell's format makes of its number.
enum class Shown { number, date, date_and_time, time };

/// What the sheets of a workbook share.
struct Workbook {
  struct Sheet {
    std::string name;
    ZipArchive::Member part;
    bool is_hidden = false;
  };

  std::vector<Sheet> sheets;
  bool counts_from_1904 = false;
  /// A program wrote it that does not work formulas out.
  bool awaits_calculation = false;
  std::vector<Shown> styles;
  /// The shared strings, one after another, and where each ends.
  std::string strings;
  std::vector<std::uint32_t> string_ends;
};

Workbook read_workbook(const ZipArchive& archive);

/// "row" of "x:row".
inline std::string_view local_name(std::string_view tag) {
  return tag.substr(tag.find(':') + 1);
}

/// Appends a run of a cell's text, with escapes such as _x000D_ undone.
void append_run(std::string& text, std::string_view run);

}  // namespace figlearn::tables
