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

/// The arguments that `learn` and `holdout` share: the table, and how to learn from it.
class LearnOptions {
 public:
  void declare(Arguments& arguments);

  const std::filesystem::path& data() const { return data_; }
  TableOptions table_options() const { return table_.options(); }
  /// The files that no output may replace.
  std::vector<std::filesystem::path> inputs() const;

  LearnRequest request() const;
  void use_its_threads() const;

 private:
  std::filesystem::path data_;
  TableArguments table_;
  LearnRequest request_;
  std::optional<double> max_lag_;
  std::size_t threads_ = 1;
};

}  // namespace figlearn
