#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "data/whole_table.hpp"
#include "support/files.hpp"
#include "support/matrices.hpp"

namespace figlearn::testing {

/// A test with a folder to write files in.
class WithFiles : public ::testing::Test {
 protected:
  std::filesystem::path file(std::string_view bytes, std::string_view name = "t.csv") const {
    write_file(folder_ / name, bytes);
    return folder_ / name;
  }

  Table read(std::string_view bytes, const TableOptions& options = {}) const {
    return read_table(*open_table(file(bytes), options));
  }

  /// The message of the InputError that `step` throws.
  template <typename Step>
  static std::string error_of(const Step& step) {
    try {
      step();
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  std::string refusal(std::string_view bytes, const TableOptions& options = {}) const {
    return error_of([&] { read(bytes, options); });
  }

  TemporaryFolder folder_;
};

/// "a|b: 1 2 / 3 nan"
inline std::string shown(const Table& table) {
  std::vector<std::string> rows;
  for (Index i = 0; i < table.values.rows(); ++i) {
    rows.push_back(fmt::format("{}", fmt::join(row_of(table.values, i), " ")));
  }
  return fmt::format("{}: {}", fmt::join(table.info.nodes, "|"), fmt::join(rows, " / "));
}

template <typename Value, typename Given>
TableOptions with(Value TableOptions::*option, Given value) {
  TableOptions options;
  options.*option = std::move(value);
  return options;
}

using Words = std::vector<std::string>;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

}  // namespace figlearn::testing
