#include "report/score_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace figlearn {
namespace {

constexpr std::size_t most_panels = 12;
constexpr std::size_t most_series = 16;
constexpr std::size_t most_levels = 40;
constexpr double sampled_trials = 2500;

Json level_names(const Factor& factor) {
  Json names = Json::array();
  for (std::size_t k = 0; k < factor.levels.size(); ++k) names.push_back(label_text(factor.text(k)));
  return names;
}

/// A Placed with the group's means. The group's first two factors are the panel and the series.
Json placed_means(const TrialGroup& group) {
  Json point{{"panel", group.levels[0]},
             {"series", group.is_chance ? -1 : static_cast<int>(group.levels[1])},
             {"trials", group.trials}};
  for (const RunningMean& mean : group.means) point["means"].push_back(rounded(mean.mean()));
  return point;
}

Json percentiles_of(const std::vector<const Row*>& rows, const Measure& measure) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const Row* row : rows) {
    if (std::isfinite(measure.of(*row))) values.push_back(measure.of(*row));
  }
  Json percentiles = Json::array();
  for (const double share : {0.05, 0.25, 0.5, 0.75, 0.95})
    percentiles.push_back(rounded(quantile(values, share)));
  return percentiles;
}

/// Drops the choices that fail the test, and the levels that no choice is left in.
template <typename Test>
Factor restricted(const Factor& factor, Test keeps_choice) {
  Factor result{factor.name, factor.axis, {}, {}, factor.level_of_choice, factor.blank};
  std::map<std::uint32_t, std::uint32_t> new_level;
  for (std::size_t choice = 0; choice < result.level_of_choice.size(); ++choice) {
    std::uint32_t& level = result.level_of_choice[choice];
    if (level != Factor::left_out && !keeps_choice(choice)) level = Factor::left_out;
    if (level != Factor::left_out) new_level[level] = 0;
  }
  for (auto& [old_level, level] : new_level) {
    level = static_cast<std::uint32_t>(result.levels.size());
    result.levels.push_back(factor.levels[old_level]);
    if (!factor.numbers.empty()) result.numbers.push_back(factor.numbers[old_level]);
  }
  for (std::uint32_t& level : result.level_of_choice) {
    if (level != Factor::left_out) level = new_level[level];
  }
  return result;
}

/// Joins neighbouring numbers into `count` levels, each at the mean of its numbers.
Factor binned(const Factor& factor, std::size_t count) {
  const auto bin_of = [&](std::size_t level) { return level * count / factor.levels.size(); };
  std::vector<RunningMean> bins(count);
  for (std::size_t level = 0; level < factor.levels.size(); ++level)
    bins[bin_of(level)].add(factor.numbers[level]);
  Factor result{factor.name, factor.axis, std::vector<std::string>(count), {}, factor.level_of_choice};
  for (const RunningMean& bin : bins) result.numbers.push_back(rounded(bin.mean(), 6));
  for (std::uint32_t& level : result.level_of_choice) {
    if (level != Factor::left_out) level = static_cast<std::uint32_t>(bin_of(level));
  }
  return result;
}

/// An option varies only among choices of one name: the scales of two kinds of filter are unrelated. So it is
/// with one data set, and with the signals of one label, where 0 would else pool all the other breaks.
Factor where_it_varies(const TrialSet& trials, const ParameterColumn& column) {
  const Factor factor = trials.factor(column.name);
  const auto family = [&](std::size_t place) -> std::string {
    const Choice& choice = trials.plan().axes[column.axis][place];
    if (column.axis == graph_axis && is_dataset(choice)) return format_id(contents_id(choice));
    if (column.axis == signals_axis && column.name != "samples") return choice.label;
    return column.name == "nodes" ? "" : family_name(choice);
  };
  std::map<std::string, std::set<std::uint32_t>> levels;
  for (std::size_t choice = 0; choice < column.values.size(); ++choice) {
    const std::uint32_t level = factor.level_of_choice[choice];
    if (level != Factor::left_out && column.values[choice]) levels[family(choice)].insert(level);
  }
  return restricted(
      factor, [&](std::size_t choice) { return column.values[choice] && levels[family(choice)].size() > 1; });
}

/// The kinds of graph and of signals, or the groups of data sets.
std::vector<Factor> varying_kinds(const TrialSet& trials) {
  std::vector<Factor> factors;
  if (trials.has_datasets()) {
    if (auto groups = dataset_groups(trials)) factors.push_back(std::move(*groups));
    return factors;
  }
  const Factor models = trials.factor(plain_name_column(graph_axis));
  const Factor graphs = trials.factor("graph");
  const Factor& named = graphs.levels.size() <= most_series ? graphs : models;
  if (models.levels.size() > 1 || (trials.has_labels(graph_axis) && named.levels.size() > 1))
    factors.push_back(named);
  if (trials.has_labels(signals_axis)) {
    Factor labels = trials.factor("signals.label");
    labels.name = "signals";
    labels.blank = "no label";
    if (labels.levels.size() > 1) factors.push_back(std::move(labels));
  }
  return factors;
}

std::vector<Factor> varying_parameters(const TrialSet& trials) {
  std::vector<Factor> factors = varying_kinds(trials);
  const bool are_recorded = trials.has_datasets();
  for (const ParameterColumn& column : trials.columns()) {
    const bool is_name = column.name == axis_name(column.axis) || column.name.ends_with(".label");
    if (is_name || column.name == "graph.checksum" || column.name == "method.command" ||
        column.name.ends_with(".function"))
      continue;
    // Data sets differ in all else too, so their sizes make no trend.
    const bool is_chosen =
        column.axis == method_axis || column.name == "dataset.rows" || column.name == "dataset.scale";
    if (are_recorded && !is_chosen) continue;
    Factor factor = where_it_varies(trials, column);
    if (factor.levels.size() > 1) factors.push_back(std::move(factor));
  }
  // The sizes, which every sweep has, come before the options.
  std::stable_partition(factors.begin(), factors.end(),
                        [](const Factor& factor) { return factor.name.find('.') == std::string::npos; });
  return factors;
}

/// Whether each level of the one goes with exactly one level of the other.
bool move_together(const Factor& a, const Factor& b) {
  if (a.axis != b.axis || a.levels.size() != b.levels.size()) return false;
  std::set<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (std::size_t k = 0; k < a.level_of_choice.size(); ++k) {
    if ((a.level_of_choice[k] == Factor::left_out) != (b.level_of_choice[k] == Factor::left_out))
      return false;
    if (a.level_of_choice[k] != Factor::left_out) pairs.emplace(a.level_of_choice[k], b.level_of_choice[k]);
  }
  return pairs.size() == a.levels.size();
}

/// A filter's or a method's own option must not also tell the panels or the series apart.
Facets facets_for(const TrialSet& trials, Facets facets, const Factor& parameter) {
  const Axis axis = parameter.axis.value_or(signals_axis);
  if (axis != filter_axis && axis != method_axis) return facets;
  (axis == filter_axis ? facets.panels : facets.series) =
      restricted(trials.families(axis),
                 [&](std::size_t choice) { return parameter.level_of_choice[choice] != Factor::left_out; });
  return facets;
}

Json trend_data(const TrialSet& trials, const Facets& facets, Factor parameter,
                const std::vector<Measure>& measures, std::size_t points) {
  const std::size_t curves = facets.panels.levels.size() * (facets.series.levels.size() + 1);
  const std::size_t room = std::clamp<std::size_t>(points / curves, 2, most_levels);
  const std::size_t values = parameter.levels.size();
  std::string note = facets.note;
  if (facets.balance) note += "Each data set weighs equally, and intervals are over the data sets. ";
  if (values > room && parameter.numbers.empty()) {
    note += fmt::format("Only the first {} of its {} values are shown. ", room, count_text(values));
    parameter =
        restricted(parameter, [&](std::size_t choice) { return parameter.level_of_choice[choice] < room; });
  } else if (values > room) {
    note += fmt::format("Its {} values are pooled into {} ranges. ", count_text(values), room);
    parameter = binned(parameter, room);
  }

  Json trend{{"parameter", parameter.name},
             {"panels", level_names(facets.panels)},
             {"series", level_names(facets.series)},
             {"note", note},
             {"points", Json::array()}};
  trend["levels"] = parameter.numbers.empty() ? level_names(parameter) : Json(parameter.numbers);
  const bool with_chance = parameter.axis != method_axis;
  for (const TrialGroup& group : summarise(
           trials, {{facets.panels, facets.series, parameter}, measures, with_chance, {}, facets.balance})) {
    Json point = placed_means(group);
    point["level"] = group.levels[2];
    for (const RunningMean& mean : group.means) point["margins"].push_back(rounded(mean.margin(), 3));
    trend["points"].push_back(std::move(point));
  }
  return trend;
}

/// Each method that has the option, with its other options tuned.
Json option_trend_data(const Untuned& untuned, Facets facets, const Factor& option,
                       const std::vector<Measure>& measures, std::size_t points) {
  TuningRequest tuning = *untuned.tuning;
  tuning.per.push_back(option.name);
  const Tuned tuned =
      tune(untuned.trials.where([&](const Row& row) { return option.level(row.trial) != Factor::left_out; }),
           tuning);
  const TrialSet trials(tuned.results);
  if (trials.rows().empty()) return nullptr;
  facets.series = trials.factor("method.label");
  facets.note = "Any other options of a method are tuned for each value. ";
  return trend_data(trials, facets, trials.factor(option.name), measures, points);
}

}  // namespace

Facets choose_facets(const TrialSet& trials) {
  Facets facets{trials.factor("filter"), trials.factor("method"), ""};
  const auto pool_if_many = [&](Factor& factor, Axis axis, std::size_t most) {
    if (factor.levels.size() <= most) return;
    const Factor pooled = trials.families(axis);
    if (pooled.levels.size() == factor.levels.size()) return;
    facets.note += fmt::format("The {} {}s are pooled by name, whatever their options. ",
                               count_text(factor.levels.size()), factor.name);
    factor = pooled;
  };
  pool_if_many(facets.panels, filter_axis, most_panels);
  pool_if_many(facets.series, method_axis, most_series);
  facets.panels.blank = trials.has_datasets() ? "data sets" : "no filter";
  if (!trials.has_datasets()) return facets;
  // One file may hold several data sets.
  Factor datasets = trials.factor("dataset.checksum");
  datasets.name = "dataset";
  if (datasets.levels.size() > 1) facets.balance = std::move(datasets);
  return facets;
}

std::optional<Factor> dataset_groups(const TrialSet& trials) {
  if (!trials.has_datasets()) return std::nullopt;
  Factor groups = trials.factor("dataset.group");
  const std::size_t count = groups.levels.size();
  if (count < 2 || count >= trials.factor("dataset.checksum").levels.size()) return std::nullopt;
  return groups;
}

Json spread_data(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures) {
  Json spread{{"panels", level_names(facets.panels)},
              {"series", level_names(facets.series)},
              {"note", facets.note},
              {"groups", Json::array()},
              {"sample", Json::array()}};
  std::map<std::vector<std::uint32_t>, std::vector<const Row*>> rows_of_group;
  std::size_t finished = 0;
  // An id is a hash, so the small ones are a fair sample, and the same one each time.
  const double greatest_id = 0x1p64 * sampled_trials / static_cast<double>(trials.rows().size() + 1);
  for (const Row* row : trials.rows()) {
    if (row->failed()) continue;
    ++finished;
    const std::vector levels{facets.panels.level(row->trial), facets.series.level(row->trial)};
    rows_of_group[levels].push_back(row);
    if (static_cast<double>(row->id) > greatest_id) continue;
    Json dot{{"panel", levels[0]}, {"series", levels[1]}};
    for (const Measure& measure : measures) dot["scores"].push_back(rounded(measure.of(*row)));
    spread["sample"].push_back(std::move(dot));
  }
  spread["trials"] = finished;

  for (const TrialGroup& group : summarise(trials, {{facets.panels, facets.series}, measures, true, {}})) {
    Json box = placed_means(group);
    for (const Measure& measure : measures) {
      box["percentiles"].push_back(percentiles_of(rows_of_group[group.levels], measure));
    }
    spread["groups"].push_back(std::move(box));
  }
  return spread;
}

Json expectation_data(const TrialSet& trials, const Facets& facets) {
  const TrialSet expecting =
      trials.where([](const Row& row) { return !row.failed() && !std::isnan(row.expected_precision); });
  if (expecting.rows().empty()) return nullptr;
  // The series stay, so that a method has one colour in all plots.
  Facets own = facets;
  own.panels =
      restricted(facets.panels, [&](std::size_t choice) { return expecting.uses(filter_axis, choice); });
  return spread_data(expecting, own, find_measures({"expected_precision", "precision"}));
}

Json trends_data(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures,
                 std::size_t most_points, const Untuned& untuned) {
  const std::vector<Factor> parameters = varying_parameters(untuned.trials);
  Json trends = Json::array();
  for (const Factor& parameter : parameters) {
    const std::size_t points = most_points / parameters.size();
    if (untuned.tuning != nullptr && parameter.axis == method_axis) {
      if (Json trend = option_trend_data(untuned, facets, parameter, measures, points); !trend.is_null())
        trends.push_back(std::move(trend));
      continue;
    }
    Facets own = facets_for(trials, facets, parameter);
    for (const Factor& other : parameters) {
      if (&other == &parameter || !move_together(parameter, other)) continue;
      own.note += fmt::format("In this sweep {} changes along with it. ", other.name);
    }
    trends.push_back(trend_data(trials, own, parameter, measures, points));
  }
  return trends;
}

}  // namespace figlearn
