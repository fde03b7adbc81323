#include "data/text/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "data/names.hpp"
#include "data/text/header_levels.hpp"
#include "data/text/shape.hpp"

namespace figlearn::tables {
namespace {

class HeaderSearch {
 public:
  HeaderSearch(const InputFile& file, const Sample& sample)
      : file_(file), rows_(sample.rows), comment_(sample.comment), shape_(shape_of(rows_)) {}

  std::optional<Header> by_names(const std::vector<std::string>& expected) const {
    std::set<std::string> wanted;
    for (const std::string& name : expected) wanted.insert(lower_case(name));
    const auto matches = [&](const SampleRow& row) {
      std::set<std::string> found;
      for (std::size_t i = 0; i < row.cells.size(); ++i) {
        if (std::string name = lower_case(cell_name(row.as_written(i))); wanted.contains(name))
          found.insert(name);
      }
      return found.size();
    };
    const auto last = rows_.begin() + static_cast<std::ptrdiff_t>(std::min(rows_.size(), most_title_rows));
    const auto best = std::ranges::max_element(rows_.begin(), last, {}, matches);
    // Names that are numbers can turn up among the data by chance, but not a whole row of them.
    const std::size_t numbers = best->count(CellKind::number);
    const std::size_t needed = numbers == 0 ? 1 : std::max<std::size_t>(2, std::min(numbers, wanted.size()));
    if (matches(*best) < needed || matches(comment_) > matches(*best) ||
        (matches(*best) == 1 && best->count(CellKind::date) > 0 && wanted.size() > 1))
      return std::nullopt;
    // A long table has a name in each row of its data.
    if (std::optional<Header> above = by_words();
        above && above->row < best->number && matches(*best) == 1 && wanted.size() > 1)
      return above;
    return header_at(static_cast<std::size_t>(best - rows_.begin()));
  }

  /// The fullest row of words above the data. Rows of groups and of units repeat themselves.
  std::optional<Header> by_words() const {
    std::optional<std::size_t> best;
    const auto merit = [&](std::size_t i) {
      const bool states_facts = rows_[i].cells[0].text.ends_with(':');
      return std::tuple(rows_[i].count(CellKind::number) == 0, distinct_cells(rows_[i]), !states_facts);
    };
    for (std::size_t i = 0; i < rows_.size() && i < most_title_rows; ++i) {
      const bool has_numbers = rows_[i].count(CellKind::number) > 0;
      if (has_numbers && best && words_in_numeric_columns(rows_[*best]) >= shape_.numeric_columns) break;
      if (is_row_of_words(rows_[i])) {
        if (!best || merit(i) > merit(*best)) best = i;
      } else if (is_surely_data(rows_[i]) && (best || !is_among_titles(rows_[i]))) {
        break;
      }
    }
    return best ? std::optional(header_at(*best)) : std::nullopt;
  }

  /// The first row that is not a title.
  std::size_t first_data() const {
    std::size_t first = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const SampleRow& row = rows_[i];
      if (row.used_width() == 0) continue;
      const bool title = row.cells[0].kind == CellKind::text &&
                         (row.cells.size() != shape_.width ? row.count(CellKind::number) < 2
                                                           : row.used_width() == 1 && shape_.numeric[0]);
      if (!title) break;
      first = i + 1;
    }
    return first;
  }

  /// Names that do not match the data's width are a fault to report, not a title to skip.
  bool has_misfit_names(std::size_t first) const {
    if (first == 0 || first == rows_.size()) return false;
    const SampleRow& above = rows_[first - 1];
    return above.count(CellKind::number) == 0 && above.number + 1 == rows_[first].number &&
           (2 * above.used_width() > shape_.width || above.cells.size() == rows_[first].cells.size()) &&
           above.used_width() > 1;
  }

  bool has_comment_header() const { return is_row_of_words(comment_) && !lacks_first_heading(comment_); }

  /// Whether a first row of numbers names the columns, as 0,1,2 or the numbers of stations do.
  bool numbers_are_names(std::size_t first) const {
    if (first + 1 >= rows_.size()) return false;
    const SampleRow& row = rows_[first];
    const SampleRow& next = rows_[first + 1];
    const SampleCell& corner = row.cells[0];
    // The numbers are one run, between the headings of labels.
    const auto start =
        static_cast<std::size_t>(std::ranges::find_if(row.cells, &SampleCell::is_number) - row.cells.begin());
    const std::size_t names = row.count(CellKind::number);
    const std::size_t end = start + names;
    if (names < 2 || row.count(CellKind::date) > 0) return false;
    const double step = even_step(row, start, end);
    const bool has_words = row.count(CellKind::text) > 0;
    if (names >= (has_words ? 3 : 5) && are_years(row, start, end) && !are_years(next, start, end))
      return true;
    if (names >= 5 && has_words && step == 1 && even_step(next, start, end) == 0) return true;
    if (end != shape_.used_width || !are_distinct_names(row, start, end)) return false;
    if (start > 1 && row.count(CellKind::text) < start) return false;
    if (start > 0 && (next.cells[0].kind == CellKind::date || is_label_heading(corner.text))) return true;
    if (corner.text.empty() && next.cells[0].is_words()) return true;

    const auto whole = [](const SampleCell& cell) { return whole_number(cell.text).has_value(); };
    if (static_cast<std::size_t>(std::ranges::count_if(row.cells, whole)) != names) return false;
    const bool unlike_body = body_has_fractions(first + 1);
    const bool from_zero = row.cells[start].text == "0" && names > 2 && even_step(next, start, end) != 1;
    if (step == 1 && (from_zero || (unlike_body && (start > 0 || whole_number(corner.text) <= 1U))))
      return true;
    if (names >= 3 && share_apart(std::span(rows_).subspan(first), 8) >= 0.9) return true;
    if (!unlike_body || names < 3) return false;
    file_.fail(
        fmt::format("row {}: these whole numbers above decimals may be names or data; give --header or "
                    "--no-header",
                    row.number));
  }

  Header header_at(std::size_t index) const {
    constexpr std::size_t most_rows_below = 4;
    Header header = header_from(rows_[index], index);
    if (header.names.empty()) return header;
    const bool is_ambiguous = are_unclear(header.names, shape_.numeric);
    std::size_t top = index;
    while (top > 0 && is_level_above(top)) --top;
    const std::size_t last = std::min(rows_.size(), index + 1 + most_rows_below);
    header.body = index + 1;
    while (header.body < last && (is_units(rows_[header.body]) ||
                                  is_level_below(header.body, is_ambiguous, header.names[0].empty())))
      ++header.body;

    const std::span<const SampleRow> levels = std::span(rows_).subspan(top, header.body - top);
    if (std::vector<std::string> joined = joined_names(levels, index - top, header.names, shape_.numeric);
        !joined.empty() && !lacks_first_heading(rows_[index])) {
      header.names = std::move(joined);
      header.notes = notes_on_titles(top);
      header.notes.push_back(fmt::format("joined rows {} to {} into one name a column", levels.front().number,
                                         levels.back().number));
    } else {
      for (std::size_t i = index + 1; i < header.body; ++i)
        header.notes.push_back(fmt::format("skipped row {}, taken for units", rows_[i].number));
    }
    // pandas gives the heading of the labels a row of its own.
    if (header.body < rows_.size() && heads_the_labels(header.body, levels.size() > 1)) {
      header.names[0] = cell_name(rows_[header.body++].cells[0].text);
    }
    return header;
  }

  /// Of a table that a program wrote from a frame.
  Header first_row() const {
    Header header = header_from(rows_[0], 0);
    header.body = 1;
    return header;
  }

  Header header_in_comment(std::size_t first) const {
    Header header = header_from(comment_, first);
    header.row = rows_[std::min(first, rows_.size() - 1)].number;
    header.notes.emplace_back("took the names from the comment above the table");
    return header;
  }

  Header no_header(std::size_t first) const {
    const auto usual = [&](const SampleRow& row) { return row.cells.size() == shape_.width; };
    return {shape_.width, {}, std::ranges::find_if(rows_, usual)->number, first, notes_on_titles(first)};
  }

 private:
  static constexpr std::size_t most_title_rows = 200;

  bool fits(const SampleRow& row) const {
    return row.used_width() <= shape_.width && row.cells.size() >= shape_.used_width;
  }

  bool lacks_first_heading(const SampleRow& row) const {
    return shape_.has_row_names && !fits(row) && row.used_width() + 1 == shape_.width;
  }

  std::size_t words_in_numeric_columns(const SampleRow& row) const {
    const std::size_t shift = lacks_first_heading(row) ? 1 : 0;
    std::size_t words = 0;
    for (std::size_t i = 0; i < row.cells.size() && i + shift < shape_.width; ++i) {
      if (row.cells[i].is_words() && (shape_.numeric[i + shift] || shape_.numeric_columns == 0)) ++words;
    }
    return words;
  }

  bool is_row_of_words(const SampleRow& row) const {
    if (row.cells.empty() || (!fits(row) && !lacks_first_heading(row)) ||
        std::ranges::any_of(row.cells, has_fraction))
      return false;
    if (is_label_heading(row.cells[0].text) && distinct_cells(row) == shape_.used_width) return true;
    const std::size_t words = words_in_numeric_columns(row);
    const bool lone_title = row.used_width() == 1 && shape_.used_width > 1;
    const std::size_t unnamed_index = row.cells[0].text.empty() && words > 1 ? 1 : 0;
    return words > row.count(CellKind::number) && 2 * words + unnamed_index >= shape_.numeric_columns &&
           !lone_title;
  }

  bool is_units(const SampleRow& row) const {
    return row.cells[0].kind != CellKind::date && row.count(CellKind::number) == 0 &&
           shape_.numeric_columns > 0 && is_row_of_words(row);
  }

  /// "Mean:,20.3,19.9": a word where the data have a date or a number.
  bool is_among_titles(const SampleRow& row) const {
    return row.cells[0].kind == CellKind::text && (shape_.starts_with_dates || shape_.starts_with_numbers) &&
           fits(row) && row.used_width() > 1;
  }

  /// "network,1,1,2,2": the same, with no measurements.
  bool is_numbered_level(const SampleRow& row) const {
    return is_among_titles(row) && std::ranges::none_of(row.cells, has_fraction);
  }

  /// Of the row just above this one.
  bool is_level_above(std::size_t index) const {
    const SampleRow& row = rows_[index - 1];
    return row.number + 1 == rows_[index].number && row.cells.size() == rows_[index].cells.size() &&
           row.used_width() > 1;
  }

  /// "elevation,90,129.5" above dates, or numbers that tell equal names apart.
  bool is_level_below(std::size_t index, bool names_are_unclear, bool has_empty_corner) const {
    const SampleRow& row = rows_[index];
    const SampleCell& label = row.cells[0];
    if (!fits(row) || row.count(CellKind::number) == 0 || label.is_number() || label.kind == CellKind::date)
      return false;
    if (names_are_unclear)
      return shape_.starts_with_dates || is_numbered_level(row) || (has_empty_corner && label.text.empty());
    const bool is_unlike_the_data =
        share_apart(std::span(rows_).subspan(index), 4) >= 0.3 ||
        (std::ranges::none_of(row.cells, has_fraction) && body_has_fractions(index + 1));
    return shape_.starts_with_dates && is_unlike_the_data;
  }

  bool heads_the_labels(std::size_t index, bool has_levels) const {
    const SampleRow& row = rows_[index];
    if (row.used_width() != 1 || row.cells[0].kind != CellKind::text || shape_.used_width < 2) return false;
    return is_label_heading(row.cells[0].text) ||
           (has_levels && (shape_.starts_with_dates || shape_.starts_with_numbers));
  }

  /// Unlike "Rows,120" among the titles.
  bool is_surely_data(const SampleRow& row) const {
    const std::size_t numbers = row.count(CellKind::number);
    return numbers > 0 && (row.cells[0].kind != CellKind::text || 2 * numbers > shape_.numeric_columns);
  }

  bool body_has_fractions(std::size_t body) const {
    std::size_t numbers = 0;
    std::size_t fractions = 0;
    for (const SampleRow& row : std::span(rows_).subspan(body)) {
      for (const SampleCell& cell : std::span(row.cells).subspan(1)) {
        numbers += cell.is_number() ? 1 : 0;
        fractions += has_fraction(cell) ? 1 : 0;
      }
    }
    return numbers > 0 && 10 * fractions >= 8 * numbers;
  }

  Header header_from(const SampleRow& row, std::size_t titles) const {
    Header header{row.cells.size(), {}, row.number, titles, notes_on_titles(titles)};
    if (lacks_first_heading(row)) header.names.emplace_back();
    for (std::size_t i = 0; i < row.cells.size(); ++i) header.names.push_back(cell_name(row.as_written(i)));
    if (fits(row) || lacks_first_heading(row)) header.width = std::min(header.names.size(), shape_.width);
    header.names.resize(header.width);
    return header;
  }

  std::vector<std::string> notes_on_titles(std::size_t titles) const {
    if (titles == 0) return {};
    const std::string place = titles == 1
                                  ? fmt::format("row {}", rows_[0].number)
                                  : fmt::format("rows {} to {}", rows_[0].number, rows_[titles - 1].number);
    return {fmt::format("skipped {} above the table", place)};
  }

  const InputFile& file_;
  const std::vector<SampleRow>& rows_;
  const SampleRow& comment_;
  Shape shape_;
};

}  // namespace

Header find_header(const InputFile& file, const Sample& sample, std::optional<bool> stated,
                   const std::vector<std::string>& expected) {
  const HeaderSearch search(file, sample);
  if (const auto& conversion = file.conversion(); conversion && conversion->has_names)
    return search.first_row();
  const std::size_t first = search.first_data();
  if (stated == false) return search.no_header(first);
  if (std::optional<Header> header = expected.empty() ? std::nullopt : search.by_names(expected))
    return *header;
  if (std::optional<Header> header = search.by_words()) return *header;
  if (search.has_misfit_names(first)) return search.header_at(first - 1);
  if (search.has_comment_header()) return search.header_in_comment(first);
  if (first < sample.rows.size() && (stated || search.numbers_are_names(first))) {
    Header header = search.header_at(first);
    if (!stated)
      header.notes.push_back(
          fmt::format("took the numbers in row {} for names (--no-header reads them)", header.row));
    return header;
  }
  return search.no_header(first);
}

}  // namespace figlearn::tables
