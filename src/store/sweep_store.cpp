#include "store/sweep_store.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "store/conflict.hpp"
#include "store/header_json.hpp"
#include "store/pending_requests.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

bool file_exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

}  // namespace

SweepStore::SweepStore(std::filesystem::path path, const Plan& plan, const Selection& selection,
                       StoreOptions options)
    : path_(std::move(path)), plan_(plan), selection_(selection), options_(std::move(options)) {
  if (!options_.read_only) {
    if (file_exists(path_) && !std::filesystem::is_regular_file(path_)) {
      throw InputError(
          fmt::format("{}: is not a regular file; name one, such as results.h5", path_.string()));
    }
    lock_.emplace(path_);
  }
  if (!options_.start_afresh && !path_.empty()) load();
  stored_header_ = results_.header();
  pending_requests_ = pending_requests(results_, plan_);
  const Shortfall standing = results_.shortfall(pending_requests_);
  const std::size_t left = results_.count_left();
  withdrawn_ = left - std::min(left, standing.rows + standing.kept);
  mended_ = mend(results_, plan_, selection_, options_.mending);
}

void SweepStore::load() {
  const bool has_journal = file_exists(journal_path(path_));
  if (!has_journal && !file_exists(path_)) return;
  try {
    results_ = read_results(path_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}. Choose another output, or replace it with --force", error.what()));
  }
  if (const auto conflict = find_conflict(results_, plan_, "the spec");
      conflict && !options_.mending.prunes) {
    throw InputError(
        fmt::format("{}: {}. A spec may only grow: put that back (--only runs a part of it), choose "
                    "another output, drop those trials with --prune, or start afresh with --force",
                    (file_exists(path_) ? path_ : journal_path(path_)).string(), *conflict));
  }
  file_is_current_ = !has_journal;
}

bool SweepStore::needs(Task task, const Trial& trial, TrialId id) const {
  const Row* row = results_.find(id);
  if (row == nullptr || row->failed()) return task == Task::fit && (row == nullptr || options_.retry_failed);
  if (!results_.kept().contains(id)) {
    return task == Task::fit &&
           (trial.repeat < plan_.kept_repeats || (options_.retry_failed && results_.has_failed_score(*row)));
  }
  return task == Task::score &&
         (is_gap(row->structure.laplacian_error) || row->lacks_own_scores(plan_.scores.size()));
}

Record SweepStore::stored(TrialId id) const {
  Record record = results_.record(*results_.find(id));
  record.kept = results_.kept(id)();
  return record;
}

std::vector<std::string> SweepStore::review(const Workload& workload) const {
  std::set<std::string> changed;
  bool would_mix = false;
  for (const auto& [choice, names] : mended_.stale) {
    changed.insert(names.begin(), names.end());
    would_mix = would_mix || workload.choices[choice.first].contains(choice.second);
  }
  const std::string staleness = fmt::format(
      "{}: holds trials of another version of {}{}. --redo stale runs them again, and --accept-edits keeps "
      "them, if the results cannot differ",
      path_.string(), join({changed.begin(), changed.end()}),
      would_mix ? ", which new ones must not join" : "");
  if (would_mix && std::ranges::count(options_.mending.redo, "stale") > 0)
    throw InputError(
        fmt::format("{}: would keep stale trials of {} that --only or --shard leaves out; select those too",
                    path_.string(), join({changed.begin(), changed.end()})));
  if (would_mix) throw InputError(staleness);
  std::vector<std::string> sentences;
  if (!changed.empty()) sentences.push_back("Warning: " + staleness + ".");
  if (mended_.pruned > 0)
    sentences.push_back(
        fmt::format("Dropping {} that the spec no longer makes.", counted(mended_.pruned, "trial")));
  if (mended_.to_redo > 0)
    sentences.push_back(fmt::format("Redoing {}.", counted(mended_.to_redo, "stored trial")));
  for (const std::string& score : mended_.pruned_scores)
    sentences.push_back(fmt::format("Dropping the score {}, which the spec no longer has.", score));
  for (const std::string& score : mended_.outdated_scores)
    sentences.push_back(fmt::format("The score {} has changed, so it is computed anew.", score));
  return sentences;
}

std::set<std::uint64_t> SweepStore::sound_choices() const {
  std::set<std::uint64_t> keys;
  for (const Choice* choice : results_.used_code(/*only_sound=*/true)) keys.insert(choice->key);
  return keys;
}

std::optional<std::string> SweepStore::keep_backup() const {
  Results old;
  try {
    old = read_results(path_);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const std::size_t lost =
      options_.start_afresh ? count_not_remade(old, plan_, selection_) : mended_.count_pruned();
  if (lost == 0) return std::nullopt;
  const std::filesystem::path backup = companion_path(path_, ".bak");
  std::filesystem::path older = backup;
  for (int count = 1; file_exists(older); ++count) older = fmt::format("{}.{}", backup.string(), count);
  if (older != backup) std::filesystem::rename(backup, older);
  OutputFile output(backup, Overwrite::refuse);
  write_results_file(old, output, path_);
  if (!options_.start_afresh) return fmt::format("The old file is kept as {}.", backup.string());
  return fmt::format(
      "--force drops {} that this run does not make, so the old file is kept as {}. To run some trials again "
      "and keep the rest, use --redo COLUMN=VALUE.",
      counted(lost, "trial"), backup.string());
}

std::vector<std::string> SweepStore::begin(bool has_work, Request request, Provenance provenance,
                                           Experiment experiment) {
  SweepHeader header{{}, stored_header_.provenance, 0, 0, std::move(pending_requests_)};
  if (std::ranges::count(header.requests, request) == 0) header.requests.push_back(std::move(request));
  const Shortfall lacking = results_.shortfall(header.requests);
  header.planned = results_.rows().size() + lacking.rows;
  header.planned_in_all_shards = results_.rows().size() + lacking.rows_in_all_shards;
  header.plan = results_.plan();
  header.experiment = stored_header_.experiment;
  header.plan.repeats = plan_.repeats;
  const bool drops_trials = mended_.count_pruned() + mended_.to_redo + mended_.outdated_scores.size() > 0;
  // A run with nothing to add leaves the file, and its provenance, as they are.
  stored_header_.requests = header.requests;
  if (has_work || withdrawn_ > 0 || drops_trials ||
      header_to_json(header) != header_to_json(stored_header_)) {
    experiment.include(header.experiment, header.plan);
    header.experiment = std::move(experiment);
    header.provenance = joined_provenance(header.provenance, std::move(provenance));
    set_spec_folder(header.provenance, plan_.folder, path_);
    file_is_current_ = false;
  }
  results_.adopt(std::move(header));

  std::vector<std::string> sentences;
  if (withdrawn_ > 0)
    sentences.push_back(fmt::format("The spec no longer asks for {} that an earlier run left.",
                                    counted(withdrawn_, "trial")));
  remove_stale_drafts(path_);
  try {
    if (auto backup = options_.start_afresh || mended_.count_pruned() > 0 ? keep_backup() : std::nullopt)
      sentences.push_back(std::move(*backup));
    if (options_.start_afresh) std::filesystem::remove(journal_path(path_));
    if (options_.start_afresh || !file_exists(path_)) std::filesystem::remove(death_log_path(path_));
    // The file is there from the start, so that a glob of shards finds one that was killed.
    if (options_.start_afresh || drops_trials || !file_exists(path_)) write_file(false);
    // A kill before this brings the journal's dropped trials back, under the header that they had.
    if (drops_trials) std::filesystem::remove(journal_path(path_));
    if (has_work) journal_.emplace(journal_path(path_), results_.header());
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  deaths_.emplace(death_log_path(path_));
  return sentences;
}

bool SweepStore::has_known_deaths() const {
  return deaths_->count() > 0 || std::ranges::any_of(results_.rows(), [this](const Row& row) {
           return row.failed() && results_.error(row).starts_with(death_error);
         });
}

void SweepStore::add(const std::vector<Record>& records) {
  lock_->confirm_cheaply();
  if (journal_) journal_->append(records, results_);
}

void SweepStore::write_file(bool only_adds) {
  results_.sort();
  OutputFile output(path_, Overwrite::allow);
  write_results_file(results_, output, only_adds ? path_ : "");
}

void SweepStore::save() {
  lock_->confirm();
  if (file_is_current_) return;
  if (journal_) journal_->sync();
  results_.recount();
  results_.drop_met_requests();
  write_file(true);
  journal_.reset();
  std::filesystem::remove(journal_path(path_));
  file_is_current_ = true;
}

}  // namespace figlearn
