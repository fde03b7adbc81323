#include "data/text/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/censoring.hpp"
#include "base/dates.hpp"
#include "data/names.hpp"
#include "data/text/marked_number.hpp"

namespace figlearn::tables {
namespace {

/// "2024 total", "95th percentile", "75%"; not "14:30 Greenwich Mean Time".
bool names_a_statistic(std::string_view label) {
  if (label.find(':') != std::string_view::npos) return label.ends_with(':');
  const auto is_letter = [](char byte) { return (byte | 32) >= 'a' && (byte | 32) <= 'z'; };
  for (auto end = label.begin(); end != label.end();) {
    const auto first = std::find_if(end, label.end(), is_letter);
    end = std::find_if_not(first, label.end(), is_letter);
    if (end - first > 1 &&
        is_one_of({first, end}, {"total",   "totals",     "subtotal", "sum",      "summe",     "mean",
                                 "average", "avg",        "median",   "min",      "minimum",   "max",
                                 "maximum", "sd",         "std",      "stdev",    "deviation", "variance",
                                 "count",   "percentile", "quantile", "quartile", "ytd"}))
      return true;
  }
  return label.ends_with('%');
}

}  // namespace

TextRows::TextRows(const InputFile& file, const TableOptions& options,
                   const std::vector<std::string>& expected)
    : file_(file),
      dialect_(find_dialect(file, options)),
      records_(file, dialect_),
      missing_(options.missing),
      to_be_filled_(!expected.empty()),
      rows_are_nodes_(options.transpose) {
  const Sample sample = take_sample(file, dialect_, missing_);
  if (sample.rows.empty()) file.fail(file.size() == 0 ? "the file is empty" : "holds no rows of data");
  const std::vector<std::string> headings =
      options.transpose || !options.long_columns.empty() ? std::vector<std::string>() : expected;
  header_ = find_header(file, sample, options.header, headings);
  const std::span<const SampleRow> body = std::span(sample.rows).subspan(header_.body);
  first_row_ = body.empty() ? sample.rows.back().number + 1 : body.front().number;
  if (options.decimal) {
    mark_ = *options.decimal == ',' ? DecimalMark::comma : DecimalMark::point;
  } else {
    mark_ = find_decimal_mark(file, body, dialect_.separator, "give --decimal point or --decimal comma");
  }
  columns_ = classify_columns(file, dialect_, header_, body, mark_, options, headings);
  body_.assign(body.begin(), body.end());
  choose_label_column(options.transpose);
  if (!options.transpose) find_times(headings);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i].role == ColumnRole::values) value_columns_.push_back(i);
    if (columns_[i].role == ColumnRole::blank) blank_columns_.push_back(i);
  }
  if (!options.transpose) check_distinct_names();
  const auto is_labelled = [&](const SampleRow& row) {
    return label_column_ && *label_column_ < row.cells.size() && !row.cells[*label_column_].text.empty();
  };
  const auto has_numbers = [](const SampleRow& row) { return row.count(CellKind::number) > 0; };
  rows_have_labels_ = 2 * std::ranges::count_if(body, is_labelled) > std::ranges::count_if(body, has_numbers);
}

std::vector<std::string> TextRows::column_names() const {
  std::vector<std::string> names;
  names.reserve(columns_.size());
  for (const TextColumn& column : columns_) names.push_back(column.name);
  return names;
}

void TextRows::read_only(std::size_t values, std::size_t labels) {
  for (const std::size_t column : value_columns_) columns_[column].role = ColumnRole::labels;
  columns_[values].role = ColumnRole::values;
  std::erase(blank_columns_, values);
  value_columns_ = {values};
  label_column_ = labels;
  rows_have_labels_ = true;
  is_long_ = true;
}

void TextRows::find_times(const std::vector<std::string>& expected) {
  times_ = RowTimes::find(columns_, body_, label_column_);
  if (!times_) return;
  label_column_ = times_->columns().front();
  for (const std::size_t i : times_->columns()) {
    TextColumn& column = columns_[i];
    const auto is_this = [&](const std::string& name) {
      return lower_case(name) == lower_case(column.heading);
    };
    if (column.role != ColumnRole::values || column.is_settled || std::ranges::any_of(expected, is_this))
      continue;
    column.role = ColumnRole::labels;
    column.reason = "a part of the time; --keep reads it";
  }
}

std::string TextRows::time_note() const {
  return times_ ? times_->note(columns_) : "";
}

void TextRows::check_distinct_names() const {
  std::map<std::string_view, std::size_t> seen;
  for (const std::size_t column : value_columns_) {
    const auto [first, is_new] = seen.emplace(columns_[column].name, column);
    if (is_new) continue;
    file_.fail(fmt::format(
        "row {}, column {}: the name {} is also that of column {}; rename one, or give --ignore {}",
        header_.row, column + 1, in_quotes(first->first), first->second + 1, column + 1));
  }
}

void TextRows::choose_label_column(bool names_nodes) {
  const auto is_time = [](const TextColumn& one) { return one.has_dates || is_time_name(one.heading); };
  // A covariate may be the table's only clock.
  const bool has_other_time = std::ranges::any_of(columns_, [&](const TextColumn& one) {
    return one.role == ColumnRole::labels && !one.is_design && is_time(one);
  });
  int best = 0;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const TextColumn& column = columns_[i];
    if (column.role != ColumnRole::labels || (column.is_design && (has_other_time || !is_time(column))))
      continue;
    const bool by_heading = names_nodes ? is_identity_name(column.heading) : is_time_name(column.heading);
    const bool is_place = is_longitude_name(column.heading) || is_latitude_name(column.heading);
    const bool is_first = i == 0 && !is_place;
    const std::string_view cell =
        !body_.empty() && i < body_[0].cells.size() ? std::string_view(body_[0].cells[i].text) : "";
    const bool is_dated =
        column.has_dates || (column.is_index && cell.size() >= 8 && read_time(cell, TimeFormat::compact));
    // For time, dates yield only to a first column that is headed as a time.
    const int merit = names_nodes ? (by_heading ? 2 : 0) + (column.has_words ? 2 : 0) + (is_first ? 1 : 0)
                                  : (by_heading ? 8 : 0) +
                                        (is_dated           ? 10
                                         : column.has_words ? 5
                                                            : 0) +
                                        (is_first ? 3 : 0);
    if (merit > best) label_column_ = i;
    best = std::max(best, merit);
  }
}

std::string TextRows::format() const {
  if (const std::optional<Conversion>& conversion = file_.conversion()) return conversion->format;
  return fmt::format("text with {}{}", separator_name(dialect_.separator),
                     mark_ == DecimalMark::comma ? " and decimal commas" : "");
}

std::vector<std::string> TextRows::notes() const {
  std::vector<std::string> notes = header_.notes;
  if (const std::string& encoding = records_.lines().decoder().guessed_encoding(); !encoding.empty()) {
    notes.push_back(fmt::format("the text is not UTF-8; read it as {} (--encoding changes that)", encoding));
  }
  const std::size_t comments = records_.comments() - comments_above_;
  if (comments > 0) notes.push_back(fmt::format("skipped {} among the data", counted(comments, "comment")));
  if (repeated_headers_ > 0) notes.push_back("skipped " + counted(repeated_headers_, "repeated header"));
  if (remarks_ > 0) notes.push_back(fmt::format("skipped {} with only a remark", counted(remarks_, "row")));
  if (totals_ > 0) notes.push_back(fmt::format("skipped {} of totals", counted(totals_, "row")));
  if (undated_ > 0) {
    notes.push_back(fmt::format("skipped {} with a word in place of the time, such as {}",
                                counted(undated_, "row"), first_undated_));
  }
  if (limits_ > 0) {
    notes.push_back(fmt::format(
        "{} only a limit, such as {}; {}", counted(limits_, "cell") + (limits_ == 1 ? " gives" : " give"),
        in_quotes(first_limit_),
        to_be_filled_ ? "each is filled within it" : "each counts as a value a little beyond it"));
  }
  if (footnote_row_ > 0) notes.push_back(fmt::format("skipped the text from row {} on", footnote_row_));
  return notes;
}

bool TextRows::next(std::span<double> values) {
  while (records_.next()) {
    if (row() <= first_row_) comments_above_ = records_.comments();
    if (row() < first_row_) continue;
    const bool readable = has_table_width() && try_row(values);
    // Gaps alone are an observation, unless they lack the label that the other rows have. In a table to be
    // filled, too few of them are a ragged row.
    if ((rows_have_labels_ || (!readable && !to_be_filled_)) && holds_only_gaps()) continue;
    if ((!readable || label_column_) && is_totals()) {
      ++totals_;
      continue;
    }
    if (readable ? skip_as_remark(values) : skip_as_not_data()) continue;
    if (readable && has_word_for_time()) {
      if (undated_++ == 0) first_undated_ = fmt::format("row {} ({})", row(), in_quotes(label()));
      continue;
    }
    if (footnote_row_ > 0) {
      file_.fail(fmt::format("row {}, column 1: text among the rows of data: {}", footnote_row_,
                             in_quotes(footnote_)));
    }
    if (!readable) reject_row();
    check_blank_columns();
    if (has_seen_unit_ && !rows_are_nodes_ && !is_long_) check_units();
    ++rows_read_;
    return true;
  }
  return false;
}

double TextRows::number(std::size_t column) const {
  const std::optional<double> value = try_number(column);
  if (!value) reject_cell(column);
  return *value;
}

std::string TextRows::label() const {
  if (times_) return times_->label(records_.cells());
  return label_column_ ? cell_name(cell(*label_column_)) : "";
}

std::string TextRows::label_of(const std::vector<std::size_t>& columns,
                               const std::vector<std::string>& cells) const {
  if (!times_ || !std::ranges::is_permutation(columns, times_->columns())) return join(cells, " ");
  Cells row(columns_.size());
  for (std::size_t k = 0; k < columns.size(); ++k) row[columns[k]] = cells[k];
  return times_->label(row);
}

std::string TextRows::row_name() const {
  std::string name = label_column_ ? cell_name(cell(*label_column_)) : "";
  return name.empty() ? default_name(rows_read_ - 1) : name;
}

std::optional<double> TextRows::try_number(std::size_t column) const {
  const std::string_view text = cell(column);
  if (const std::optional<double> value = cell_number(text, mark_)) return value;
  if (is_missing(text) || std::ranges::count(missing_, trimmed(text)) > 0 ||
      std::ranges::count(missing_, without_flags(text)) > 0) {
    usual_gap_ = text;
    return NAN;
  }
  const std::optional<MarkedNumber> marked = marked_number(text);
  const std::optional<double> value = marked ? cell_number(marked->number, mark_) : std::nullopt;
  if (!marked || !value) return std::nullopt;
  has_seen_unit_ = has_seen_unit_ || !marked->unit.empty();
  if (marked->relation == '=') return value;
  if (limits_++ == 0) first_limit_ = text;
  return gap_with({*value, marked->relation == '<'});
}

/// A currency may stand in only some cells of a column. A percent sign may not, since 0.2 may mean 20%.
void TextRows::check_units() {
  const auto is_share = [](std::string_view unit) { return unit == "%" || unit == "\u2030"; };
  const auto is_bare = [&](std::string_view text) { return cell_number(text, mark_).value_or(0) != 0; };
  for (const std::size_t column : value_columns_) {
    const std::string_view text = cell(column);
    const std::optional<MarkedNumber> marked = marked_number(text);
    const std::string_view own = marked ? marked->unit : "";
    if (own.empty() && !units_.contains(column)) continue;
    const auto [entry, is_new] = units_.emplace(column, own);
    const std::string_view unit = entry->second;
    const auto is_bare_above = [&](const SampleRow& other) {
      return other.number < row() && column < other.cells.size() && is_bare(other.as_written(column));
    };
    const bool differs = !own.empty() ? own != unit || (is_new && is_share(unit) && rows_read_ > 0 &&
                                                        std::ranges::any_of(body_, is_bare_above))
                         : marked     ? !marked->letters.empty()
                                      : is_share(unit) && is_bare(text);
    if (!differs) continue;
    records_.fail(column,
                  fmt::format("{} is in another unit than the {} above", in_quotes(text),
                              is_new ? "bare numbers" : unit),
                  columns_[column].heading);
  }
}

bool TextRows::has_table_width() const {
  const Cells& cells = records_.cells();
  return cells.size() >= columns_.size() &&
         std::ranges::all_of(std::span(cells).subspan(columns_.size()), &std::string_view::empty);
}

bool TextRows::try_row(std::span<double> values) const {
  for (std::size_t i = 0; i < value_columns_.size(); ++i) {
    const std::string_view text = cell(value_columns_[i]);
    values[i] = simple_number(text, mark_);
    if (!std::isnan(values[i]) || text.empty() || text == usual_gap_) continue;
    const std::optional<double> value = try_number(value_columns_[i]);
    if (!value) return false;
    values[i] = *value;
  }
  return true;
}

bool TextRows::holds_only_gaps() const {
  return std::ranges::all_of(records_.cells(), is_missing);
}

void TextRows::check_blank_columns() const {
  for (const std::size_t column : blank_columns_) {
    if (trimmed(cell(column)).empty()) continue;
    records_.fail(column,
                  "a value in a column without a name; name it, or give --keep or --ignore its number");
  }
}

bool TextRows::is_totals() const {
  const auto names_totals = [&](std::size_t column) {
    std::string_view label = column < records_.cells().size() ? cell(column) : "";
    if (label.ends_with(':')) label.remove_suffix(1);
    return is_one_of(label, {"total", "totals", "grand total", "subtotal", "sum", "mean", "average"});
  };
  return rows_read_ > 0 &&
         ((!is_long_ && names_totals(0)) || (label_column_ && names_totals(*label_column_)));
}

/// "Std Dev" or "Mean 2020" among dates. "Mai 2020" among the months of another language is not. A table that
/// is filled loses only the rows that are surely no observations.
bool TextRows::has_word_for_time() const {
  if (!label_column_) return false;
  const TextColumn& column = columns_[*label_column_];
  if (!column.has_dates && (column.has_words || !is_time_name(column.heading))) return false;
  const std::string_view text = cell(*label_column_);
  if (names_a_statistic(text)) return true;
  const auto is_digit = [](char byte) { return byte >= '0' && byte <= '9'; };
  if (to_be_filled_ || text.empty() || is_digit(text.front()) || looks_like_time(text) || is_missing(text) ||
      cell_number(text, mark_) || is_one_of(text, {"unknown", "undated", "n.d.", "nd", "baseline"}))
    return false;
  return column.is_nearly_all_dates || std::ranges::count_if(text, is_digit) < (column.has_dates ? 4 : 1);
}

bool TextRows::is_unlike_a_label(std::size_t column) const {
  const std::string_view text = trimmed(cell(column));
  if (is_missing(text) || looks_like_time(text) || cell_number(text, mark_)) return false;
  const bool has_digits = text.find_first_of("0123456789") != std::string_view::npos;
  const bool is_prose = text.find_first_of(" :") != std::string_view::npos;
  return (columns_[column].has_dates || !columns_[column].has_words) && (is_prose || !has_digits);
}

/// A spreadsheet fills a footnote's row with separators, which makes it look like a row of gaps.
bool TextRows::skip_as_remark(std::span<const double> values) {
  if (!label_column_ || !std::ranges::all_of(values, [](double value) { return std::isnan(value); }))
    return false;
  const Cells& cells = records_.cells();
  const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
  const auto column = static_cast<std::size_t>(first - cells.begin());
  if (column > *label_column_ || std::ranges::count(cells, "") + 1 != std::ssize(cells)) return false;
  if (!is_unlike_a_label(column)) return false;
  ++remarks_;
  return true;
}

bool TextRows::skip_as_not_data() {
  const Cells& cells = records_.cells();
  const auto repeats_heading = [&](std::size_t i) { return cell_name(cells[i]) == columns_[i].heading; };
  if (has_header() && has_table_width() && std::ranges::all_of(value_columns_, repeats_heading)) {
    ++repeated_headers_;  // Files joined end to end
    return true;
  }
  // One word that could be a label is more likely a row that was cut short.
  const bool is_prose =
      (cells[0].find_first_of(" :") != std::string_view::npos && !looks_like_time(trimmed(cells[0]))) ||
      (!columns_.empty() && is_unlike_a_label(0) && std::ranges::count(cells, "") + 1 == std::ssize(cells)) ||
      is_one_of(cells[0], {"eof", "end"});
  const auto is_number = [&](std::string_view text) { return cell_number(text, mark_).has_value(); };
  const bool fills_a_row = cells.size() == columns_.size() && !cells.back().empty();
  if (rows_read_ == 0 || !is_prose || fills_a_row || std::ranges::any_of(cells, is_number)) return false;
  if (footnote_row_ == 0) {
    footnote_row_ = row();
    footnote_ = cells[0];
  }
  return true;
}

void TextRows::reject_row() const {
  if (has_table_width()) {
    reject_cell(*std::ranges::find_if(value_columns_, [&](std::size_t i) { return !try_number(i); }));
  }
  const std::size_t size = records_.cells().size();
  const std::string advice =
      rows_read_ > 0
          ? ""
          : fmt::format("; if {} are not the separator give --separator, and for a title --skip-rows",
                        separator_name(dialect_.separator));
  records_.fail(std::min(size, columns_.size()),
                fmt::format("the row has {}, but row {} has {}{}", counted(size, "cell"), header_.row,
                            columns_.size(), advice));
}

void TextRows::reject_cell(std::size_t column) const {
  const std::string_view text = cell(column);
  std::string cause =
      "is not a number; give --missing if it marks a gap, or --ignore if the column is not a node";
  if (is_infinite(text)) {
    cause = "is not a finite number; give --missing if it marks a gap";
  } else if (cell_number(text, DecimalMark::point) || cell_number(text, DecimalMark::comma)) {
    cause = fmt::format("does not fit the decimal {} of this table; --decimal sets the mark",
                        mark_ == DecimalMark::comma ? "comma" : "point");
  } else if (rows_read_ == 0 && !has_header()) {
    cause += ", or --header if the row holds names";
  } else if (is_time_name(cell(0)) || (has_header() && cell_name(cell(0)).ends_with(':'))) {
    cause += fmt::format(", or --skip-rows {} if the table starts {}",
                         row() - (is_time_name(cell(0)) ? 1 : 0), is_time_name(cell(0)) ? "here" : "below");
  }
  records_.fail(column, in_quotes(text) + " " + cause, columns_[column].heading);
}

}  // namespace figlearn::tables
