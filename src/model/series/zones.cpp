#include "model/series/zones.hpp"

#include <fmt/format.h>

#include "stats/columns.hpp"

namespace figlearn::series {

std::optional<ZoneMatch> match_zones(const SeriesModel& model, const Clock& clock, const TimedRows& table,
                                     const Array& scales) {
  // Round numbers.
  constexpr double clearly_less = 0.75;
  constexpr Index fewest_rows = 12;
  if (!model.utc_offsets || model.cycles.empty()) return std::nullopt;
  const bool is_table_zoned = !is_gap(clock.offsets[0]);
  if (is_table_zoned != model.utc_offsets->hasNaN()) return std::nullopt;
  const Array offsets = is_table_zoned ? Array(as_array(clock.offsets)) : *model.utc_offsets;
  const double sign = is_table_zoned ? 1 : -1;
  const Index rows = (!table.rows.array().isNaN().rowwise().all()).count();
  const bool can_tell = rows >= fewest_rows;
  // Over a few days the weather can pass for a shift of the cycle, and the more easily for one of many.
  const double days = std::max<Index>(rows, 1) * model.step_seconds / seconds_a_day;
  const double to_switch = std::pow(clearly_less, 1 + 1 / std::max(days, 0.5));
  const double to_refuse = std::pow(clearly_less, 1 + 4 / std::max(days, 0.5));
  const auto misfit = [&](double offset) {
    if (!can_tell) return 1.0;
    Matrix errors = table.rows - model.cycles_at(table.times + sign * offset / model.step_seconds);
    errors.rowwise() -= column_means(errors).matrix().transpose();
    return (zero_filled(errors).array().rowwise() / scales.transpose()).square().min(25).sum();
  };
  double chosen = misfit(offsets[1]) < misfit(offsets[0]) ? offsets[1] : offsets[0];
  if (misfit(0) < to_switch * misfit(chosen)) chosen = 0;
  const std::string zones =
      offset_text(offsets[0]) + (offsets[1] == offsets[0] ? "" : " and " + offset_text(offsets[1]));
  const std::string sides = is_table_zoned
                                ? fmt::format("its times are at {}, and the model's had no zone", zones)
                                : fmt::format("its times have no zone, and the model's were at {}", zones);
  double least = misfit(chosen);
  for (int hours = -12; hours <= 14; ++hours) least = std::min(least, misfit(3600.0 * hours));
  if (least < to_refuse * misfit(chosen)) {
    return ZoneMatch{0,
                     sides +
                         "; the model's cycles fit its rows neither on that clock nor in UTC. Write the "
                         "times of both tables with their offsets, or give --order none",
                     true};
  }
  std::string note = fmt::format("{}; took those without one to be at {}", sides, offset_text(chosen));
  if (offsets[0] != offsets[1] && (chosen == offsets[0] || chosen == offsets[1])) {
    note +=
        " throughout. Across a change of daylight saving time, the fills on one side are then an hour out "
        "and their intervals too narrow: write the offsets, or fill each side on its own";
  } else if (least < clearly_less * misfit(chosen)) {
    note += ", but another offset fits these few rows better; write the offsets to be sure";
  }
  return ZoneMatch{sign * chosen, note};
}

}  // namespace figlearn::series
