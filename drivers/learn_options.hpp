#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "data/table.hpp"
#include "table_options.hpp"
#include "tasks/learn_request.hpp"

namespace figlearn {

/// The arguments that `learn` and `holdout` share: how to read a table, and how to learn from it.
class LearnOptions {
 public:
  void declare(Arguments& arguments);

  TableOptions table_options() const { return table_.options(); }
  /// The files that no output may replace, with these others.
  std::vector<std::filesystem::path> inputs(std::vector<std::filesystem::path> others) const;

  LearnRequest request() const;
  void use_its_threads() const;

 private:
  TableArguments table_;
  LearnRequest request_;
  std::optional<double> max_lag_;
  std::size_t threads_ = 1;
};

}  // namespace figlearn
