#include "data/gap_marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

/// A file in single precision holds the mark rounded.
bool equals_mark(double value, double mark) {
  return value == mark ||
         (std::abs(mark) <= std::numeric_limits<float>::max() && value == static_cast<float>(mark));
}

std::string as_typed(double mark) {
  const bool is_single =
      std::abs(mark) <= std::numeric_limits<float>::max() && mark == static_cast<float>(mark);
  return is_single ? fmt::format("{}", static_cast<float>(mark)) : fmt::format("{}", mark);
}

}  // namespace

GapMarks::GapMarks(const std::vector<std::string>& missing, std::vector<std::string> nodes)
    : nodes_(std::move(nodes)) {
  const auto says_none = [](const std::string& word) { return is_one_of(word, {"none"}); };
  if (std::ranges::none_of(missing, says_none)) search_.emplace(nodes_.size());
  for (std::string_view word : missing) {
    std::optional<std::size_t> node;
    if (const std::size_t equals = word.rfind('='); equals != std::string_view::npos) {
      node = std::ranges::find(nodes_, word.substr(0, equals)) - nodes_.begin();
      word.remove_prefix(equals + 1);
    }
    if (search_ && node && *node < nodes_.size() && is_one_of(word, {"none"})) search_->pass_over(*node);
    std::optional<double> number = cell_number(word, DecimalMark::unknown);
    if (!number) number = cell_number(word, DecimalMark::comma);
    if (number && node != nodes_.size()) named_.push_back({*number, node});
  }
}

void GapMarks::apply(std::span<double> row) {
  for (const Mark& mark : named_) {
    for (double& value : mark.node ? row.subspan(*mark.node, 1) : row) {
      if (equals_mark(value, mark.value)) value = NAN;
    }
  }
  if (search_) search_->add(row);
}

void GapMarks::refuse_unnamed_marks(const std::string& source) const {
  const std::vector<FarValue> found = search_ ? search_->result() : std::vector<FarValue>();
  if (found.empty()) return;
  const FarValue& first = found.front();
  const std::string mark = as_typed(first.value);
  std::vector<std::string> names;
  names.reserve(first.columns.size());
  for (const std::size_t column : first.columns) names.push_back(nodes_[column]);
  std::string message = fmt::format(
      "{0}: {1} stands in {2}{3}, far from all other values; give --missing={1} if it marks a gap, or "
      "--missing=none if it is real",
      source, mark, counted(first.cells, "cell"), names.empty() ? "" : " of " + some_names(names));
  if (!names.empty()) message += fmt::format(" (for one column: --missing=COLUMN={} or COLUMN=none)", mark);
  for (std::size_t i = 1; i < std::min<std::size_t>(found.size(), 5); ++i)
    message += (i == 1 ? ". The same goes for " : " and ") + as_typed(found[i].value);
  throw InputError(message);
}

}  // namespace figlearn::tables
