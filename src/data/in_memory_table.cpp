#include "data/in_memory_table.hpp"

#include <algorithm>
#include <cmath>

#include "data/names.hpp"
#include "data/text/index_columns.hpp"

namespace figlearn {
namespace {

class InMemoryReader final : public TableReader {
 public:
  explicit InMemoryReader(const InMemoryTable& table) : table_(table) {
    info_.source = table.name;
    info_.format = table.format;
    info_.named = !table.names.empty();
    info_.nodes = table.names;
    info_.coordinates = table.coordinates;
    if (!table.labels.empty()) info_.label_column = table.label_heading;
    while (info_.nodes.size() < table.columns)
      info_.nodes.push_back(tables::default_name(info_.nodes.size()));
  }

  bool next(std::span<double> row) override {
    if (rows_read_ == table_.rows()) return false;
    std::ranges::copy(table_.values.subspan(rows_read_++ * table_.columns, table_.columns), row.begin());
    return true;
  }

  std::string label() const override { return table_.labels.empty() ? "" : table_.labels.at(rows_read_ - 1); }

 private:
  const InMemoryTable& table_;
  std::size_t rows_read_ = 0;
};

}  // namespace

std::unique_ptr<tables::SelectedTable> open_in_memory(const InMemoryTable& table, const TableOptions& options,
                                                      const std::vector<std::string>& nodes) {
  return std::make_unique<tables::SelectedTable>(std::make_unique<InMemoryReader>(table), options, nodes);
}

std::vector<std::string> columns_like_an_index(const InMemoryTable& table) {
  constexpr std::size_t rows_looked_at = 200;
  std::vector<std::vector<double>> numbers(table.names.size());
  for (std::size_t i = 0; i < std::min(table.rows(), rows_looked_at); ++i) {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      if (const double value = table.values[i * table.columns + j]; std::isfinite(value))
        numbers[j].push_back(value);
    }
  }
  const tables::IndexSearch search(std::move(numbers), 0);
  std::vector<std::string> found;
  for (std::size_t j = 0; j < table.names.size(); ++j) {
    if (tables::is_label_heading(table.names[j]) || search.is_index(j, table.names[j]))
      found.push_back(table.names[j]);
  }
  return found;
}

}  // namespace figlearn
