#include "report/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/errors.hpp"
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
  return (cell.has_dagger ? "†" : "") + cell.text + (cell.margin.empty() ? "" : " ± " + cell.margin);
}

/// Plain text has no bold. Each mark takes one place after the number, so the digits line up.
std::string text_number(const Grid::Cell& cell) {
  const std::string number = number_with_margin(cell);
  if (cell.mark == Grid::Mark::best) return '[' + number + ']';
  return number + (cell.mark == Grid::Mark::worse ? "*" : cell.mark == Grid::Mark::level ? " " : "");
}

std::string markdown_number(const Grid::Cell& cell) {
  const std::string number = number_with_margin(cell);
  return cell.mark == Grid::Mark::best ? "**" + number + "**"
                                       : number + (cell.mark == Grid::Mark::worse ? "\\*" : "");
}

/// The titles and then the lines, each cell escaped and padded to its column's width.
std::vector<TextRow> aligned(const Grid& grid, std::span<const Replacement> escapes,
                             std::string (*show_number)(const Grid::Cell&)) {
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
  const bool is_bold = cell.mark == Grid::Mark::best;
  const bool is_maths = !cell.margin.empty() || cell.text.starts_with('-') || cell.text.starts_with('+');
  std::string number =
      is_bold ? fmt::format("\\{}{{{}}}", is_maths ? "mathbf" : "textbf", cell.text) : cell.text;
  if (is_maths) number = '$' + number + (cell.margin.empty() ? "" : " \\pm " + cell.margin) + '$';
  return (cell.has_dagger ? "$^\\dagger$" : "") + number +
         (cell.mark == Grid::Mark::worse ? "\\rlap{$^*$}" : "");
}

/// A row above the titles, for the first run of columns that have a heading.
std::string spanning_heading(const Grid& grid) {
  const auto has_none = [](const Grid::Column& column) { return column.heading.empty(); };
  const auto first = std::ranges::find_if_not(grid.columns, has_none);
  if (first == grid.columns.end()) return "";
  const std::size_t before = first - grid.columns.begin();
  const std::size_t count = std::find_if(first, grid.columns.end(), has_none) - first;
  return fmt::format("\n{}\\multicolumn{{{}}}{{c}}{{{}}} \\\\\n\\cmidrule(l){{{}-{}}}",
                     join(TextRow(before, "& "), ""), count, escaped(first->heading, latex_escapes),
                     before + 1, before + count);
}

struct LatexRules {
  std::string top;
  std::string middle;
  std::string bottom;
};

std::string tabular(const Grid& grid, const LatexRules& rules) {
  const std::vector<TextRow> rows = aligned(grid, latex_escapes, latex_number);
  std::string text = "\\begin{tabular}{";
  for (const Grid::Column& column : grid.columns) text += column.is_number ? 'r' : 'l';
  text += "}\n";
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (k <= 1 || grid.lines[k - 1].starts_block) text += (k == 0 ? rules.top : rules.middle) + '\n';
    text += join(rows[k], " & ") + " \\\\\n";
  }
  text += rules.bottom + "\n\\end{tabular}\n";
  for (const std::string& note : grid.notes) text += "% " + on_one_line(note) + '\n';
  return text;
}

}  // namespace

std::string on_one_line(std::string_view text) {
  std::string line(text);
  const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7f; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  return line;
}

std::string as_text(const Grid& grid) {
  std::vector<TextRow> rows = aligned(grid, {}, text_number);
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
  std::vector<TextRow> rows = aligned(grid, markdown_escapes, markdown_number);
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
  return tabular(grid, {"\\hline", "\\hline", "\\hline"});
}

std::string as_booktabs(const Grid& grid) {
  return tabular(grid, {"\\toprule" + spanning_heading(grid), "\\midrule", "\\bottomrule"});
}

void choose_columns(Grid& grid, const std::vector<std::string>& names) {
  TextRow known;
  for (const Grid::Column& column : grid.columns)
    known.push_back(column.name.empty() ? column.title : column.name);
  const Grid whole = grid;
  grid.columns.clear();
  for (Grid::Line& line : grid.lines) line.cells.clear();
  for (const std::string& name : names) {
    std::size_t place = std::ranges::find(known, name) - known.begin();
    if (place == known.size())
      place = std::ranges::find(whole.columns, name, &Grid::Column::title) - whole.columns.begin();
    if (place == known.size())
      throw InputError(
          fmt::format("--columns: the table has no column \"{}\"; {}", name, suggest(name, known)));
    grid.columns.push_back(whole.columns[place]);
    for (std::size_t k = 0; k < grid.lines.size(); ++k)
      grid.lines[k].cells.push_back(whole.lines[k].cells[place]);
  }
}

}  // namespace figlearn
