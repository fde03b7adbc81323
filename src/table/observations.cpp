#include "table/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "base/errors.hpp"
#include "base/limits.hpp"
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

Observations sorted_in_time(const Observations& table, const series::Clock& clock, Indices* places) {
  // The rows as they are read, their copy, and their fills and deviations.
  const auto most_rows =
      static_cast<Index>(memory_limit() / (6.0 * sizeof(double) * (table.columns.size() + 10)));
  const auto held = std::make_shared<HeldTable>(table, most_rows);
  if (held->values.rows() == most_rows) {
    throw InputError(
        table.name +
        ": its rows are not in the order of time, and too many to sort in memory; sort the file, or "
        "give --order none");
  }
  Indices order = indices_where(Flags::Ones(held->values.rows()));
  sort_in_time(order, held->labels, clock);
  if (places != nullptr) *places = order;
  const auto current = std::make_shared<Index>(0);
  Observations sorted = table.with_rows([held, current, order = std::move(order)](const RowSink& sink) {
    for (const Index t : order) sink(row_of(held->values, *current = t));
  });
  sorted.label = [held, current] { return held->labels[*current]; };
  return sorted;
}

}  // namespace figlearn
