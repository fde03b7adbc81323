#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/parameters.hpp"
#include "source/source.hpp"
#include "sweep/code.hpp"

namespace figlearn {

/// A trial is a choice on each of these, and a repeat. `graph` holds the sources, data sets among them.
/// `signals` is the spec's top level: samples, noise, seed and so on.
enum Axis : std::size_t { graph_axis, filter_axis, method_axis, signals_axis };
inline constexpr std::array all_axes{graph_axis, filter_axis, method_axis, signals_axis};
inline constexpr std::array axes_with_code{graph_axis, method_axis};

/// "graph", "filter", "method" or "signals"
std::string axis_name(Axis axis);

/// What a spec grants each trial of a method or a generator.
struct Resources {
  /// 0 is as many as a rank has.
  std::size_t threads = 0;
  /// Below 0, it sees whatever its rank sees.
  int gpus = -1;
  double memory = unbounded;
  /// 0 is the plan's limit.
  double seconds = 0;
};

/// One point on an axis: a graph model, a filter or a method, with a value for each of its options.
struct Choice {
  std::string name;
  /// The user's own name for it, or empty. It has no part in the key.
  std::string label;
  Parameters parameters;
  /// A hash of the name and of the options that are not at their defaults, so that a release may add options.
  std::uint64_t key = 0;
  /// Of a method or a generator. Like the following, it has no part in the key.
  Code code = {};

  // These are needed to run trials, and are not stored with their results.
  Resources resources = {};
  host::Function function = {};
  /// Of its table in the spec.
  std::size_t line = 0;
  /// Of a source past `max_nodes`: about how many its graph has.
  double edges = 0;

  /// A source that takes no filter has a choice without a name on that axis.
  bool is_blank() const { return name.empty(); }
};

/// The name of a data set's choices on the signals axis.
constexpr const char* recorded_name = "recorded";

/// Whether this choice on the graph axis is a data set. Readers of results can tell without its source.
inline bool is_dataset(const Choice& source) {
  return source.name == "dataset";
}

/// Whether a source has too many nodes for any n × n matrix. Its trials hold lists of pairs.
bool is_past_dense_limit(const Choice& source);

inline bool is_function(const Choice& choice) {
  return choice.name == "function";
}

inline bool is_own_code(const Choice& choice) {
  return is_function(choice) || choice.name == "command";
}

/// The checksum of what the choice's source loaded, or 0.
std::uint64_t contents_id(const Choice& source);

/// The choice as columns of the results: "graph", "nodes", "graph.p_in" and so on.
std::map<std::string, Value> columns_of(Axis axis, const Choice& choice);

using TrialId = std::uint64_t;

/// The keys of a trial's choices.
using SettingKeys = std::array<std::uint64_t, all_axes.size()>;

TrialId trial_id(const SettingKeys& keys, std::uint32_t repeat);

/// The same for all the methods that share their inputs: a graph, a filter and signals.
inline std::uint64_t inputs_id(SettingKeys keys) {
  keys[method_axis] = 0;
  return trial_id(keys, 0);
}

/// Sixteen hexadecimal digits.
std::string format_id(TrialId id);

/// A place in a plan.
struct Trial {
  /// For each axis, an index into the plan's choices.
  std::array<std::uint32_t, all_axes.size()> choices{};
  std::uint32_t repeat = 0;

  bool operator==(const Trial&) const = default;
};

/// What a source is combined with, beside the methods.
struct Scope {
  std::vector<std::uint32_t> filters;
  std::vector<std::uint32_t> signals;
  std::uint32_t repeats = 0;
};

/// Repeats a simulated setting in rounds, until every method's mean score is known well enough.
struct StoppingRule {
  std::uint32_t least = 0;
  std::uint32_t most = 0;
  /// Half the width of the 95% interval.
  double within = 0;
  std::string score;

  /// The repeats that stand once the round after those is done: a quarter more.
  static std::uint32_t after(std::uint32_t repeats) { return repeats + (repeats + 3) / 4; }
};

/// A spec with its lists expanded. No axis holds a key twice.
struct Plan {
  std::array<std::vector<Choice>, all_axes.size()> axes;
  /// The most that any source has.
  std::uint32_t repeats = 0;
  /// The user's own. Each is a function whose label names its column, with the parameter `higher_is_better`.
  std::vector<Choice> scores;
  /// With it, a simulation's repeats are its `most`.
  std::optional<StoppingRule> stopping;

  // These are needed to run trials, and are not stored with their results.
  /// The repeats below this keep their graphs, filters and losses.
  std::uint32_t kept_repeats = 0;
  double trial_time_limit = unbounded;
  /// The spec's, in which its files lie and its commands run.
  std::string folder;
  /// The folder for what users' code prints, or empty.
  std::string logs;
  /// Whether trials go on when a file of their code changes.
  bool accepts_edits = false;
  /// Users' code has the terminal, and no limits.
  bool is_in_foreground = false;

  // These are the master's alone.
  std::vector<Scope> scopes;
  /// For each choice on the graph axis.
  std::vector<std::uint32_t> scope_indices;
  /// Sentences for the user on what the spec asked in vain.
  std::vector<std::string> notes;

  const Scope& scope_of(std::size_t source) const { return scopes[scope_indices[source]]; }
  /// A plan that was stored knows only the most repeats of any source.
  std::uint32_t repeats_of(std::size_t source) const {
    return scopes.empty() ? repeats : scope_of(source).repeats;
  }
  const Choice& choice(const Trial& trial, Axis axis) const { return axes[axis][trial.choices[axis]]; }
  bool holds(const Trial& trial) const;
  SettingKeys keys(const Trial& trial) const;
  /// A function of the trial's own parameters alone.
  TrialId id(const Trial& trial) const { return trial_id(keys(trial), trial.repeat); }
  /// Those that are not hidden.
  Index scored_nodes(const Trial& trial) const;
};

Filter filter_of(const Choice& choice);

/// For a method, a generator or a score, with no seed and no log. `devices` are those of its batch.
host::Setting setting_for(const Plan& plan, const Choice& choice, const std::string& devices = {});

/// Likewise, and for a user's code with the trial's seed and log.
host::Setting setting_of_trial(const Plan& plan, const Choice& choice, const Trial& trial,
                               std::function<void()> tick, const std::string& devices = {});

/// From the trial's source, which needs `contents` if it loads files. `setting` is for a user's generator.
TrialInputs make_inputs(const Plan& plan, const Trial& trial, const Contents* contents = nullptr,
                        std::optional<host::Setting> setting = {});

/// For each choice on the axis, its label or name, then the options that tell it from its namesakes:
/// "highpass scale=0.1". The graphs' sizes are left out, as they have a column of their own.
std::vector<std::string> distinct_labels(const Plan& plan, Axis axis);

/// "figlearn on sbm, 30 nodes, heat, 500 samples, repeat 3"
std::string describe_trial(const Plan& plan, const Trial& trial);

}  // namespace figlearn
