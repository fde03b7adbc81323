#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace figlearn {

/// A table that is ready to print. Its texts are plain: each format escapes them in its own way.
struct Grid {
  struct Column {
    std::string title;
    bool is_number = false;
    /// As in CSV, where that is not the title.
    std::string name = {};
    /// What the title is a value of, if it is one.
    std::string heading = {};
  };
  /// Of a number among those of other methods. `level` is not known to differ from the best.
  enum class Mark { none, best, level, worse };
  struct Cell {
    std::string text;
    /// Half the width of an interval about the number, or empty.
    std::string margin = {};
    /// Whether a dagger points from the number to a note.
    bool has_dagger = false;
    Mark mark = Mark::none;
  };
  struct Line {
    std::vector<Cell> cells;
    /// Whether a rule may stand above it.
    bool starts_block = false;
    /// Whether it is there for comparison only.
    bool is_aside = false;
  };

  std::vector<Column> columns;
  std::vector<Line> lines;
  /// Whole sentences. CSV leaves them out.
  std::vector<std::string> notes;
};

std::string as_text(const Grid& grid);
std::string as_csv(const Grid& grid);
std::string as_markdown(const Grid& grid);
/// A `tabular` that needs no package, with the notes as comments.
std::string as_latex(const Grid& grid);
/// The same with the rules of the package booktabs.
std::string as_booktabs(const Grid& grid);

/// Keeps the columns of these names or titles, in this order. Throws InputError with the likely fix.
void choose_columns(Grid& grid, const std::vector<std::string>& names);

/// The text on one line, with a space for each control character.
std::string on_one_line(std::string_view text);

}  // namespace figlearn
