#include "data/packed/workbook.hpp"

bool figlearn::tables::is_workbook(const ZipArchive& archive) {
  if (archive.find("xl/workbook.xml") != nullptr) return true;
  const ZipArchive::Member* types = archive.find("[Content_Types].xml");
  return types != nullptr &&
         archive.pieces(*types)().find("spreadsheetml.worksheet+xml") != std::string::npos;
}

#ifdef FIGLEARN_HAS_EXPAT

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/limits.hpp"
#include "data/limits.hpp"
#include "data/names.hpp"
#include "data/packed/cell_texts.hpp"
#include "data/packed/workbook_parts.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

constexpr std::size_t most_sheet_rows = 1 << 20;
constexpr std::size_t most_sheet_columns = 1 << 14;

/// Cells of one column that are merged down to a last row, by the column and the first row.
using MergedCells = std::map<std::pair<std::size_t, std::size_t>, std::size_t>;

/// Of "AB12", from 1, or 0.
std::size_t sheet_column(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter >= 'A' && letter <= 'Z') column = 26 * column + static_cast<std::size_t>(letter - 'A' + 1);
  }
  return column;
}

std::size_t sheet_row(std::string_view reference) {
  return whole_number(reference.substr(reference.find_last_not_of("0123456789") + 1)).value_or(0);
}

/// Turns a sheet into lines of CSV, each of which ends at its last value.
class SheetText {
 public:
  SheetText(const ZipArchive& archive, const Workbook& workbook, const Workbook::Sheet& sheet,
            MergedCells repeated = {})
      : file_(archive.file()),
        workbook_(workbook),
        repeated_(std::move(repeated)),
        name_(in_quotes(sheet.name)),
        xml_(archive.pieces(sheet.part)),
        parser_(
            file_, "XML in the sheet " + name_, [this](const XmlElement& element) { open(element); },
            [this](std::string_view tag, std::string_view text) { close(local_name(tag), text); }) {}

  /// "" at the end.
  std::string next() {
    while (csv_.empty() && !has_ended_) {
      const std::string piece = xml_();
      has_ended_ = piece.empty();
      parser_.feed(piece, has_ended_);
      if (has_ended_ && written_row_ > 0) csv_ += '\n';
    }
    bytes_ += csv_.size();
    if (bytes_ > max_unpacked_bytes)
      fail("as text it is past the limit of " + format_bytes(max_unpacked_bytes));
    return std::exchange(csv_, {});
  }

  /// Reads as far as it must to tell a table from a cover or from notes.
  bool shows_a_table() {
    constexpr std::size_t fewest_rows = 3;
    while (rows_with_numbers_ < fewest_rows && !next().empty()) {
    }
    return rows_with_numbers_ >= fewest_rows;
  }

  /// Of the rows so far.
  std::size_t width() const { return width_; }
  /// Known at the end. One alone in its column is a heading, and is left out.
  MergedCells merged_cells() const {
    std::map<std::size_t, std::size_t> counts;
    for (const auto& [first, last_row] : merged_) ++counts[first.first];
    MergedCells merged = merged_;
    std::erase_if(merged, [&](const auto& cells) { return counts[cells.first.first] < 2; });
    return merged;
  }

  /// The place of one, or "".
  std::string unworked_formula() const {
    return has_empty_formula_ || !has_worked_formula_ ? formula_place_ : "";
  }

 private:
  void open(const XmlElement& element) {
    const std::string_view tag = local_name(element.tag);
    if (tag == "c") {
      move_to(element.attribute("r"));
      type_ = element.attribute("t");
      const std::uint64_t style = whole_number(element.attribute("s")).value_or(0);
      shown_ = style < workbook_.styles.size() ? workbook_.styles[style] : Shown::number;
      value_.clear();
      is_formula_ = false;
    } else if (tag == "row") {
      const std::size_t row = whole_number(element.attribute("r")).value_or(row_ + 1);
      if (row <= row_ || row > most_sheet_rows) fail("the next row is out of order");
      row_ = row;
      column_ = 0;
    } else if (tag == "rPh") {
      is_phonetic_ = true;
    } else if (tag == "mergeCell" && merged_.size() < most_sheet_rows) {
      const std::vector<std::string> ends = split(element.attribute("ref"), ':');
      if (sheet_column(ends.front()) == sheet_column(ends.back()) &&
          sheet_row(ends.front()) < sheet_row(ends.back()))
        merged_[{sheet_column(ends.front()), sheet_row(ends.front())}] = sheet_row(ends.back());
    }
  }

  void close(std::string_view tag, std::string_view text) {
    if (tag == "v" || (tag == "t" && !is_phonetic_)) append_run(value_, text);
    if (value_.size() > max_row_bytes) fail("the cell is too long");
    if (tag == "f") is_formula_ = true;
    if (tag == "rPh") is_phonetic_ = false;
    if (tag == "row" && written_row_ == row_) repeat_merged(most_sheet_columns);
    if (tag != "c") return;
    if (is_formula_) note_formula();
    const std::string shown(trimmed(cell_text()));
    if (shown.empty()) return;
    repeat_merged(column_ - 1);
    write(shown, column_);
    if (const auto merged = repeated_.find({column_, row_}); merged != repeated_.end())
      carried_[column_] = {merged->second, shown};
  }

  /// Writes what is merged down into this row, up to a column.
  void repeat_merged(std::size_t last_column) {
    auto cell = written_row_ == row_ ? carried_.upper_bound(written_column_) : carried_.begin();
    for (; cell != carried_.end() && cell->first <= last_column; ++cell) {
      if (const auto& [last_row, text] = cell->second; row_ <= last_row) write(text, cell->first);
    }
  }

  /// Programs that do not work formulas out store nothing for them, or 0 for all.
  void note_formula() {
    const bool is_empty = value_.empty() && type_ != "str";
    if (!is_empty && !(workbook_.awaits_calculation && value_ == "0")) has_worked_formula_ = true;
    if (formula_place_.empty() || (is_empty && !has_empty_formula_))
      formula_place_ = fmt::format("row {}, column {}", row_, column_);
    has_empty_formula_ = has_empty_formula_ || is_empty;
  }

  /// "AB12", or nothing for the next cell.
  void move_to(std::string_view reference) {
    const std::size_t column = reference.empty() ? column_ + 1 : sheet_column(reference);
    if (row_ == 0 || column <= column_ || column > most_sheet_columns) fail("the next cell is out of order");
    column_ = column;
  }

  std::string cell_text() const {
    if (value_.empty()) return "";
    if (type_ == "b") return value_ == "0" ? "FALSE" : "TRUE";
    if (type_ == "s") {
      const std::uint64_t index = whole_number(trimmed(value_)).value_or(UINT64_MAX);
      if (index >= workbook_.string_ends.size()) fail("the cell's text is missing; the workbook is damaged");
      const std::size_t start = index == 0 ? 0 : workbook_.string_ends[index - 1];
      return workbook_.strings.substr(start, workbook_.string_ends[index] - start);
    }
    const double number = type_.empty() || type_ == "n" ? simple_number(value_, DecimalMark::point) : NAN;
    return std::isnan(number) ? value_ : number_text(number);
  }

  std::string number_text(double number) const {
    constexpr double last_day = 2'958'466;
    constexpr std::int64_t milliseconds = 1000;
    if (shown_ == Shown::number || number < 0 || number >= last_day) return fmt::format("{}", number);
    const auto ticks = [](double days) { return std::llround(days * 86400 * milliseconds); };
    constexpr double longest_duration =
        3650;  // days; more is a date of which the format shows the time alone
    if (shown_ == Shown::time && number < longest_duration) return clock_text(ticks(number), milliseconds);
    // The count from 1900 takes that year for a leap year.
    const double day_of_1970 = workbook_.counts_from_1904 ? 24107 : number < 60 ? 25568 : 25569;
    return date_text(ticks(number - day_of_1970), milliseconds, shown_ != Shown::date);
  }

  void write(std::string_view text, std::size_t column) {
    if (written_row_ == row_ && written_column_ >= column) return;
    if (written_row_ < row_) {
      // An empty row keeps a separator, as in the CSV that a spreadsheet saves.
      if (written_row_ > 0) csv_ += '\n';
      while (++written_row_ < row_) csv_ += ",\n";
      written_column_ = 1;
    }
    csv_.append(column - written_column_, ',');
    written_column_ = column;
    append_cell(csv_, text);
    if (csv_.size() > max_row_bytes)
      fail(fmt::format("the row is longer than the limit of {} MiB", max_row_bytes >> 20));
    width_ = std::max(width_, column);
    if (column > 1 && counted_row_ < row_ &&
        (cell_number(text, DecimalMark::point) || cell_number(text, DecimalMark::comma))) {
      counted_row_ = row_;
      ++rows_with_numbers_;
    }
  }

  [[noreturn]] void fail(std::string_view cause) const {
    file_.fail(fmt::format("sheet {}, row {}, column {}: {}", name_, row_, column_, cause));
  }

  InputFile file_;
  const Workbook& workbook_;
  /// Those whose value is written in each of their rows, and those that this reading has seen.
  MergedCells repeated_;
  MergedCells merged_;
  /// For a column, the last row and the text of its latest merged cell.
  std::map<std::size_t, std::pair<std::size_t, std::string>> carried_;
  std::string name_;
  Pieces xml_;
  XmlParser parser_;
  bool has_ended_ = false;
  // The cell that the parser is in, from 1.
  std::size_t row_ = 0;
  std::size_t column_ = 0;
  std::string type_;
  std::string value_;
  Shown shown_ = Shown::number;
  bool is_formula_ = false;
  bool is_phonetic_ = false;
  std::string formula_place_;
  bool has_empty_formula_ = false;
  bool has_worked_formula_ = false;
  // What was written.
  std::string csv_;
  std::uint64_t bytes_ = 0;
  std::size_t written_row_ = 0;
  std::size_t written_column_ = 0;
  std::size_t width_ = 0;
  std::size_t counted_row_ = 0;
  std::size_t rows_with_numbers_ = 0;
};

const Workbook::Sheet& choose_sheet(const ZipArchive& archive, const Workbook& workbook,
                                    const std::string& wanted) {
  const std::vector<Workbook::Sheet>& sheets = workbook.sheets;
  std::vector<std::string> names;
  names.reserve(sheets.size());
  for (const Workbook::Sheet& sheet : sheets) names.push_back(sheet.name);
  if (!wanted.empty()) {
    if (const std::optional<std::size_t> place = find_column(wanted, names)) return sheets[*place];
    archive.file().fail(fmt::format("has no sheet {}, only {}", in_quotes(wanted), some_names(names)));
  }
  if (sheets.size() == 1) return sheets[0];
  std::vector<std::string> tables;
  for (const Workbook::Sheet& sheet : sheets) {
    if (!sheet.is_hidden && SheetText(archive, workbook, sheet).shows_a_table()) tables.push_back(sheet.name);
  }
  if (tables.size() == 1) return *std::ranges::find(sheets, tables[0], &Workbook::Sheet::name);
  archive.file().fail(
      fmt::format("{}; choose a sheet with --variable: {}",
                  tables.empty() ? "no sheet shows a table of numbers" : "holds several tables",
                  some_names(tables.empty() ? names : tables)));
}

InputFile converted_sheet(const ZipArchive& archive, const Workbook& workbook, const Workbook::Sheet& chosen,
                          const MergedCells& repeated) {
  SheetText text(archive, workbook, chosen, repeated);
  const InputFile csv(fmt::format("{} (sheet {})", archive.file().name(), in_quotes(chosen.name)),
                      [&text] { return text.next(); });
  // This reads it to the end, which alone shows the width.
  if (csv.size() == 0) csv.fail("the sheet is empty");
  if (const std::string place = text.unworked_formula(); !place.empty())
    csv.fail(place + ": a formula without a value; open the workbook in a spreadsheet program, and save it");
  // A sheet lists its merged cells last.
  if (const MergedCells merged = text.merged_cells(); repeated.empty() && !merged.empty())
    return converted_sheet(archive, workbook, chosen, merged);
  return csv.as({"Excel workbook", text.width(), false});
}

}  // namespace

InputFile sheet_as_csv(const ZipArchive& archive, const std::string& sheet) {
  const Workbook workbook = read_workbook(archive);
  return converted_sheet(archive, workbook, choose_sheet(archive, workbook, sheet), {});
}

}  // namespace figlearn::tables

#else

figlearn::tables::InputFile figlearn::tables::sheet_as_csv(const ZipArchive& archive, const std::string&) {
  archive.file().fail(
      "this build cannot read workbooks; build it with Expat (libexpat1-dev), or save the sheet as CSV");
}

#endif
