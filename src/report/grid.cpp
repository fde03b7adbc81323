#include "report/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/suggest.hpp"
#include "data/csv_text.hpp"

namespace figlearn {
namespace {

using TextRow = std::vector<std::string>;
using Replacement = std::pair<std::string_view, std::string_view>;

constexpr Replacement markdown_escapes[] = {
    {"\\", "\\\\"}, {"`", "\\`"}, {"*", "\\*"}, {"_", "\\_"},  {"[", "\\["},  {"]", "\\]"},
    {"|", "\\|"},   {"~", "\\~"}, {"$", "\\$"}, {"<", "&lt;"}, {">", "&gt;"}, {"&", "&amp;"},
};

// A row's closing \\ would take a [ or a * that opens the next row for its own argument.
constexpr Replacement latex_escapes[] = {
    {"\\", "\\textbackslash{}"},
    {"^", "\\textasciicircum{}"},
    {"~", "\\textasciitilde{}"},
    {"<", "\\textless{}"},
    {">", "\\textgreater{}"},
    {"|", "\\textbar{}"},
    {"{", "\\{"},
    {"}", "\\}"},
    {"$", "\\$"},
    {"&", "\\&"},
    {"#", "\\#"},
    {"_", "\\_"},
    {"%", "\\%"},
    {"[", "{[}"},
    {"*", "{*}"},
    {"--", "{-}{-}"},
    {"Δ", "$\\Delta$"},
};

std::string escaped(std::string_view raw, std::span<const Replacement> escapes) {
  const std::string line = on_one_line(raw);
  std::string result;
  for (std::string_view rest = line; !rest.empty();) {
    const auto begins_rest = [&](const Replacement& escape) { return rest.starts_with(escape.first); };
    const auto escape = std::find_if(escapes.begin(), escapes.end(), begins_rest);
    const bool is_special = escape != escapes.end();
    result += is_special ? escape->second : rest.substr(0, 1);
    rest.remove_prefix(is_special ? escape->first.size() : 1);
  }
  return result;
}

/// The columns that the text takes on a terminal, which fmt knows but tells only by padding.
std::size_t display_width(const std::string& text) {
  const std::size_t ample = 2 * text.size() + 1;
  return ample - (fmt::format("{:{}}", text, ample).size() - text.size());
}

std::string number_with_margin(const Grid::Cell& cell) {
  return (cell.is_marked ? "†" : "") + cell.text + (cell.margin.empty() ? "" : " ± " + cell.margin);
}

/// The titles and then the lines, each cell escaped and padded to its column's width.
std::vector<TextRow> aligned(const Grid& grid, std::span<const Replacement> escapes,
                             std::string (*show_number)(const Grid::Cell&) = number_with_margin) {
  std::vector<TextRow> rows(grid.lines.size() + 1);
  for (std::size_t k = 0; k < grid.columns.size(); ++k) {
    const Grid::Column& column = grid.columns[k];
    rows[0].push_back(escaped(column.title, escapes));
    for (std::size_t line = 0; line < grid.lines.size(); ++line) {
      const Grid::Cell& cell = grid.lines[line].cells[k];
      rows[line + 1].push_back(column.is_number ? show_number(cell) : escaped(cell.text, escapes));
    }
    std::size_t width = 2;  // Markdown's rule needs a hyphen beside its colon.
    for (const TextRow& row : rows) width = std::max(width, display_width(row[k]));
    for (TextRow& row : rows) {
      row[k].insert(column.is_number ? 0 : row[k].size(), width - display_width(row[k]), ' ');
    }
  }
  return rows;
}

TextRow rule_under(const TextRow& titles) {
  TextRow rule;
  for (const std::string& title : titles) rule.emplace_back(display_width(title), '-');
  return rule;
}

std::string latex_number(const Grid::Cell& cell) {
  const std::string mark = cell.is_marked ? "$^\\dagger$" : "";
  if (!cell.margin.empty()) return fmt::format("{}${} \\pm {}$", mark, cell.text, cell.margin);
  const bool has_sign = cell.text.starts_with('-') || cell.text.starts_with('+');
  return mark + (has_sign ? '$' + cell.text + '$' : cell.text);
}

}  // namespace

std::string on_one_line(std::string_view text) {
  std::string line(text);
  const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7f; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  return line;
}

std::string as_text(const Grid& grid) {
  std::vector<TextRow> rows = aligned(grid, {});
  rows.insert(rows.begin() + 1, rule_under(rows[0]));
  std::string text;
  for (const TextRow& row : rows) {
    text += join(row, "  ");
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  if (!grid.notes.empty()) text += '\n';
  for (const std::string& note : grid.notes) text += on_one_line(note) + '\n';
  return text;
}

std::string as_csv(const Grid& grid) {
  TextRow row;
  for (const Grid::Column& column : grid.columns) row.push_back(csv_text(column.title));
  std::string text = join(row, ",") + '\n';
  for (const Grid::Line& line : grid.lines) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      row[k] = grid.columns[k].is_number ? line.cells[k].text : csv_text(line.cells[k].text);
    }
    text += join(row, ",") + '\n';
  }
  return text;
}

std::string as_markdown(const Grid& grid) {
  std::vector<TextRow> rows = aligned(grid, markdown_escapes);
  TextRow rule = rule_under(rows[0]);
  for (std::size_t k = 0; k < rule.size(); ++k) {
    if (grid.columns[k].is_number) rule[k].back() = ':';
  }
  rows.insert(rows.begin() + 1, rule);
  std::string text;
  for (const TextRow& row : rows) text += "| " + join(row, " | ") + " |\n";
  for (const std::string& note : grid.notes) text += '\n' + escaped(note, markdown_escapes) + '\n';
  return text;
}

std::string as_latex(const Grid& grid) {
  const std::vector<TextRow> rows = aligned(grid, latex_escapes, latex_number);
  std::string text = "\\begin{tabular}{";
  for (const Grid::Column& column : grid.columns) text += column.is_number ? 'r' : 'l';
  text += "}\n";
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (k <= 1 || grid.lines[k - 1].starts_block) text += "\\hline\n";
    text += join(rows[k], " & ") + " \\\\\n";
  }
  text += "\\hline\n\\end{tabular}\n";
  for (const std::string& note : grid.notes) text += "% " + on_one_line(note) + '\n';
  return text;
}

}  // namespace figlearn
