#include "data/edges/collector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/limits.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {

std::size_t EdgeCollector::node(const std::string& name, std::size_t row) {
  if (name.empty()) fail(row, "a node has no name");
  const auto [entry, is_new] = numbers_.emplace(name, names_.size());
  if (is_new) names_.push_back(name);
  if (is_new) rows_.push_back(row);
  if (names_.size() > max_sparse_nodes)
    fail(row, fmt::format("more than the limit of {} nodes", max_sparse_nodes));
  return entry->second;
}

void EdgeCollector::add(std::size_t a, std::size_t b, double weight, std::size_t row) {
  if (weight < 0 && use_ == EdgeUse::weights) fail(row, fmt::format("the weight {} is negative", weight));
  if (a == b || weight == 0) return;
  double& earlier = weights_.emplace(std::minmax(a, b), std::abs(weight)).first->second;
  if (use_ == EdgeUse::truth) {
    earlier = std::max(earlier, std::abs(weight));
  } else if (earlier != weight) {
    fail(row, fmt::format(
                  "the edge between {} and {} has the weight {} here and {} above; edges have no direction",
                  in_quotes(names_[a]), in_quotes(names_[b]), weight, earlier));
  }
}

EdgeList EdgeCollector::finish(bool sort_numbers) const {
  if (names_.empty()) file_.fail("holds no edges");
  std::vector<std::size_t> order(nodes());
  std::iota(order.begin(), order.end(), 0);
  if (sort_numbers &&
      std::ranges::all_of(names_, [](const std::string& name) { return !!whole_number(name); })) {
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return whole_number(names_[i]); });
  }
  EdgeList edges{file_.name(), {}};
  std::vector<std::size_t> place(nodes());
  for (const std::size_t i : order) {
    place[i] = edges.names.size();
    edges.names.push_back(names_[i]);
    edges.rows.push_back(rows_[i]);
  }
  for (const auto& [ends, weight] : weights_)
    edges.edges.emplace_back(place[ends.first], place[ends.second], weight);
  return edges;
}

void EdgeCollector::fail(std::size_t row, std::string_view cause) const {
  file_.fail(fmt::format("row {}: {}", row, cause));
}

}  // namespace figlearn::tables
