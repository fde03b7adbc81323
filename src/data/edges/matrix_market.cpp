#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/limits.hpp"
#include "data/edges/collector.hpp"
#include "data/edges/formats.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"
#include "data/text/lines.hpp"

namespace figlearn::tables {
namespace {

/// A line break in a name would end its comment.
std::string percent_encoded(std::string_view name) {
  std::string text;
  for (const char byte : name) {
    const auto code = static_cast<unsigned char>(byte);
    text += code < 0x20 || byte == '%' ? fmt::format("%{:02X}", code) : std::string(1, byte);
  }
  return text;
}

std::string percent_decoded(std::string_view text) {
  std::string name;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char code = 0;
    const char* digits = text.data() + i + 1;
    const bool encoded = text[i] == '%' && i + 2 < text.size() &&
                         std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += encoded ? static_cast<char>(code) : text[i];
    if (encoded) i += 2;
  }
  return as_utf8(name);
}

std::string_view take_word(std::string_view& line) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  line = trimmed(line.substr(word.size()));
  return word;
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(const InputFile& file, EdgeUse use) : lines_(file, ""), edges_(file, use) {}

  EdgeList read() {
    const std::string banner = lower_case(lines_.next().value_or(""));
    const auto says = [&](std::string_view word) { return banner.find(word) != std::string::npos; };
    if (!says("coordinate") || says("complex") || says("skew")) {
      fail("only a matrix in coordinate format, real, integer or pattern, can be a graph");
    }
    std::optional<std::string_view> line = next_line();
    if (!line) fail("the size of the matrix is missing");
    const std::size_t entries = read_size(*line);
    for (std::size_t entry = 0; entry < entries; ++entry) {
      line = next_line();
      if (!line) fail(fmt::format("the file ends after {} of {} entries", entry, entries));
      read_entry(*line, says("pattern"));
    }
    if (next_line()) fail(fmt::format("more than the {} entries announced", entries));
    return edges_.finish(false);
  }

 private:
  /// Gathers names from the comments that it passes.
  std::optional<std::string_view> next_line() {
    while (const std::optional<std::string_view> raw = lines_.next()) {
      std::string_view line = trimmed(*raw);
      if (line.empty()) continue;
      if (!line.starts_with('%')) return line;
      if (names_.size() < max_sparse_nodes && take_word(line) == "%" && take_word(line) == "node" &&
          whole_number(take_word(line)) == names_.size() + 1) {
        names_.push_back(percent_decoded(line));
      }
    }
    return std::nullopt;
  }

  std::size_t read_size(std::string_view line) {
    const std::optional<std::size_t> rows = whole_number(take_word(line));
    const std::optional<std::size_t> columns = whole_number(take_word(line));
    const std::optional<std::size_t> entries = whole_number(line);
    if (!rows || rows != columns || !entries)
      fail("expected the size of a square matrix: rows, columns, entries");
    if (*rows > max_sparse_nodes) fail(fmt::format("more than the limit of {} nodes", max_sparse_nodes));
    for (std::size_t i = 0; i < *rows; ++i) {
      const std::string name = names_.size() == *rows ? names_[i] : std::to_string(i + 1);
      if (edges_.node(name, lines_.number()) != i) fail("two nodes are called " + in_quotes(name));
    }
    return *entries;
  }

  void read_entry(std::string_view line, bool pattern) {
    const std::size_t a = whole_number(take_word(line)).value_or(0) - 1;
    const std::size_t b = whole_number(take_word(line)).value_or(0) - 1;
    if (std::max(a, b) >= edges_.nodes())
      fail(fmt::format("expected two nodes from 1 to {}", edges_.nodes()));
    const std::optional<double> weight = pattern ? 1 : cell_number(line, DecimalMark::unknown);
    if (!weight) fail(fmt::format("the weight {} is not a number", in_quotes(line)));
    edges_.add(a, b, *weight, lines_.number());
  }

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(lines_.number(), cause); }

  LineReader lines_;
  EdgeCollector edges_;
  std::vector<std::string> names_;
};

}  // namespace

EdgeList read_matrix_market(const InputFile& file, EdgeUse use) {
  return MatrixMarketReader(file, use).read();
}

void write_matrix_market(OutputFile& output, const std::vector<std::string>& names, const Edges& edges) {
  output.write("%%MatrixMarket matrix coordinate real symmetric\n");
  for (std::size_t i = 0; i < names.size(); ++i) {
    output.write(fmt::format("% node {} {}\n", i + 1, percent_encoded(names[i])));
  }
  output.write(fmt::format("{0} {0} {1}\n", names.size(), edges.size()));
  // A symmetric matrix is given by its lower triangle.
  for (const WeightedEdge& edge : edges) {
    output.write(fmt::format("{} {} {}\n", edge.target + 1, edge.source + 1, edge.weight));
  }
}

}  // namespace figlearn::tables
