#include "model/study/method.hpp"

#include "graph/pairs.hpp"
#include "model/study/comparison.hpp"
#include "model/study/study_fit.hpp"

namespace figlearn {
namespace {

Estimate compare_halves(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const Matrix& rows = *problem.rows;
  const Indices& starts = problem.group_starts;
  Study study = study_of_rows(rows, starts, *problem.names);
  study.condition.cells.resize(starts.empty() ? rows.rows() / 2 : starts[starts.size() / 2], "earlier");
  study.condition.cells.resize(rows.rows(), "later");
  QuietStages stages(monitor);
  const Comparison comparison = compare_conditions(study, {parameters.integer("permutations")}, stages);
  if (std::ssize(comparison.nodes) < rows.cols()) throw std::runtime_error(comparison.warnings.back());
  Estimate estimate;
  estimate.weights = matrix_of_pairs(-comparison.tests.p.log10(), rows.cols());
  estimate.adjacency =
      matrix_of_pairs((comparison.tests.q <= parameters.real("fdr")).cast<double>(), rows.cols());
  estimate.warnings = comparison.warnings;
  return estimate;
}

}  // namespace

Method compare_method() {
  return {.name = "compare",
          .help = "finds the pairs that differ between the earlier half of the groups and the later",
          .options = {real_option("fdr", 0.05, {0, 1, true}, "the greatest q of a pair that is reported"),
                      integer_option("permutations", ComparisonSettings().permutations, {100, 1e6},
                                     "how often the conditions are relabelled")},
          .fit = compare_halves,
          .cost =
              [](std::size_t nodes, const Parameters& parameters) {
                return Cost{0.01 + 3e-8 * parameters.real("permutations") * nodes * nodes,
                            2000.0 * nodes * nodes};
              },
          .reads = Reads::rows,
          .compares = true};
}

}  // namespace figlearn
