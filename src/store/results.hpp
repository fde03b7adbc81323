#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "store/experiment.hpp"
#include "store/provenance.hpp"
#include "sweep/record.hpp"
#include "sweep/request.hpp"

namespace figlearn {

/// A finished trial, small enough to hold by the million.
struct Row {
  TrialId id = 0;
  Trial trial;
  /// Indices into the results' texts; 0 if the trial did not fail, or did not warn.
  std::uint32_t error = 0;
  std::uint32_t warnings = 0;
  Scores scores;
  double seconds = 0;
  double expected_precision = gap_value;
  ChangeScores change_scores = {};
  double peak_megabytes = gap_value;
  StructureScores structure = {};
  OwnScores own_scores = {};
  /// Among tuned results, the text that names the setting which was chosen.
  std::uint32_t setting = 0;

  bool has_own_score(std::size_t place) const { return place < own_scores.size() && own_scores[place]; }
  double own_score(std::size_t place) const {
    return place < own_scores.size() ? own_scores[place].value_or(gap_value) : gap_value;
  }
  /// Among the first so many.
  bool lacks_own_scores(std::size_t count) const;
  bool failed() const { return error != 0; }
  bool warned() const { return warnings != 0; }
};

/// What is known of a sweep apart from its trials.
struct SweepHeader {
  Plan plan;
  Provenance provenance;
  /// The rows that the file will hold once all that was asked of it is done.
  std::size_t planned = 0;
  /// The trials of all the shards together.
  std::size_t planned_in_all_shards = 0;
  /// What runs have asked for and the file does not hold in full. Early releases stored only the counts.
  std::vector<Request> requests = {};
  Experiment experiment = {};
};

/// What results lack of some requests.
struct Shortfall {
  std::size_t rows = 0;
  std::size_t rows_in_all_shards = 0;
  /// Trials that are done, but have to run again for their graphs to be kept, or to be scored from those.
  std::size_t kept = 0;
};

/// Reads a kept trial's graphs from the disk.
using KeptLoader = std::function<Kept()>;

/// The trials of a sweep, each id at most once.
class Results {
 public:
  const SweepHeader& header() const { return header_; }
  /// It covers every row.
  const Plan& plan() const { return header_.plan; }
  const std::deque<Row>& rows() const { return rows_; }
  /// Why the row failed, or empty.
  const std::string& error(const Row& row) const { return texts_[row.error]; }
  /// One a line, or empty.
  const std::string& warnings(const Row& row) const { return texts_[row.warnings]; }
  const std::string& text(std::uint32_t index) const { return texts_[index]; }
  const std::map<TrialId, KeptLoader>& kept() const { return kept_; }
  /// Empty if the trial is not kept.
  KeptLoader kept(TrialId id) const { return kept_.contains(id) ? kept_.at(id) : KeptLoader(); }
  /// Without its kept graphs.
  Record record(const Row& row) const;
  /// The sources, methods and scores that made any row.
  std::vector<const Choice*> used_code() const;

  /// Null if the trial has not finished.
  const Row* find(TrialId id) const;
  std::size_t count_failed() const;
  /// Of all the trials that were ever asked of the file.
  std::size_t count_left() const;
  Shortfall shortfall(std::vector<Request> requests) const;

  /// Takes the header for its own. Choices and scores that rows use and the new plan lacks are added to that
  /// plan.
  void adopt(SweepHeader header);
  /// Raises the header's counts to the rows and what the requests still lack.
  void recount(std::size_t least_planned = 0);
  void forget_own_score(std::size_t place);
  /// Forgets the requests that are met in full.
  void drop_met_requests();
  /// Replaces an earlier row of the trial, unless that would put a failure in place of a success. Scores
  /// that only the earlier row has stay.
  void add(const Record& record, KeptLoader kept = {}, const std::string& setting = {});
  /// With their kept graphs. Returns how many.
  std::size_t remove_if(const std::function<bool(const Row&)>& test);
  /// Puts the rows in the plan's order (filter, method, graph, signals, repeat), which no rank affects.
  void sort();

 private:
  /// Where the id is, or belongs, in the hash table.
  std::size_t slot_of(TrialId id) const;
  void rebuild_slots();
  void adopt_scores(std::vector<Choice>& scores);
  std::uint32_t intern(const std::string& text);

  SweepHeader header_;
  std::deque<Row> rows_;
  /// Open addressing on the ids, which are hashes already. A slot holds 1 + the row's index, or 0.
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(64);
  std::vector<std::string> texts_{""};
  std::map<std::string, std::uint32_t> text_indices_{{"", 0}};
  std::map<TrialId, KeptLoader> kept_;
};

}  // namespace figlearn
