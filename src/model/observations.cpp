#include "model/observations.hpp"

namespace figlearn {

HeldTable::HeldTable(const Observations& table, Index most_rows) {
  std::vector<double> kept;
  table.rows([&](std::span<const double> row) {
    if (std::ssize(labels) == most_rows) return;
    kept.insert(kept.end(), row.begin(), row.end());
    labels.push_back(table.row_label());
  });
  values = Eigen::Map<Matrix>(kept.data(), std::ssize(labels), std::ssize(table.columns));
}

Observations HeldTable::observations() {
  const RowSource rows = [this](const RowSink& sink) {
    for (current_ = 0; current_ < values.rows(); ++current_) sink(row_of(values, current_));
  };
  return {"", std::vector<std::string>(values.cols()), rows, [this] { return labels[current_]; }};
}

}  // namespace figlearn
