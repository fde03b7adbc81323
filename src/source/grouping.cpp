#include "source/grouping.hpp"

#include "graph/pairs.hpp"
#include "source/rewiring.hpp"
#include "stats/columns.hpp"

namespace figlearn {

std::vector<Option> grouping_options() {
  return {
      integer_option("groups", 1, {1, 1e5}, "the subjects, runs or sites, which share the rows evenly"),
      real_option("group_levels", 1, {0, 20}, "how far their levels and units differ"),
      real_option("group_weights", 0.3, {0, 5}, "the deviation of an edge's log weight among them"),
      integer_option("group_edges", 0, {0, 1e6}, "the edges that appear or vanish in each alone"),
      integer_option("differing_edges", 0, {0, 1e6}, "the edges that appear or vanish in the later half"),
      real_option("difference", 1, {0, 1, true}, "the share of its weight by which such an edge differs")};
}

bool has_groups_or_differences(const Parameters& signals) {
  return signals.integer("groups") > 1 || signals.integer("differing_edges") > 0;
}

void transfer_by_groups(TrialInputs& inputs, const Matrix& weights, const Transfer& transfer,
                        const Parameters& options, Random& random) {
  const Index samples = options.integer("samples");
  const Index groups = options.integer("groups");
  const Index parts = std::max<Index>(groups, 2);
  if (2 * parts > samples) throw std::runtime_error("samples must be at least twice the groups");
  Matrix later = weights;
  if (const Index count = options.integer("differing_edges"); count > 0) {
    Matrix graph = inputs.graph;
    rewire(graph, later, count, 0, random);
    later = weights + options.real("difference") * (later - weights);
    inputs.graph = inputs.graph.cwiseMax(graph);
  }
  inputs.differences = (later - weights).cwiseAbs();

  Matrix& x = inputs.signals;
  for (Index k = 0, first = 0; k < parts; ++k) {
    Matrix own = k < parts / 2 ? weights : later;
    if (groups > 1) {
      inputs.group_starts.push_back(k * samples / parts);
      Matrix graph = inputs.graph;
      if (const Index count = options.integer("group_edges"); count > 0) rewire(graph, own, count, 0, random);
      Array pairs = pairs_of(own);
      for (double& weight : pairs)
        weight *= weight == 0 ? 1 : std::exp(options.real("group_weights") * random.normal());
      own = matrix_of_pairs(pairs, own.rows());
    }
    const Index end = x.rows() - samples + (k + 1) * samples / parts;
    x.middleRows(first, end - first) = Matrix(x.middleRows(first, end - first)) * transfer(own);
    first = end;
  }
}

void shift_groups(TrialInputs& inputs, double spread, Random& random) {
  Matrix& x = inputs.signals;
  const Indices& starts = inputs.group_starts;
  const Array deviations = column_deviations(x);
  for (std::size_t g = 0; g < starts.size(); ++g) {
    const Index end = g + 1 < starts.size() ? starts[g + 1] : x.rows();
    for (Index j = 0; j < x.cols(); ++j) {
      auto values = x.col(j).segment(starts[g], end - starts[g]).array();
      values *= std::exp(spread * (random.uniform() - 0.5));
      values += spread * deviations[j] * random.normal();
    }
  }
}

}  // namespace figlearn
