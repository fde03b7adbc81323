#include "data/whole_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/errors.hpp"

namespace figlearn {

Table read_table(TableReader& reader, std::size_t most_values) {
  Table table;
  std::deque<double> values;
  std::vector<double> row(reader.info().nodes.size());
  while (reader.next(row)) {
    if (values.size() + row.size() > most_values) {
      throw InputError(fmt::format("{}: has more than the {} values that can be held in memory",
                                   reader.info().source, most_values));
    }
    values.insert(values.end(), row.begin(), row.end());
    table.labels.push_back(reader.label());
  }
  table.info = reader.info();
  table.values = Matrix(std::ssize(table.labels), std::ssize(row));
  std::ranges::copy(values, table.values.data());
  return table;
}

}  // namespace figlearn
