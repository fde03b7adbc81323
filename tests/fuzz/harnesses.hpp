#pragma once

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "data/coordinates.hpp"
#include "data/edge_list.hpp"
#include "data/format.hpp"
#include "data/netcdf/classic_header.hpp"
#include "data/rewrite_table.hpp"
#include "data/text/encoding.hpp"
#include "data/whole_table.hpp"
#include "support/files.hpp"

/// Each harness hands any bytes to one family of parsers. They may throw InputError; anything else that they
/// throw is a fault, as is a result that breaks a promise of their headers.
namespace figlearn::fuzz {

inline void require(bool promise, const char* what) {
  if (!promise) throw std::logic_error(what);
}

inline std::filesystem::path scratch_file(std::string_view name) {
  static const testing::TemporaryFolder folder;
  return folder / name;
}

inline std::filesystem::path saved(std::string_view bytes) {
  testing::write_file(scratch_file("input"), bytes);
  return scratch_file("input");
}

/// Whether the input was read rather than refused.
template <typename Step>
bool accepts(const Step& step) {
  try {
    step();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

inline void check_names(const std::vector<std::string>& names) {
  require(std::set(names.begin(), names.end()).size() == names.size(), "names repeat");
  for (const std::string& name : names) require(tables::utf8_prefix(name).bytes == name.size(), "not UTF-8");
}

inline void read_and_fill(const std::filesystem::path& path, const TableOptions& options) {
  const Table table = read_table(path, options);
  check_names(table.info.nodes);
  require(!table.values.array().isInf().any(), "infinite value");

  OutputFile output("/dev/null", Overwrite::allow);
  const auto fill = [](std::span<double> row, std::string_view) { std::ranges::fill(row, 0.5); };
  const RewriteSummary summary = rewrite_table(table.info.nodes, path, options, output, fill);
  require(summary.left_empty == 0, "a gap was left");
  require(summary.known + summary.filled <= summary.rows * table.info.nodes.size(),
          "a cell was written twice");
}

/// The input's length picks the options, so that a seed is an ordinary file.
inline bool text(std::string_view bytes) {
  const std::filesystem::path path = saved(bytes);
  TableOptions options;
  options.transpose = bytes.size() % 4 == 1;
  if (bytes.size() % 7 == 1) options.header = bytes.size() % 2 == 0;
  if (bytes.size() % 11 == 1) options.separator = ' ';
  if (bytes.size() % 13 == 1) options.ignore = {"2"};
  if (bytes.size() % 17 == 1) options.missing = {"-999", "M"};
  if (bytes.size() % 19 == 1) options.encoding = "SHIFT_JIS";
  return accepts([&] {
    if (tables::format_of(tables::InputFile(path)) != tables::FileFormat::text) return;
    if (bytes.size() % 5 == 1) accepts([&] { read_coordinates(path, {"a", "b"}); });
    if (bytes.size() % 5 == 2) accepts([&] { read_table(*open_table_for({"a", "b", "7"}, path, options)); });
    read_and_fill(path, options);
  });
}

/// NPY, and the header of classic NetCDF.
inline bool arrays(std::string_view bytes) {
  if (bytes.starts_with("CDF"))
    return accepts([&] { tables::check_classic_netcdf(tables::InputFile(saved(bytes))); });
  TableOptions options;
  options.transpose = bytes.size() % 2 == 1;
  if (bytes.size() % 5 == 1) options.ignore = {"2"};
  const std::string_view magic = "\x93NUMPY";
  const std::string_view rest = bytes.substr(std::min(magic.size(), bytes.size()));
  return accepts([&] { read_and_fill(saved(std::string(magic).append(rest)), options); });
}

inline bool edges(std::string_view bytes) {
  EdgeList list;
  if (!accepts([&] { list = read_edge_list(saved(bytes)); })) return false;
  check_names(list.names);
  if (list.names.size() > 200) return true;
  require(list.weights == list.weights.transpose() && list.weights.allFinite(), "not a graph");
  accepts([&] { weights_among(list, {"a", "b", "c"}); });

  const auto format = static_cast<EdgeFormat>(bytes.size() % 3);
  OutputFile output(scratch_file("edges"), Overwrite::allow);
  write_edges(output, format, list.names, list.weights, list.weights);
  output.commit();
  // CSV has no place for a node without edges.
  accepts([&] {
    const EdgeList again = read_edge_list(output.path());
    require(format == EdgeFormat::csv ||
                (again.weights.size() == list.weights.size() && again.weights == list.weights),
            "the weights changed on the way");
  });
  return true;
}

}  // namespace figlearn::fuzz
