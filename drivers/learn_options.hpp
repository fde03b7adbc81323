#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "data/table.hpp"
#include "model/training.hpp"
#include "table_options.hpp"

namespace figlearn {

/// The arguments that `learn` and `holdout` share: the table, and how to learn from it.
class LearnOptions {
 public:
  void declare(Arguments& arguments);

  const std::filesystem::path& data() const { return data_; }
  TableOptions table_options() const { return table_.options(); }
  /// The files that no output may replace.
  std::vector<std::filesystem::path> inputs() const;

  /// Checks the options, reads the graph if one is given, and sets the threads. Throws InputError.
  Learner learner(const std::vector<std::string>& columns) const;
  /// What it takes to repeat the fit.
  std::vector<std::pair<std::string, std::string>> provenance(const Learner& learner) const;

 private:
  const Method& method() const;

  std::filesystem::path data_;
  TableArguments table_;
  std::string method_;
  std::vector<std::string> settings_;
  std::filesystem::path graph_;
  std::string filter_;
  std::string scaling_ = "auto";
  std::string order_ = "auto";
  std::size_t folds_ = fold_count;
  std::size_t threads_ = 1;
};

}  // namespace figlearn
