#include "sweep/scoring.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "graph/communities.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

/// NaN unless the source is a block model whose nodes are all seen.
double nmi_with_blocks(const Choice& source, const Matrix& adjacency) {
  if (source.name != "sbm") return gap_value;
  const Parameters& model = source.parameters;
  const Partition blocks = sbm_blocks(model);
  if (blocks.back() == 0 || std::ssize(blocks) != adjacency.rows()) return gap_value;
  const Mixing mixing =
      model.real("p_in") < model.real("p_out") ? Mixing::disassortative : Mixing::assortative;
  return normalised_mutual_information(blocks, find_communities(adjacency, blocks.back() + 1, mixing));
}

double call_score(const host::Setting& setting, const Kept& graphs) {
  double score = 0;
  const host::Call call{
      score_role, nullptr, {}, 1, {&graphs.true_weights, &graphs.weights, &graphs.adjacency}};
  host::call_function(setting, call, [&](host::Returned& returned) {
    const auto value = returned.values.find("score");
    if (value == returned.values.end() || !std::holds_alternative<double>(value->second))
      throw std::runtime_error("the function did not return one number");
    score = std::get<double>(value->second);
  });
  return score;
}

}  // namespace

void complete_scores(const Plan& plan, const Kept& graphs, const std::function<void()>& tick,
                     Record& record) {
  record.structure = structure_implied_by(record.scores, graphs.true_weights.rows());
  record.structure.laplacian_error = laplacian_error(graphs.true_weights, graphs.weights, graphs.adjacency);
  record.structure.nmi = nmi_with_blocks(plan.choice(record.trial, graph_axis), graphs.adjacency);
  if (plan.scores.empty()) return;

  std::vector<std::string> warnings = split(record.warnings, '\n');
  std::erase_if(warnings,
                [](const std::string& line) { return line.empty() || line.starts_with(score_failure); });
  record.own_scores.resize(std::max(record.own_scores.size(), plan.scores.size()));
  for (std::size_t k = 0; k < plan.scores.size(); ++k) {
    if (record.own_scores[k]) continue;
    try {
      record.own_scores[k] = call_score(setting_of_trial(plan, plan.scores[k], record.trial, tick), graphs);
    } catch (const std::runtime_error& error) {
      warnings.push_back(
          as_stored_line(fmt::format("{}{}: {}", score_failure, plan.scores[k].label, error.what())));
    }
  }
  record.warnings = join(warnings, "\n");
}

}  // namespace figlearn
