#include "sweep/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/catalogue.hpp"
#include "base/hash.hpp"

namespace figlearn {
namespace {

const std::string& label_or_name(const Choice& choice) {
  return choice.label.empty() ? choice.name : choice.label;
}

std::set<std::string> options_that_differ(const Choice& a, const Choice& b) {
  std::set<std::string> names;
  for (const auto& [name, value] : a.parameters) {
    if (b.parameters.has(name) && b.parameters.at(name) != value) names.insert(name);
  }
  return names;
}

}  // namespace

std::string axis_name(Axis axis) {
  return std::array{"graph", "filter", "method", "signals"}[axis];
}

std::map<std::string, Value> columns_of(Axis axis, const Choice& choice) {
  if (axis == signals_axis) return {choice.parameters.begin(), choice.parameters.end()};
  const std::string prefix = axis_name(axis) + ".";
  std::map<std::string, Value> columns{{axis_name(axis), choice.name}};
  if (!choice.label.empty()) columns.emplace(prefix + "label", choice.label);
  for (const auto& [name, value] : choice.parameters) {
    columns.emplace(axis == graph_axis && name == "nodes" ? name : prefix + name, value);
  }
  return columns;
}

std::string format_id(TrialId id) {
  return fmt::format("{:016x}", id);
}

bool Plan::holds(const Trial& trial) const {
  const auto is_on = [&](Axis axis) { return trial.choices[axis] < axes[axis].size(); };
  return trial.repeat < repeats && std::all_of(all_axes.begin(), all_axes.end(), is_on);
}

TrialId Plan::id(const Trial& trial) const {
  TrialId hash = 0;
  for (const Axis axis : all_axes) hash = combine(hash, choice(trial, axis).key);
  return combine(hash, trial.repeat);
}

Filter filter_of(const Choice& choice) {
  return {&find_named(filter_kinds(), choice.name, "filter"), choice.parameters};
}

TrialInputs make_inputs(const Plan& plan, const Trial& trial) {
  const Choice& source = plan.choice(trial, graph_axis);
  const Choice& filter_choice = plan.choice(trial, filter_axis);
  const Filter filter = filter_of(filter_choice);
  const auto loaded = plan.contents.find(source.key);
  return find_source(source.name)
      .draw({source.parameters, source.key, loaded == plan.contents.end() ? nullptr : &loaded->second,
             &filter, filter_choice.key, plan.choice(trial, signals_axis).parameters, trial.repeat});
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
      const bool is_hidden =
          axis == graph_axis && (name == "nodes" || (name == "checksum" && group.varying.contains("file")));
      if (is_hidden || !choice.parameters.has(name)) continue;
      text += fmt::format(" {}={}", name, to_text(choice.parameters.at(name)));
    }
    labels.push_back(std::move(text));
  }
  return labels;
}

std::string describe_trial(const Plan& plan, const Trial& trial) {
  const Choice& graph = plan.choice(trial, graph_axis);
  return fmt::format("{} on {}, {} nodes, {}, {} samples, repeat {}",
                     label_or_name(plan.choice(trial, method_axis)), label_or_name(graph),
                     graph.parameters.integer("nodes"), label_or_name(plan.choice(trial, filter_axis)),
                     plan.choice(trial, signals_axis).parameters.integer("samples"), trial.repeat);
}

}  // namespace figlearn
