#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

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
};

/// What results lack of some requests.
struct Shortfall {
  std::size_t rows = 0;
  std::size_t rows_in_all_shards = 0;
  /// Trials that are done, but have to run again for their graphs to be kept.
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
  const std::map<TrialId, KeptLoader>& kept() const { return kept_; }

  /// Null if the trial has not finished.
  const Row* find(TrialId id) const;
  std::size_t count_failed() const;
  /// Of all the trials that were ever asked of the file.
  std::size_t count_left() const;
  Shortfall shortfall(const std::vector<Request>& requests) const;

  /// Takes the header for its own. Choices that rows use and the new plan lacks are added to that plan.
  void adopt(SweepHeader header);
  void set_planned(std::size_t planned) { header_.planned = planned; }
  /// Forgets the requests that are met in full.
  void drop_met_requests();
  /// Replaces an earlier row of the trial, unless that would put a failure in place of a success.
  void add(const Record& record, KeptLoader kept = {});
  /// With their kept graphs. Returns how many.
  std::size_t remove_if(const std::function<bool(const Row&)>& test);
  /// Puts the rows in the plan's order (filter, method, graph, signals, repeat), which no rank affects.
  void sort();

 private:
  /// Where the id is, or belongs, in the hash table.
  std::size_t slot_of(TrialId id) const;
  void rebuild_slots();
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
