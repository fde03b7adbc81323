#pragma once

#include <zlib.h>

#include <algorithm>
#include <set>

#include "base/dates.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"
#include "data/coordinates.hpp"
#include "data/edge_list.hpp"
#include "data/format.hpp"
#include "data/netcdf/cf_time.hpp"
#include "data/netcdf/classic_header.hpp"
#include "data/packed/pickle.hpp"
#include "data/packed/time_zone.hpp"
#include "data/rewrite_table.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"
#include "data/whole_table.hpp"
#include "support/files.hpp"
#include "support/filled_rows.hpp"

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
  const Table table = read_table(*open_table(path, options));
  check_names(table.info.nodes);
  require(!table.values.array().isInf().any(), "infinite value");

  OutputFile output("/dev/null", Overwrite::allow);
  const auto reader = open_table_for(table.info.nodes, path, options);
  const RewriteSummary summary =
      rewrite_table(table.info.nodes, path, options, testing::numbered_gaps(*reader), output);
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

/// A ZIP archive that stores the files as they are, with right checksums, which a fuzzer would never hit on.
inline std::string zipped(const std::vector<std::pair<std::string, std::string>>& files) {
  const auto number = [](std::size_t value, std::size_t size) {
    std::string bytes;
    for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value);
    return bytes;
  };
  std::string archive;
  std::string directory;
  for (const auto& [name, bytes] : files) {
    const std::string entry =
        number(20, 10) + number(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()), 4) +
        number(bytes.size(), 4) + number(bytes.size(), 4) + number(name.size(), 4);
    directory.append("PK\1\2").append(number(20, 2)).append(entry).append(number(0, 10));
    directory.append(number(archive.size(), 4)).append(name);
    archive.append("PK\3\4").append(entry).append(name).append(bytes);
  }
  return archive + directory + "PK\5\6" + number(0, 4) + number(files.size(), 2) + number(files.size(), 2) +
         number(directory.size(), 4) + number(archive.size(), 4) + number(0, 2);
}

/// The input's lines are a workbook's sheet, its list of sheets, its shared strings and its styles.
inline bool workbooks(std::string_view bytes) {
  std::vector<std::string> parts = split(bytes, '\n');
  parts.resize(4);
  const std::string links =
      R"(<r><r Id="1" Type="/worksheet" Target="1"/><r Id="2" Type="/worksheet" Target="/xl/1"/>)"
      R"(<r Type="/sharedStrings" Target="s"/><r Type="/styles" Target="t"/></r>)";
  const std::string archive = zipped({{"xl/1", parts[0]},
                                      {"xl/workbook.xml", parts[1]},
                                      {"xl/s", parts[2]},
                                      {"xl/t", parts[3]},
                                      {"xl/_rels/workbook.xml.rels", links}});
  return accepts([&] { read_and_fill(saved(archive), {}); });
}

/// An archive as it is, or else pairs of a name and contents between "|": arrays, or a zipped table.
inline bool archives(std::string_view bytes) {
  const std::vector<std::string> parts = split(bytes, '|');
  std::vector<std::pair<std::string, std::string>> files;
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2)
    files.emplace_back(parts[i].substr(0, 99), parts[i + 1]);
  TableOptions options;
  if (bytes.size() % 5 == 1) options.variable = "x";
  return accepts(
      [&] { read_and_fill(saved(bytes.starts_with("PK") ? std::string(bytes) : zipped(files)), options); });
}

inline bool pickles(std::string_view bytes) {
  const std::optional<std::vector<std::string>> texts = tables::pickled_texts(bytes);
  for (const std::string& text : texts.value_or(std::vector<std::string>())) check_names({text});
  return texts.has_value();
}

/// The input's lines are a label or CF's units, a calendar, a count, and then a pickled zone.
inline bool times(std::string_view bytes) {
  std::vector<std::string> lines = split(bytes, '\n');
  lines.resize(std::max<std::size_t>(lines.size(), 4));
  bool is_read = looks_like_time(lines[0]);
  for (const TimeFormat format : time_formats) {
    const std::optional<double> time = read_time(lines[0], format);
    require(std::isfinite(time.value_or(0)), "a time is not finite");
    is_read = is_read || time;
  }
  if (const auto units = tables::CfTime::of(lines[0], lines[1])) {
    units->text(tables::simple_number(lines[2], tables::DecimalMark::point));
    units->exact_text(static_cast<std::int64_t>(whole_number(lines[2]).value_or(0)));
    is_read = true;
  }
  const tables::TimeZone zone(join({lines.begin() + 3, lines.end()}, "\n"));
  require(std::abs(zone.offsets({0}).front()) < 86400, "an offset is a day or more");
  return is_read;
}

inline bool long_tables(std::string_view bytes) {
  TableOptions options;
  if (bytes.size() % 3 == 1) options.long_columns = {"1", "2", "3"};
  if (bytes.size() % 6 == 2) options.long_columns = {"1+2", "3", "4"};
  if (bytes.size() % 7 == 1) options.ignore = {"a"};
  const std::filesystem::path path = saved(bytes);
  return accepts([&] {
    if (tables::format_of(tables::InputFile(path)) == tables::FileFormat::text) read_and_fill(path, options);
  });
}

inline bool edges(std::string_view bytes) {
  EdgeList list;
  if (!accepts([&] { list = read_edge_list(saved(bytes), static_cast<EdgeUse>(bytes.size() % 2)); }))
    return false;
  check_names(list.names);
  if (list.names.size() > 200) return true;
  const Matrix weights = weights_among(list, list.names);
  require(weights == weights.transpose() && weights.allFinite(), "not a graph");
  accepts([&] { weights_among(list, {"a", "b", "c"}); });

  const auto format = static_cast<EdgeFormat>(bytes.size() % 3);
  OutputFile output(scratch_file("edges"), Overwrite::allow);
  write_edges(output, format, list.names, weights, weights);
  output.commit();
  // CSV has no place for a node without edges.
  accepts([&] {
    const EdgeList again = read_edge_list(output.path());
    require(format == EdgeFormat::csv ||
                (again.names.size() == list.names.size() && weights_among(again, again.names) == weights),
            "the weights changed on the way");
  });
  return true;
}

}  // namespace figlearn::fuzz
