#include "model/study/group_filler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "stats/columns.hpp"

namespace figlearn {
namespace {

constexpr double fewest_values_for_units = 10;  // A round number.

/// From a group's own units to the model's, and back.
struct GroupUnits {
  Array means;
  /// Its deviations over the usual ones.
  Array gains;
  /// What is not known of the means.
  Array variances;
};

GroupUnits units_of_group(const GroupModel& groups, Index known, const Matrix& rows) {
  const Levels& levels = groups.levels;
  const Array usual = levels.usual_deviations();
  Array counts = known_marks(rows).colwise().sum();
  const Levels own = group_levels(rows, {indices_where(Flags::Ones(rows.rows()))});
  Array means = own.means.row(0);
  Array deviations = (counts >= fewest_values_for_units && column_deviations(rows) > 0)
                         .select(as_array(row_of(own.deviations, 0)), usual);
  if (known < levels.means.rows()) {
    const auto stored = as_array(row_of(levels.means, known));
    deviations = stored.isNaN().select(deviations, as_array(row_of(levels.deviations, known)));
    counts = stored.isNaN().select(counts, groups.rows[known]);
    means = stored.isNaN().select(means, stored);
  }
  return {
      means.isNaN().select(levels.usual_means(), means), deviations / usual,
      means.isNaN().select(column_deviations(levels.means).square(), deviations.square() / counts.max(1))};
}

/// The model's columns in a group's own levels and units.
Columns columns_of_group(Columns columns, const Array& usual_means, const GroupUnits& units) {
  const Indices& nodes = columns.nodes;
  columns.mean = units.means(nodes) + units.gains(nodes) * (columns.mean - usual_means(nodes));
  columns.scale *= units.gains(nodes);
  columns.constants = columns.constants.isNaN().select(columns.constants, units.means);
  return columns;
}

}  // namespace

FilledGroups fill_groups(const Model& model, const Observations& table, std::vector<std::string> names,
                         const FillOptions& options) {
  const GroupModel& groups = model.groups.value();
  const HeldTable held(table, std::numeric_limits<Index>::max());
  std::map<std::string, Indices> members;
  // A row of nothing but separators is skipped where the other rows have labels.
  if (names.size() > held.labels.size()) std::erase(names, "");
  if (names.size() > 1 && names.size() != held.labels.size())
    throw InputError(
        fmt::format("{}: has {} rows, and {} have a group", table.name, held.labels.size(), names.size()));
  for (Index t = 0; t < held.values.rows(); ++t)
    members[names.empty() ? "" : names[names.size() > 1 ? t : 0]].push_back(t);

  Model of_group = model;
  const Array usual_means = groups.levels.usual_means();
  FilledGroups filled{{}, std::vector<FilledRow>(held.labels.size())};
  std::vector<std::string> notes;
  std::size_t strangers = 0;
  for (const auto& member : members) {
    const Indices& places = member.second;
    const Index known = std::ranges::find(groups.names, member.first) - groups.names.begin();
    if (known == std::ssize(groups.names)) ++strangers;
    HeldTable own(held.values(places, Eigen::indexing::all), {});
    const GroupUnits units = units_of_group(groups, known, own.values);
    for (const Index t : places) own.labels.push_back(held.labels[t]);
    of_group.columns = columns_of_group(model.columns, usual_means, units);
    Observations observations = own.observations(table.name, table.columns);
    observations.is_headed_as_time = table.is_headed_as_time;
    FillPlan own_plan = plan_filling(of_group, observations, options);
    fill_table(of_group, own_plan, observations, [&](Index k, FilledRow row) {
      row.deviations = row.known.isNaN().select((row.deviations.square() + units.variances).sqrt(), 0);
      filled.rows[places[k]] = std::move(row);
    });
    for (const std::string& note : own_plan.notes) {
      if (std::ranges::count(notes, "in some groups, " + note) == 0)
        notes.push_back("in some groups, " + note);
    }
    if (own_plan.long_runs.empty()) own_plan.long_runs = filled.plan.long_runs;
    filled.plan.long_runs = own_plan.long_runs;
    if (!filled.plan.timing || (own_plan.timing && places[0] == 0)) filled.plan = std::move(own_plan);
  }
  notes.push_back(fmt::format("filled {}, each on its own; {} had levels and units in the model",
                              counted(members.size(), "group"), members.size() - strangers));
  filled.plan.notes = std::move(notes);
  return filled;
}

}  // namespace figlearn
