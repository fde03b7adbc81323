#include "store/sweep_store.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "store/conflict.hpp"
#include "store/header_json.hpp"
#include "store/owed.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

bool file_exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

}  // namespace

SweepStore::SweepStore(std::filesystem::path path, const Plan& plan, StoreOptions options)
    : path_(std::move(path)), plan_(plan), options_(options) {
  if (!options_.read_only) {
    if (file_exists(path_) && !std::filesystem::is_regular_file(path_)) {
      throw InputError(
          fmt::format("{}: is not a regular file; name one, such as results.h5", path_.string()));
    }
    lock_.emplace(path_);
  }
  if (!options_.start_afresh) load();
}

void SweepStore::load() {
  const bool has_journal = file_exists(journal_path(path_));
  if (!has_journal && !file_exists(path_)) return;
  try {
    results_ = read_results(path_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}. Choose another output, or replace it with --force", error.what()));
  }
  if (const auto conflict = find_conflict(results_, plan_, "the spec")) {
    throw InputError(
        fmt::format("{}: {}. A spec may only grow: put that back (--only runs a part of it), choose "
                    "another output, or start afresh with --force",
                    (file_exists(path_) ? path_ : journal_path(path_)).string(), *conflict));
  }
  file_is_current_ = !has_journal;
}

bool SweepStore::needs(const Trial& trial, TrialId id) const {
  const Row* row = results_.find(id);
  if (row == nullptr) return true;
  if (row->failed()) return options_.retry_failed;
  return trial.repeat < plan_.kept_repeats && !results_.kept().contains(id);
}

std::size_t SweepStore::begin(const Workload& workload, Request request, Provenance provenance) {
  SweepHeader header{{}, results_.header().provenance, 0, 0, requests_still_standing(results_, plan_)};
  const Shortfall standing = results_.shortfall(header.requests);
  const std::size_t left = results_.count_left();
  const std::size_t withdrawn = left - std::min(left, standing.rows + standing.kept);
  if (std::ranges::count(header.requests, request) == 0) header.requests.push_back(std::move(request));
  const Shortfall lacking = results_.shortfall(header.requests);
  header.planned = results_.rows().size() + lacking.rows;
  header.planned_in_all_shards = results_.rows().size() + lacking.rows_in_all_shards;
  header.plan.axes = plan_.axes;
  header.plan.repeats = plan_.repeats;
  // A run with nothing to add leaves the file, and its provenance, as they are.
  SweepHeader earlier = results_.header();
  earlier.requests = header.requests;
  if (workload.to_run > 0 || withdrawn > 0 || header_to_json(header) != header_to_json(earlier)) {
    header.provenance = joined_provenance(header.provenance, std::move(provenance));
    file_is_current_ = false;
  }
  results_.adopt(std::move(header));

  remove_stale_drafts(path_);
  try {
    if (options_.start_afresh) std::filesystem::remove(journal_path(path_));
    if (options_.start_afresh || !file_exists(path_)) std::filesystem::remove(death_log_path(path_));
    // The file is there from the start, so that a glob of shards finds one that was killed.
    if (options_.start_afresh || !file_exists(path_)) write_file();
    if (workload.to_run > 0) journal_.emplace(journal_path(path_), results_.header());
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  deaths_.emplace(death_log_path(path_));
  return withdrawn;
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

void SweepStore::write_file() {
  results_.sort();
  OutputFile output(path_, Overwrite::allow);
  write_results_file(results_, output);
}

void SweepStore::save() {
  lock_->confirm();
  if (file_is_current_) return;
  if (journal_) journal_->sync();
  results_.drop_met_requests();
  write_file();
  journal_.reset();
  std::filesystem::remove(journal_path(path_));
  file_is_current_ = true;
}

}  // namespace figlearn
