#include "report/tuning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "report/fold_losses.hpp"
#include "report/method_grid.hpp"
#include "report/settings.hpp"

namespace figlearn {
namespace {

using TuningKind = TuningRequest::Kind;

/// One method's trials, at each of its settings, on the inputs that share a choice.
struct Tournament {
  std::size_t settings = 0;
  /// Input by input, and within each in the spec's order. Only the inputs that every setting has run.
  std::vector<const Row*> rows;

  std::size_t inputs() const { return rows.size() / settings; }
  const Trial& input(std::size_t k) const { return rows[k * settings]->trial; }
};

/// Numbers the keys in the order of their appearance. Returns how many differ.
template <typename KeyOf>
Index number_inputs(const Tournament& tournament, KeyOf key_of, Indices& numbers) {
  std::map<decltype(key_of(Trial())), Index> known;
  numbers.resize(tournament.inputs());
  for (std::size_t k = 0; k < numbers.size(); ++k)
    numbers[k] = known.try_emplace(key_of(tournament.input(k)), std::ssize(known)).first->second;
  return std::ssize(known);
}

class Tuner {
 public:
  Tuner(const TrialSet& trials, const TuningRequest& request)
      : trials_(trials), plan_(trials.plan()), request_(request), settings_(plan_) {
    if (!request.balance.empty()) balance_ = trials.factor(request.balance);
    std::vector<Factor> fixed_options;
    for (const std::string& column : request.per) {
      Factor factor = trials.factor(column);
      if (column != "method")
        (factor.axis == method_axis ? fixed_options : per_).push_back(std::move(factor));
    }
    find_grids(fixed_options);
  }

  Tuned run() && {
    SweepHeader header{plan_, trials_.results().header().provenance};
    header.plan.axes[method_axis].clear();
    for (const MethodGrid& grid : grids_) {
      Choice& method = header.plan.axes[method_axis].emplace_back(grid.as_choice());
      if (request_.labels_oracles && request_.kind == TuningKind::oracle && !grid.is_single())
        method.label += oracle_suffix;
    }
    tuned_.results.adopt(std::move(header));
    for (auto& [key, rows] : rows_by_choice()) choose_for(key.front(), tournament_of(std::move(rows)));
    write_notes();
    return std::move(tuned_);
  }

 private:
  void find_grids(const std::vector<Factor>& fixed_options) {
    const std::vector<std::string> names = method_names(plan_);
    std::map<std::pair<std::string, std::vector<std::uint32_t>>, std::uint32_t> places;
    std::vector<std::set<std::uint32_t>> members;
    grid_of_.resize(names.size());
    for (std::uint32_t k = 0; k < names.size(); ++k) {
      if (!trials_.uses(method_axis, k)) continue;
      std::vector<std::uint32_t> levels(fixed_options.size());
      std::ranges::transform(fixed_options, levels.begin(),
                             [k](const Factor& option) { return option.level_of_choice[k]; });
      grid_of_[k] = places.try_emplace({names[k], levels}, places.size()).first->second;
      members.resize(places.size());
      members[grid_of_[k]].insert(k);
    }
    for (const auto& settings : members) grids_.emplace_back(plan_, names[*settings.begin()], settings);
  }

  /// A key starts with the method's grid.
  std::map<std::vector<std::uint32_t>, std::vector<const Row*>> rows_by_choice() const {
    std::map<std::vector<std::uint32_t>, std::vector<const Row*>> parts;
    std::vector<std::uint32_t> key;
    for (const Row* row : trials_.rows()) {
      key = {grid_of_[row->trial.choices[method_axis]],
             is_dataset(plan_.choice(row->trial, graph_axis)) ? 1U : 0U};
      for (const Factor& factor : per_) key.push_back(factor.level(row->trial));
      parts[key].push_back(row);
    }
    return parts;
  }

  Tournament tournament_of(std::vector<const Row*> rows) {
    const auto setting_of = [](const Row* row) { return row->trial.choices[method_axis]; };
    std::set<std::uint32_t> settings;
    for (const Row* row : rows) settings.insert(setting_of(row));
    Tournament tournament{settings.size(), {}};
    if (settings.size() == 1) return {1, std::move(rows)};
    for_each_input(std::move(rows), [&](std::span<const Row* const> input) {
      if (input.size() < settings.size()) {
        ++incomplete_inputs_[grids_[grid_of_[setting_of(input.front())]].name()];
        return;
      }
      std::ranges::sort(tournament.rows.insert(tournament.rows.end(), input.begin(), input.end()),
                        tournament.rows.end(), {}, setting_of);
    });
    return tournament;
  }

  /// Returns their number, which is 1 for an oracle.
  Index find_folds(const MethodGrid& grid, const Tournament& tournament, Indices& folds) {
    const auto source = [this](const Trial& trial) -> const Choice& {
      return plan_.choice(trial, graph_axis);
    };
    const auto tries = [&](const char* what, auto key_of) {
      const bool has_several = number_inputs(tournament, key_of, folds) > 1;
      if (has_several) held_out_.insert(what);
      return has_several;
    };
    const bool of_datasets = is_dataset(source(tournament.input(0)));
    const bool has_folds =
        request_.kind != TuningKind::oracle &&
        (of_datasets ? tries("group of data sets",
                             [&](const Trial& trial) { return source(trial).parameters.word("group"); }) ||
                           tries("data set of a single group",
                                 [&](const Trial& trial) { return contents_id(source(trial)); })
                     : tries("repeat", [](const Trial& trial) { return trial.repeat; }));
    if (has_folds) return std::ranges::max(folds) + 1;
    if (request_.kind == TuningKind::held_out) {
      throw InputError(fmt::format(
          "--tune held-out: {} has only one {}{}, so nothing is left to choose its setting on; add more, "
          "leave it out with --only, or use --tune oracle",
          grid.name(), of_datasets ? "data set" : "repeat", per_.empty() ? "" : " for some value of --per"));
    }
    has_oracles_ = true;
    folds.assign(tournament.inputs(), 0);
    return 1;
  }

  /// As in the table's means.
  Array weights_of(const Tournament& tournament) const {
    Array weights(tournament.inputs());
    for (Index k = 0; k < weights.size(); ++k) weights[k] = trials_.weight(tournament.input(k));
    if (!balance_) return weights;
    std::map<std::uint32_t, std::map<Setting, double>> totals;
    for (Index k = 0; k < weights.size(); ++k)
      totals[balance_->level(tournament.input(k))][settings_.of(tournament.input(k))] += weights[k];
    for (Index k = 0; k < weights.size(); ++k) {
      const auto& level = totals.at(balance_->level(tournament.input(k)));
      weights[k] /= level.at(settings_.of(tournament.input(k))) * static_cast<double>(level.size());
    }
    return weights;
  }

  FoldLosses losses_of(const MethodGrid& grid, const Tournament& tournament, const Indices& folds,
                       Index count) {
    const Measure& measure = request_.measure;
    const auto has_score = [&](const Row* row) { return !row->failed() && !measure.is_lacking(*row); };
    if (std::ranges::none_of(tournament.rows, has_score) &&
        !std::ranges::all_of(tournament.rows, &Row::failed))
      throw InputError(
          fmt::format("{} cannot be tuned by {} on trials that have none; choose others with --only, or "
                      "another score with --tune-by",
                      grid.name(), measure.name));
    const Array weights = weights_of(tournament);
    FoldLosses losses(count, tournament.settings);
    for (std::size_t k = 0; k < tournament.rows.size(); ++k) {
      const Row* row = tournament.rows[k];
      const Index input = k / tournament.settings;
      if (!has_score(row)) ++unscored_;
      const double score = has_score(row) ? measure.of(*row) : measure.worst.value_or(0);
      losses.add(folds[input], k % tournament.settings, measure.loss_sign() * score, weights[input]);
    }
    return losses;
  }

  /// For each input, its setting's place in the tournament.
  Indices winners_of(const MethodGrid& grid, const Tournament& tournament, bool& is_oracles) {
    Indices folds(tournament.inputs());
    if (tournament.settings == 1 || folds.empty()) return folds;
    const Index count = find_folds(grid, tournament, folds);
    is_oracles = count == 1;
    const FoldLosses losses = losses_of(grid, tournament, folds, count);
    const Indices best = is_oracles ? Indices{losses.best()} : losses.best_without_each();
    if (losses.has_close_rival()) close_calls_.insert(grid.name());
    for (Index& fold : folds) fold = best[fold];
    return folds;
  }

  void choose_for(std::uint32_t method, const Tournament& tournament) {
    const MethodGrid& grid = grids_[method];
    const Results& all = trials_.results();
    bool is_oracles = false;
    const Indices winners = winners_of(grid, tournament, is_oracles);
    const bool is_unfair = is_oracles && request_.kind == TuningKind::fairest;
    std::map<Index, std::string> texts;
    for (std::size_t k = 0; k < winners.size(); ++k) {
      const Row& row = *tournament.rows[k * tournament.settings + winners[k]];
      const auto [text, is_new] = texts.try_emplace(winners[k]);
      if (is_new) {
        const Choice& setting = plan_.choice(row.trial, method_axis);
        text->second = grid.describe(setting) + (is_unfair ? oracle_suffix : "");
        for (std::string& edge : grid.edges_of(setting)) edges_[grid.name()].insert(std::move(edge));
      }
      Record record = all.record(row);
      record.trial.choices[method_axis] = method;
      tuned_.results.add(record, all.kept(row.id), text->second);
    }
  }

  void write_notes() {
    const std::string best = fmt::format("the setting with the best mean {}", request_.measure.title);
    const std::string apart = per_.empty() ? "" : ", for each " + join(names_of(per_), " and ") + " apart";
    for (const std::string& what : held_out_)
      tuned_.notes.push_back(
          fmt::format("Held-out tuning: each {} is scored at {} on the others{}.", what, best, apart));
    if (has_oracles_) {
      tuned_.notes.push_back(fmt::format(
          "Oracle tuning{}: a method is shown at {} on these very trials{}, which flatters it.",
          request_.kind == TuningKind::fairest ? ", where there is only one repeat or data set" : "", best,
          apart));
    }
    if (tuned_.notes.empty())
      tuned_.notes.emplace_back("No method has a choice of settings here, so nothing is tuned.");
    if (!close_calls_.empty()) {
      tuned_.doubt = fmt::format(
          "For {}, the trials do not single out one setting. Intervals and tests take the choice as given, "
          "so they may be too sure.",
          join({close_calls_.begin(), close_calls_.end()}));
    }
    if (unscored_ > 0) {
      tuned_.warnings.push_back(fmt::format("In choosing, {} that failed or had no {} counted as the worst.",
                                            counted(unscored_, "trial"), request_.measure.title));
    }
    for (const auto& [name, count] : incomplete_inputs_) {
      tuned_.warnings.push_back(fmt::format("Left out of {}: {} on which some of its settings have not run.",
                                            name, counted(count, "input")));
    }
    for (const auto& [name, edges] : edges_) {
      tuned_.warnings.push_back(
          fmt::format("{} is tuned to the edge of its grid ({}), so a wider grid may do better.", name,
                      join({edges.begin(), edges.end()}, "; ")));
    }
  }

  const TrialSet& trials_;
  const Plan& plan_;
  const TuningRequest& request_;
  Settings settings_;
  std::optional<Factor> balance_;
  std::vector<Factor> per_;
  std::vector<MethodGrid> grids_;
  /// For each choice on the method axis.
  std::vector<std::uint32_t> grid_of_;
  Tuned tuned_;

  // For the notes.
  std::set<std::string> held_out_;
  bool has_oracles_ = false;
  std::set<std::string> close_calls_;
  std::size_t unscored_ = 0;
  std::map<std::string, std::size_t> incomplete_inputs_;
  std::map<std::string, std::set<std::string>> edges_;
};

}  // namespace

TuningKind tuning_called(const std::string& name) {
  if (name == "held-out" || name == "oracle")
    return name == "oracle" ? TuningKind::oracle : TuningKind::held_out;
  throw InputError(fmt::format("--tune has no \"{}\"; {}", name, suggest(name, {"held-out", "oracle"})));
}

std::vector<std::string> method_names(const Plan& plan) {
  const std::vector<Choice>& methods = plan.axes[method_axis];
  std::vector<std::string> names(methods.size());
  std::ranges::transform(methods, names.begin(), [](const Choice& method) {
    return method.label.empty() ? family_name(method) : method.label;
  });
  const auto tell_apart = [&](auto mark_of) {
    std::map<std::string, std::set<std::string>> marks;
    for (std::size_t k = 0; k < names.size(); ++k) marks[names[k]].insert(mark_of(methods[k]));
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (marks.at(names[k]).size() > 1) names[k] += mark_of(methods[k]);
    }
  };
  tell_apart([](const Choice& method) { return ' ' + method.name; });
  tell_apart([](const Choice& method) { return " (code " + summary_of(method.code) + ')'; });
  return names;
}

bool has_grid(const TrialSet& trials) {
  const std::vector<std::string> names = method_names(trials.plan());
  std::set<std::string> seen;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (trials.uses(method_axis, k) && !seen.insert(names[k]).second) return true;
  }
  return false;
}

Tuned tune(const TrialSet& trials, const TuningRequest& request) {
  if (!request.measure.worst)
    throw InputError(request.measure.name +
                     " does not say which setting is better, so nothing can be tuned by it");
  return Tuner(trials, request).run();
}

}  // namespace figlearn
