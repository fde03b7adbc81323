#pragma once

#include "model/series/series_model.hpp"
#include "table/clock.hpp"

namespace figlearn::series {

struct ZoneMatch {
  /// To add to the table's times, so that they count as the model's did.
  double seconds = 0;
  /// For the user.
  std::string note;
  /// If so, the rows plainly keep to neither clock, and the note says that.
  bool has_failed = false;
};

/// For dated rows in standard units, with their times in steps. Nothing to match unless the model has cycles,
/// and only one side's times have a zone. Those without are then on the other side's clock, or in UTC if the
/// cycles clearly fit that better.
std::optional<ZoneMatch> match_zones(const SeriesModel& model, const Clock& clock, const TimedRows& table,
                                     const Array& scales);

}  // namespace figlearn::series
