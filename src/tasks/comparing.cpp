#include "tasks/comparing.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "data/csv_text.hpp"
#include "graph/changes.hpp"

namespace figlearn {
namespace {

Facts facts_of_comparison(const Study& study, const Comparison& comparison, const CompareRequest& request) {
  Facts facts = facts_of_reading(study.info, (!study.rows.array().isNaN().rowwise().all()).count());
  if (!comparison.covariates.empty()) facts.push_back({"adjusted", "for " + comparison.covariates});
  for (const std::string& finding : comparison.findings) facts.push_back({"found", finding});
  const auto side = [&](std::size_t k) {
    return fmt::format("{} ({})", comparison.conditions[k], counted(comparison.units[k], comparison.unit));
  };
  const PermutationTests& tests = comparison.tests;
  facts.push_back({"compared", fmt::format("{} less {}, by {} permutations of the {}s", side(1), side(0),
                                           request.permutations, comparison.unit)});
  facts.push_back({"graph", fmt::format("p = {:.2g} for the whole graph of {}", tests.p_of_all,
                                        counted(comparison.nodes.size(), "node"))});
  facts.push_back({"differ", fmt::format("{} of {} at q = {:g}", (tests.q <= request.fdr).count(),
                                         counted(tests.q.size(), "pair"), request.fdr)});
  return facts;
}

}  // namespace

Compared compare_study(const Study& study, const CompareRequest& request, StageMonitor& monitor) {
  constexpr std::size_t fewest_permutations = 99;
  constexpr std::size_t most_permutations = 10'000'000;
  if (request.permutations < fewest_permutations || request.permutations > most_permutations) {
    throw InputError(fmt::format("--permutations must be {} to {}, not {}", fewest_permutations,
                                 most_permutations, request.permutations));
  }
  if (!(request.fdr > 0 && request.fdr < 1))
    throw InputError(fmt::format("--fdr must lie between 0 and 1, such as 0.05 for 5%, not {}", request.fdr));
  Comparison comparison =
      compare_conditions(study, {request.permutations, request.seed, order_named(request.order)}, monitor);
  comparison.warnings.insert(comparison.warnings.begin(), study.warnings.begin(), study.warnings.end());
  Facts facts = facts_of_comparison(study, comparison, request);
  return {std::move(comparison), std::move(facts)};
}

void write_differences(OutputFile& output, const Comparison& comparison) {
  const auto& [differences, p, q, p_of_all] = comparison.tests;
  const std::vector<std::string>& nodes = comparison.nodes;
  const std::vector<NodePair> pairs = pairs_where(Flags::Ones(p.size()), std::ssize(nodes));
  output.write("source,target,difference,p,q\n");
  for (const Index k : comparison.ranking()) {
    output.write(fmt::format("{},{},{:.6g},{:.9g},{:.9g}\n", csv_text(nodes[pairs[k].first]),
                             csv_text(nodes[pairs[k].second]), differences[k], p[k], q[k]));
  }
}

}  // namespace figlearn
