#include "store/results.hpp"

#include <algorithm>
#include <bit>
#include <tuple>
#include <unordered_map>

#include "store/rounds.hpp"
#include "sweep/scoring.hpp"

namespace figlearn {

bool Row::lacks_own_scores(std::size_t count) const {
  return count > own_scores.size() || !std::all_of(own_scores.begin(), own_scores.begin() + count,
                                                   [](const auto& score) { return score.has_value(); });
}

std::size_t Results::slot_of(TrialId id) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = id & mask;
  while (slots_[slot] != 0 && rows_[slots_[slot] - 1].id != id) slot = (slot + 1) & mask;
  return slot;
}

void Results::rebuild_slots() {
  slots_.assign(std::bit_ceil(3 * rows_.size() + 64), 0);
  std::uint32_t count = 0;
  for (const Row& row : rows_) slots_[slot_of(row.id)] = ++count;
}

const Row* Results::find(TrialId id) const {
  const std::uint32_t entry = slots_[slot_of(id)];
  return entry == 0 ? nullptr : &rows_[entry - 1];
}

std::size_t Results::count_failed() const {
  return static_cast<std::size_t>(std::count_if(rows_.begin(), rows_.end(), std::mem_fn(&Row::failed)));
}

Record Results::record(const Row& row) const {
  return {row.trial,
          row.scores,
          row.seconds,
          error(row),
          {},
          warnings(row),
          row.expected_precision,
          row.change_scores,
          row.peak_megabytes,
          row.structure,
          row.own_scores};
}

std::vector<const Choice*> Results::used_code() const {
  std::vector<const Choice*> used;
  for (const Axis axis : axes_with_code) {
    std::vector<bool> is_used(plan().axes[axis].size());
    for (const Row& row : rows_) is_used[row.trial.choices[axis]] = true;
    for (std::size_t k = 0; k < is_used.size(); ++k) {
      if (is_used[k]) used.push_back(&plan().axes[axis][k]);
    }
  }
  for (std::size_t k = 0; k < plan().scores.size(); ++k) {
    if (std::ranges::any_of(rows_, [k](const Row& row) { return row.has_own_score(k); }))
      used.push_back(&plan().scores[k]);
  }
  return used;
}

Shortfall Results::shortfall(std::vector<Request> requests) const {
  for (Request& request : requests) request.due = apply_stopping_rule(*this, request).due;
  Shortfall lacking;
  for_each_asked(requests, [&](const AskedTrial& trial) {
    const Row* row = find(trial.id);
    if (row == nullptr) ++lacking.rows_in_all_shards;
    if (row == nullptr && trial.is_in_part) ++lacking.rows;
    if (row == nullptr || row->failed()) return;
    const bool is_to_score =
        row->lacks_own_scores(trial.own_scores) && warnings(*row).find(score_failure) == std::string::npos;
    if (kept_.contains(trial.id) ? is_to_score : trial.is_to_keep) ++lacking.kept;
  });
  return lacking;
}

void Results::recount(std::size_t least_planned) {
  const Shortfall lacking = shortfall(header_.requests);
  header_.planned = std::max({header_.planned, least_planned, rows_.size() + lacking.rows});
  header_.planned_in_all_shards =
      std::max(header_.planned_in_all_shards, rows_.size() + lacking.rows_in_all_shards);
}

std::size_t Results::count_left() const {
  const Shortfall lacking = shortfall(header_.requests);
  return std::max(lacking.rows, header_.planned - std::min(header_.planned, rows_.size())) + lacking.kept;
}

void Results::drop_met_requests() {
  std::erase_if(header_.requests, [this](const Request& request) {
    const Shortfall lacking = shortfall({request});
    return lacking.rows_in_all_shards + lacking.kept == 0;
  });
}

std::uint32_t Results::intern(const std::string& text) {
  if (text.empty()) return 0;
  const auto [entry, is_new] = text_indices_.try_emplace(text, static_cast<std::uint32_t>(texts_.size()));
  if (is_new) texts_.push_back(text);
  return entry->second;
}

void Results::forget_own_score(std::size_t place) {
  for (Row& row : rows_) {
    if (row.has_own_score(place)) row.own_scores[place].reset();
  }
}

void Results::adopt_scores(std::vector<Choice>& scores) {
  const std::vector<Choice>& old = plan().scores;
  if (old.empty()) return;
  std::map<std::size_t, std::size_t> places;
  for (Row& row : rows_) {
    OwnScores moved;
    for (std::size_t k = 0; k < old.size(); ++k) {
      if (!row.has_own_score(k)) continue;
      const auto [place, is_new] = places.try_emplace(k);
      if (is_new) place->second = std::ranges::find(scores, old[k].key, &Choice::key) - scores.begin();
      if (place->second == scores.size()) scores.push_back(old[k]);
      moved.resize(scores.size());
      moved[place->second] = row.own_scores[k];
    }
    row.own_scores = std::move(moved);
  }
}

void Results::adopt(SweepHeader header) {
  adopt_scores(header.plan.scores);
  for (const Axis axis : all_axes) {
    std::vector<Choice>& choices = header.plan.axes[axis];
    std::unordered_map<std::uint64_t, std::uint32_t> places;
    for (const Choice& choice : choices) places.emplace(choice.key, places.size());
    const auto same_key = [](const Choice& a, const Choice& b) { return a.key == b.key; };
    const std::vector<Choice>& old = plan().axes[axis];
    if (old.size() <= choices.size() && std::equal(old.begin(), old.end(), choices.begin(), same_key))
      continue;
    for (Row& row : rows_) {
      const Choice& choice = plan().choice(row.trial, axis);
      const auto [place, is_new] = places.try_emplace(choice.key, static_cast<std::uint32_t>(choices.size()));
      if (is_new) choices.push_back(choice);
      row.trial.choices[axis] = place->second;
    }
  }
  for (const Row& row : rows_) header.plan.repeats = std::max(header.plan.repeats, row.trial.repeat + 1);
  header_ = std::move(header);
}

void Results::add(const Record& record, KeptLoader kept, const std::string& setting) {
  Row row{plan().id(record.trial), record.trial,     intern(record.error),      intern(record.warnings),
          record.scores,           record.seconds,   record.expected_precision, record.change_scores,
          record.peak_megabytes,   record.structure, record.own_scores,         intern(setting)};
  // Formats before 4 did not store these.
  if (is_gap(row.structure.shd) && !row.failed())
    row.structure = structure_implied_by(row.scores, plan().scored_nodes(row.trial));
  if (kept) kept_.insert_or_assign(row.id, std::move(kept));
  std::uint32_t& entry = slots_[slot_of(row.id)];
  if (entry != 0) {
    Row& earlier = rows_[entry - 1];
    if (row.failed() && !earlier.failed()) return;
    if (is_gap(row.structure.laplacian_error) && !earlier.failed()) row.structure = earlier.structure;
    row.own_scores.resize(std::max(row.own_scores.size(), earlier.own_scores.size()));
    for (std::size_t k = 0; k < earlier.own_scores.size(); ++k) {
      if (!row.own_scores[k]) row.own_scores[k] = earlier.own_scores[k];
    }
    earlier = std::move(row);
    return;
  }
  rows_.push_back(std::move(row));
  entry = static_cast<std::uint32_t>(rows_.size());
  if (2 * rows_.size() > slots_.size()) rebuild_slots();
}

std::size_t Results::remove_if(const std::function<bool(const Row&)>& test) {
  const std::size_t count = std::erase_if(rows_, test);
  if (count == 0) return 0;
  rebuild_slots();
  std::erase_if(kept_, [this](const auto& entry) { return find(entry.first) == nullptr; });
  return count;
}

void Results::sort() {
  const auto comes_before = [](const Row& a, const Row& b) {
    const auto order = [](const Trial& trial) {
      const auto& at = trial.choices;
      return std::tie(at[filter_axis], at[method_axis], at[graph_axis], at[signals_axis], trial.repeat);
    };
    return order(a.trial) < order(b.trial);
  };
  if (std::is_sorted(rows_.begin(), rows_.end(), comes_before)) return;
  std::sort(rows_.begin(), rows_.end(), comes_before);
  rebuild_slots();
}

}  // namespace figlearn
