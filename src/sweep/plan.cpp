#include "sweep/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/catalogue.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"
#include "linalg/runtime.hpp"
#include "source/breaks.hpp"

namespace figlearn {
namespace {

const std::string& label_or_name(const Choice& choice) {
  return choice.label.empty() ? choice.name : choice.label;
}

std::set<std::string> options_that_differ(const Choice& a, const Choice& b) {
  std::set<std::string> names;
  for (const auto& [name, value] : a.parameters) {
    if (!b.parameters.has(name) || b.parameters.at(name) != value) names.insert(name);
  }
  for (const auto& parameter : b.parameters) {
    if (!a.parameters.has(parameter.first)) names.insert(parameter.first);
  }
  return names;
}

/// A size has a column of its own, and a file's name says more than its checksum.
bool tells_sources_apart(const Choice& source, const std::string& option,
                         const std::set<std::string>& varying) {
  if (option == "checksum") return !varying.contains("file") && !varying.contains("path");
  return option != "nodes" && !(is_dataset(source) && (option == "group" || option == "length"));
}

}  // namespace

std::string axis_name(Axis axis) {
  return std::array{"graph", "filter", "method", "signals"}[axis];
}

bool is_past_dense_limit(const Choice& source) {
  return source.parameters.integer("nodes") > max_nodes;
}

std::uint64_t contents_id(const Choice& source) {
  return source.parameters.has("checksum") ? whole_number(source.parameters.word("checksum"), 16).value_or(0)
                                           : 0;
}

std::map<std::string, Value> columns_of(Axis axis, const Choice& choice) {
  const bool of_dataset = axis == graph_axis && is_dataset(choice);
  const std::string prefix = (of_dataset ? choice.name : axis_name(axis)) + ".";
  std::map<std::string, Value> columns;
  if (axis != signals_axis) columns.emplace(axis_name(axis), choice.name);
  if (!choice.label.empty()) columns.emplace(prefix + "label", choice.label);
  for (const auto& [name, value] : choice.parameters) {
    const bool is_bare = axis == signals_axis || (axis == graph_axis && name == "nodes");
    columns.emplace(of_dataset && name == "path" ? choice.name : is_bare ? name : prefix + name, value);
  }
  return columns;
}

TrialId trial_id(const SettingKeys& keys, std::uint32_t repeat) {
  TrialId hash = 0;
  for (const std::uint64_t key : keys) hash = combine(hash, key);
  return combine(hash, repeat);
}

std::string format_id(TrialId id) {
  return fmt::format("{:016x}", id);
}

bool Plan::holds(const Trial& trial) const {
  const auto is_on = [&](Axis axis) { return trial.choices[axis] < axes[axis].size(); };
  return trial.repeat < repeats && std::all_of(all_axes.begin(), all_axes.end(), is_on);
}

SettingKeys Plan::keys(const Trial& trial) const {
  SettingKeys keys{};
  for (const Axis axis : all_axes) keys[axis] = choice(trial, axis).key;
  return keys;
}

Index Plan::scored_nodes(const Trial& trial) const {
  const Index nodes = choice(trial, graph_axis).parameters.integer("nodes");
  const Parameters& signals = choice(trial, signals_axis).parameters;
  return signals.has("hidden") ? count_visible(nodes, signals.real("hidden")) : nodes;
}

Filter filter_of(const Choice& choice) {
  return {&find_named(filter_kinds(), choice.name, "filter"), choice.parameters};
}

host::Setting setting_for(const Plan& plan, const Choice& choice, const std::string& devices) {
  const Resources& granted = choice.resources;
  host::Setting setting{{}, choice.function};
  // Built-in trials may be so short that this would count.
  if (is_own_code(choice))
    setting.folder = std::filesystem::absolute(plan.folder.empty() ? "." : plan.folder);
  setting.threads = granted.threads > 0 ? granted.threads : thread_count();
  if (granted.gpus >= 0) setting.devices = devices;
  setting.is_in_foreground = plan.is_in_foreground;
  if (plan.is_in_foreground) return setting;
  setting.most_seconds = granted.seconds > 0 ? granted.seconds : plan.trial_time_limit;
  setting.most_memory = granted.memory;
  return setting;
}

host::Setting setting_of_trial(const Plan& plan, const Choice& choice, const Trial& trial,
                               std::function<void()> tick, const std::string& devices) {
  host::Setting setting = setting_for(plan, choice, devices);
  if (!is_own_code(choice)) return setting;
  setting.seed = host::seed_for(plan.id({trial.choices, 0}), trial.repeat);
  if (!plan.logs.empty())
    setting.log = std::filesystem::path(plan.logs) / (format_id(plan.id(trial)) + ".log");
  setting.tick = std::move(tick);
  return setting;
}

TrialInputs make_inputs(const Plan& plan, const Trial& trial, const Contents* contents,
                        std::optional<host::Setting> setting) {
  const Choice& source = plan.choice(trial, graph_axis);
  if (!setting) setting.emplace(setting_for(plan, source));
  const Choice& filter_choice = plan.choice(trial, filter_axis);
  const Filter filter = filter_choice.is_blank() ? Filter() : filter_of(filter_choice);
  return find_source(source.name)
      .draw({source.parameters, source.key, contents, filter_choice.is_blank() ? nullptr : &filter,
             filter_choice.key, plan.choice(trial, signals_axis).parameters, trial.repeat, &*setting});
}

std::vector<std::string> distinct_labels(const Plan& plan, Axis axis) {
  struct Namesakes {
    std::map<std::string, const Choice*> first_of_name;
    std::set<std::string> varying;
  };
  std::map<std::string, Namesakes> groups;
  for (const Choice& choice : plan.axes[axis]) {
    Namesakes& group = groups[label_or_name(choice)];
    const Choice* first = group.first_of_name.emplace(choice.name, &choice).first->second;
    group.varying.merge(options_that_differ(choice, *first));
  }
  std::vector<std::string> labels;
  for (const Choice& choice : plan.axes[axis]) {
    std::string text = label_or_name(choice);
    const Namesakes& group = groups[text];
    if (group.first_of_name.size() > 1) text += " " + choice.name;
    for (const std::string& name : group.varying) {
      if (!choice.parameters.has(name) ||
          (axis == graph_axis && !tells_sources_apart(choice, name, group.varying)))
        continue;
      text += fmt::format(" {}={}", name, to_text(choice.parameters.at(name)));
    }
    labels.push_back(std::move(text));
  }
  return labels;
}

std::string describe_trial(const Plan& plan, const Trial& trial) {
  const Choice& graph = plan.choice(trial, graph_axis);
  const Choice& filter = plan.choice(trial, filter_axis);
  const Choice& signals = plan.choice(trial, signals_axis);
  return fmt::format(
      "{} on {}, {} nodes, {}{} samples, {}repeat {}", label_or_name(plan.choice(trial, method_axis)),
      is_dataset(graph) ? graph.parameters.word("path") : label_or_name(graph),
      graph.parameters.integer("nodes"), filter.is_blank() ? "" : label_or_name(filter) + ", ",
      signals.parameters.integer("samples"), signals.label.empty() ? "" : signals.label + ", ", trial.repeat);
}

}  // namespace figlearn
