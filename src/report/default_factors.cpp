#include "report/default_factors.hpp"

#include <algorithm>
#include <map>

namespace figlearn {
namespace {

/// Whether the factors are on one axis, and the levels of the `fine` ones together settle that of `coarse`.
bool lies_within(const std::vector<Factor>& fine, const Factor& coarse) {
  if (std::ranges::any_of(fine, [&](const Factor& factor) { return factor.axis != coarse.axis; }))
    return false;
  std::map<std::vector<std::uint32_t>, std::uint32_t> homes;
  for (std::size_t k = 0; k < coarse.level_of_choice.size(); ++k) {
    std::vector<std::uint32_t> levels(fine.size());
    std::ranges::transform(fine, levels.begin(),
                           [&](const Factor& factor) { return factor.level_of_choice[k]; });
    const std::uint32_t home = coarse.level_of_choice[k];
    if (homes.try_emplace(levels, home).first->second != home) return false;
  }
  return true;
}

/// The path, and the options that make several data sets of one file.
std::vector<Factor> dataset_factors(const TrialSet& trials, const std::vector<Factor>& taken) {
  const TrialSet datasets =
      trials.where([&](const Row& row) { return is_dataset(trials.plan().choice(row.trial, graph_axis)); });
  const Factor paths = datasets.factor("dataset");
  std::vector<Factor> factors{trials.factor("dataset")};
  // Without a line for each file, rows that differ only between files would split what is to be averaged.
  const bool lists_files =
      std::ranges::none_of(taken, [&](const Factor& other) { return lies_within({factors[0]}, other); });
  for (const ParameterColumn& column : trials.columns()) {
    const std::string& name = column.name;
    const bool follows_others = name == "dataset.checksum" || name == "dataset.length" ||
                                name == "dataset.label" || name == "dataset.group";
    if (!name.starts_with("dataset.") || follows_others) continue;
    const Factor option = datasets.factor(name);
    if (name == "dataset.rows" && lists_files ? option.levels.size() > 1 : !lies_within({paths}, option))
      factors.push_back(trials.factor(name));
  }
  return factors;
}

}  // namespace

std::vector<Factor> default_factors(const TrialSet& trials, const std::vector<Factor>& taken) {
  std::vector<Factor> factors;
  if (trials.has_datasets()) factors = dataset_factors(trials, taken);
  const auto is_filter = [](const Choice& choice) { return !choice.is_blank(); };
  if (trials.rows().empty() || trials.uses_any(filter_axis, is_filter))
    factors.push_back(trials.factor("filter"));
  if (trials.has_labels(signals_axis)) factors.push_back(trials.factor("signals"));
  factors.push_back(trials.factor("method"));

  for (const Factor& other : taken) {
    const auto gives_way = [&](const Factor& factor) {
      return factor.name == other.name || (factor.axis == graph_axis && lies_within({factor}, other));
    };
    std::erase_if(factors, gives_way);
    // With one of its options elsewhere, a choice goes by its plain name, unless that would pool it with
    // another.
    for (Factor& factor : factors) {
      const Axis axis = factor.axis.value_or(graph_axis);
      if (axis == graph_axis || axis != other.axis) continue;
      Factor plain = axis == signals_axis ? trials.factor("signals.label") : trials.families(axis);
      if (plain.name == other.name || lies_within({plain, other}, factor)) factor = std::move(plain);
    }
    std::erase_if(factors, gives_way);
  }
  return factors;
}

}  // namespace figlearn
