// Turns tables into the features of `auto`, for train.py. Both streams are matrices of doubles, each after
// its two sizes. A table is answered by the features of its pairs, by its own, and by those that tell of
// a filter. With --classify it is answered by the probabilities that the compiled weights give. With
// --sparse it is answered by the features of the sparse path's candidates, by its own, and by a row for each
// candidate: its nodes and its probability.

#include <array>
#include <cstdio>
#include <string_view>

#include "learn/auto/classifier.hpp"
#include "learn/auto/filter_evidence.hpp"
#include "learn/auto/sparse/wide_features.hpp"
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

void answer_sparsely(const Matrix& rows) {
  using namespace figlearn::automatic;
  figlearn::StageMonitor silent;
  const figlearn::WideTable table = figlearn::wide_table_of(rows);
  const WideEvidence evidence = gather_evidence({table}, {}, silent);
  if (evidence.pairs.ends() == 0) {
    for (int k = 0; k < 3; ++k) write_matrix({});
    return;
  }
  const SharedEvidence scores = shared_evidence(evidence);
  const SharedModel model = fit_shared_model(evidence.pairs, scores, silent);
  const WideFeatures all(evidence, scores, model);
  figlearn::Indices ends;
  for (Index tile = 0; tile < table.layout.tiles(); ++tile)
    std::ranges::copy(all.leading_ends(tile), std::back_inserter(ends));
  const Features features = all.of(ends);
  Matrix pairs(ends.size(), 3);
  for (Index k = 0; k < pairs.rows(); ++k)
    pairs.row(k) << evidence.pairs.node_of(ends[k]), evidence.pairs.partners[ends[k]], 0;
  pairs.col(2) = all.probabilities(ends);
  write_matrix(features.of_pairs.cast<double>());
  write_matrix(features.of_table);
  write_matrix(pairs);
}

}  // namespace

int main(int count, char** arguments) {
  using namespace figlearn::automatic;
  figlearn::start_solvers();
  figlearn::Monitor silent;
  const std::string_view flag = count > 1 ? arguments[1] : "";
  for (Matrix rows; read_matrix(rows);) {
    if (flag == "--sparse") {
      answer_sparsely(rows);
      continue;
    }
    const Examination examination = examine(rows, figlearn::lag_reach(rows.rows(), rows.cols(), {}), silent);
    const Features features = features_of(examination, silent);
    if (flag == "--classify") {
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
