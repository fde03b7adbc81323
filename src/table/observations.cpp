#include "table/observations.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "stats/random.hpp"

namespace figlearn {

RowOrder order_named(std::string_view name) {
  if (name == "auto") return RowOrder::automatic;
  if (name == "time") return RowOrder::time;
  if (name == "none") return RowOrder::none;
  throw InputError(fmt::format("the order is auto, time or none, not \"{}\"", name));
}

void Observations::for_each_row(const std::function<void(std::span<const double>, Index)>& visit) const {
  Index place = 0;
  rows([&](std::span<const double> row) { visit(row, place++); });
}

Observations Observations::edited(std::function<void(Array&, Index)> edit) const {
  return with_rows([table = *this, edit = std::move(edit)](const RowSink& sink) {
    Array copy;
    table.for_each_row([&](std::span<const double> row, Index place) {
      edit(copy = as_array(row), place);
      sink(values_of(copy));
    });
  });
}

Indices sample_runs(Index length, Index count, Index runs) {
  if (length <= count) return indices_where(Flags::Ones(length));
  const Index run = count / runs;
  Random random(0);
  Indices sample;
  for (Index part = 0; part < runs; ++part) {
    const Index first = part * length / runs;
    const Index start = run > 1 ? first : first + random.below((part + 1) * length / runs - first);
    for (Index t = start; t < start + run; ++t) sample.push_back(t);
  }
  return sample;
}

HeldTable::HeldTable(const Observations& table, Index most_rows) {
  std::vector<double> kept;
  table.rows([&](std::span<const double> row) {
    if (std::ssize(labels) == most_rows) return;
    kept.insert(kept.end(), row.begin(), row.end());
    labels.push_back(table.row_label());
  });
  values = Eigen::Map<Matrix>(kept.data(), std::ssize(labels), std::ssize(table.columns));
}

Observations HeldTable::observations(std::string name, std::vector<std::string> columns) {
  columns.resize(values.cols());
  const RowSource rows = [this](const RowSink& sink) {
    for (current_ = 0; current_ < values.rows(); ++current_) sink(row_of(values, current_));
  };
  return {std::move(name), std::move(columns), rows, [this] { return labels[current_]; }};
}

}  // namespace figlearn
