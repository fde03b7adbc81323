// Turns tables into the features of `auto`, for train.py. Both streams are matrices of doubles, each after
// its two sizes. A table is answered by the features of its pairs, by its own, and by those that tell of
// a filter. With --classify it is answered by the probabilities that the compiled weights give.

#include <array>
#include <cstdio>
#include <string_view>

#include "learn/auto/classifier.hpp"
#include "learn/auto/filter_evidence.hpp"
#include "linalg/runtime.hpp"

namespace {

using figlearn::Index;
using figlearn::Matrix;

bool read_matrix(Matrix& matrix) {
  std::array<Index, 2> shape{};
  if (std::fread(shape.data(), sizeof(Index), 2, stdin) != 2) return false;
  matrix.resize(shape[0], shape[1]);
  return std::fread(matrix.data(), sizeof(double), matrix.size(), stdin) == std::size_t(matrix.size());
}

void write_matrix(const Matrix& matrix) {
  const std::array<Index, 2> shape{matrix.rows(), matrix.cols()};
  std::fwrite(shape.data(), sizeof(Index), 2, stdout);
  std::fwrite(matrix.data(), sizeof(double), matrix.size(), stdout);
  std::fflush(stdout);
}

}  // namespace

int main(int count, char** arguments) {
  using namespace figlearn::automatic;
  figlearn::start_solvers();
  figlearn::Monitor silent;
  const bool classifies = count > 1 && std::string_view(arguments[1]) == "--classify";
  for (Matrix rows; read_matrix(rows);) {
    const Examination examination = examine(rows, figlearn::lag_reach(rows.rows(), rows.cols(), {}), silent);
    const Features features = features_of(examination, silent);
    if (classifies) {
      const TableKind kind = table_kind(features);
      const double filter = filter_probability(features, filter_evidence(examination).features);
      write_matrix(edge_probabilities(features));
      write_matrix(Matrix{{kind.no_graph, kind.common_cause, kind.near_copies, filter}});
      continue;
    }
    write_matrix(features.of_pairs.cast<double>());
    write_matrix(features.of_table);
    write_matrix(filter_evidence(examination).features);
  }
}
