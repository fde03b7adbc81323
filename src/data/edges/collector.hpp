#pragma once

#include <map>
#include <unordered_map>

#include "data/edge_list.hpp"
#include "data/input_file.hpp"

namespace figlearn::tables {

/// Gathers and checks the nodes and edges that a reader finds. `row` is the place for messages.
class EdgeCollector {
 public:
  EdgeCollector(InputFile file, EdgeUse use) : file_(std::move(file)), use_(use) {}

  /// The node's number; a new name makes a new node.
  std::size_t node(const std::string& name, std::size_t row);
  std::size_t nodes() const { return names_.size(); }
  void add(std::size_t a, std::size_t b, double weight, std::size_t row);
  /// `sort_numbers` orders the nodes by value if all their names are whole numbers.
  EdgeList finish(bool sort_numbers) const;

  [[noreturn]] void fail(std::size_t row, std::string_view cause) const;

 private:
  InputFile file_;
  EdgeUse use_;
  std::vector<std::string> names_;
  std::vector<std::size_t> rows_;
  std::unordered_map<std::string, std::size_t> numbers_;
  std::map<std::pair<std::size_t, std::size_t>, double> weights_;
};

}  // namespace figlearn::tables
