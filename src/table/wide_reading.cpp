#include "table/wide_reading.hpp"

#include <algorithm>

#include "table/run_sample.hpp"
#include "table/swamping.hpp"
#include "table/warnings.hpp"

namespace figlearn {
namespace {

/// The first rank's record of what is in each slot.
class SlotRecord {
 public:
  explicit SlotRecord(Index columns) : sample_(sparse_sample_capacity(columns)) {}

  /// Rows without a value are left out, as in `RowSample`.
  std::optional<Index> slot_for(std::span<const double> row, const Observations& table) {
    const Index place = length_++;
    const std::optional<Index> slot = std::ranges::all_of(row, is_gap) ? std::nullopt : sample_.next_slot();
    if (!slot) return slot;
    places_.resize(sample_.rows().size());
    labels_.resize(sample_.rows().size());
    places_[*slot] = place;
    labels_[*slot] = table.row_label();
    return slot;
  }

  ChosenRows oldest_first(const series::Clock& clock) const {
    ChosenRows chosen{indices_where(Flags::Ones(std::ssize(places_))), {}, {0}};
    Indices& slots = chosen.slots;
    std::ranges::sort(slots, {}, [&](Index slot) { return places_[slot]; });
    if (clock.is_shuffled) {
      sort_in_time(slots, labels_, clock);
    } else if (clock.direction == series::Direction::newest_first) {
      std::ranges::reverse(slots);
    }
    for (const Index slot : slots) chosen.places.push_back(places_[slot]);
    if (!clock.is_shuffled) chosen.run_starts = run_starts(slots);
    return chosen;
  }

 private:
  /// A run ends where the sample skips rows, and at an outage. The first row of a run keeps its memory, so an
  /// outage is measured in mean steps: few steps can then be one, however the empty rows lie.
  Indices run_starts(const Indices& slots) const {
    constexpr Index outage = 8;  // The whitening looks no further back.
    const auto step = [&](const auto& rows, Index t) {
      return std::abs(rows[slots[t]] - rows[slots[t - 1]]);
    };
    Index steps = 0;
    Index length = 0;
    for (Index t = 1; t < std::ssize(slots); ++t) {
      if (step(sample_.rows(), t) > 1) continue;
      ++steps;
      length += step(places_, t);
    }
    Indices starts{0};
    for (Index t = 1; t < std::ssize(slots); ++t) {
      if (step(sample_.rows(), t) > 1 || step(places_, t) * steps > outage * length) starts.push_back(t);
    }
    return starts;
  }

  RunSample sample_;
  Index length_ = 0;
  Indices places_;
  std::vector<std::string> labels_;
};

}  // namespace

WideReading reading_of(const Observations& table, const Survey& survey, RowOrder order) {
  const Columns columns = choose_columns(table, survey, Scaling::columns);
  refuse_swamped_columns(table, survey, columns.nodes);
  WideReading reading{survey.rows, std::ssize(columns.nodes), 0,
                      order == RowOrder::none ? series::Clock() : survey.clock,
                      warnings_about_gaps(columns, survey, nullptr)};
  for (const Index j : columns.nodes) reading.gaps += survey.rows - survey.columns[j].count();
  if (!reading.clock.doubt.empty()) reading.warnings.push_back(reading.clock.doubt);
  return reading;
}

std::pair<ChosenRows, WideReading> read_wide_table(const Observations* table, RowOrder order,
                                                   const RoomCheck& check_room, SpreadTable& spread) {
  ChosenRows chosen;
  WideReading reading;
  spread.fill([&](const SpreadTable::Store& store) {
    SlotRecord record(spread.layout().nodes());
    const RowSource stored = [&](const RowSink& sink) {
      table->rows([&](std::span<const double> row) {
        sink(row);
        const std::optional<Index> slot = record.slot_for(row, *table);
        if (!slot) return;
        check_room(*slot + 1);
        store(row, *slot);
      });
    };
    reading = reading_of(*table, survey_table(table->with_rows(stored), false), order);
    chosen = record.oldest_first(reading.clock);
    reading.is_sampled = chosen.slots.size() < reading.rows;
  });
  for (Indices* list : {&chosen.slots, &chosen.places, &chosen.run_starts})
    spread.layout().ranks().broadcast(*list);
  return {std::move(chosen), std::move(reading)};
}

}  // namespace figlearn
