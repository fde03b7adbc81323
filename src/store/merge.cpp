#include "store/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/errors.hpp"
#include "store/conflict.hpp"
#include "store/results_file.hpp"
#include "sweep/spec_scores.hpp"

namespace figlearn {
namespace {

using PlacesOfChoices = std::array<std::unordered_map<std::uint64_t, std::uint32_t>, all_axes.size()>;

struct Shard {
  std::string name;
  Results results;
};

double plan_size(const Shard& shard) {
  double size = shard.results.plan().repeats;
  for (const auto& choices : shard.results.plan().axes) size *= static_cast<double>(choices.size());
  return size;
}

void refuse_other_specs(const std::vector<Shard>& shards, const Shard& widest) {
  for (const Shard& shard : shards) {
    const auto conflict = find_conflict(shard.results, widest.results.plan(), "the spec of " + widest.name);
    if (!conflict) continue;
    throw InputError(
        fmt::format("{}: {}. They are not shards of one sweep; add --mix-specs to join them anyway",
                    shard.name, *conflict));
  }
}

void extend_header(SweepHeader& header, PlacesOfChoices& places, const SweepHeader& other) {
  for (const Axis axis : all_axes) {
    for (const Choice& choice : other.plan.axes[axis]) {
      if (places[axis].try_emplace(choice.key, places[axis].size()).second)
        header.plan.axes[axis].push_back(choice);
    }
  }
  header.plan.repeats = std::max(header.plan.repeats, other.plan.repeats);
  if (!header.plan.stopping) header.plan.stopping = other.plan.stopping;
  header.planned_in_all_shards =
      std::max({header.planned_in_all_shards, other.planned_in_all_shards, other.planned});
  for (Request request : other.requests) {
    request.part = {};
    if (std::ranges::count(header.requests, request) == 0) header.requests.push_back(std::move(request));
  }
  header.provenance = joined_provenance(other.provenance, std::move(header.provenance));
}

/// Gives each choice the code that made its trials, which must be the same in all shards.
void join_code(const std::vector<Shard>& shards, const PlacesOfChoices& places, Axis axis,
               std::vector<Choice>& joined) {
  std::vector<const Shard*> makers(joined.size());
  for (const Shard& shard : shards) {
    for (const Row& row : shard.results.rows()) {
      const Choice& choice = shard.results.plan().choice(row.trial, axis);
      const std::uint32_t place = places[axis].at(choice.key);
      if (choice.code.empty() || makers[place] == &shard) continue;
      const std::vector<std::string> changed = differences(joined[place].code, choice.code);
      if (makers[place] != nullptr && !changed.empty()) {
        throw InputError(fmt::format(
            "{}: was made with another version of {} than {}; run the older one with --redo stale, or with "
            "--accept-edits if the results cannot differ",
            shard.name, join(changed), makers[place]->name));
      }
      joined[place].code = choice.code;
      makers[place] = &shard;
    }
  }
}

/// Adds the shard's own scores, and returns the place of each among the joined ones.
std::vector<std::size_t> join_scores(const Shard& shard, std::vector<Choice>& joined) {
  std::vector<std::size_t> places;
  for (const Choice& score : shard.results.plan().scores) {
    places.push_back(std::ranges::find(joined, score.label, &Choice::label) - joined.begin());
    if (places.back() == joined.size()) joined.push_back(score);
    const Choice& namesake = joined[places.back()];
    if (namesake.key != score.key || namesake.code != score.code) {
      throw InputError(
          fmt::format("{}: has another version of the score {} than the other files; run the older "
                      "ones again with the present spec",
                      shard.name, score.label));
    }
  }
  if (joined.size() > max_own_scores)
    throw InputError(
        fmt::format("{}: passes the limit of {} scores of your own", shard.name, max_own_scores));
  return places;
}

void refuse_other_scores(const std::vector<Shard>& shards, const Shard& shard, const Row& row,
                         const Row& earlier) {
  // Versions sum in different orders, and weight_error's square root turns the last bit into this much.
  constexpr double rounding = 1e-7;
  const auto* score = std::find_if(score_fields.begin(), score_fields.end(), [&](const auto& field) {
    return std::abs(row.scores.*field.second - earlier.scores.*field.second) > rounding;
  });
  if (row.failed() || earlier.failed() || score == score_fields.end()) return;
  const auto first = std::find_if(shards.begin(), shards.end(), [&](const Shard& other) {
    const Row* found = other.results.find(row.id);
    return found != nullptr && !found->failed();
  });
  throw InputError(
      fmt::format("{}: conflicts with {} on trial {} ({}): {} is {} here and {} there. Another version "
                  "or kind of processor may have run them; leave one file out",
                  shard.name, first->name, format_id(row.id), describe_trial(shard.results.plan(), row.trial),
                  score->first, row.scores.*score->second, earlier.scores.*score->second));
}

}  // namespace

Merged merge_results(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& output,
                     bool mix_specs) {
  std::vector<Shard> shards;
  shards.reserve(paths.size());
  for (const auto& path : paths) shards.push_back({path.string(), read_results(path)});
  const Shard& widest = *std::max_element(shards.begin(), shards.end(), [](const Shard& a, const Shard& b) {
    return plan_size(a) < plan_size(b);
  });
  if (!mix_specs) refuse_other_specs(shards, widest);

  SweepHeader header;
  PlacesOfChoices places;
  extend_header(header, places, widest.results.header());
  for (const Shard& shard : shards) extend_header(header, places, shard.results.header());
  for (const Axis axis : axes_with_code) join_code(shards, places, axis, header.plan.axes[axis]);
  join_scores(widest, header.plan.scores);
  header.experiment.spec_name = widest.results.header().experiment.spec_name;
  header.experiment.include(widest.results.header().experiment, header.plan);
  for (const Shard& shard : shards) {
    join_scores(shard, header.plan.scores);
    header.experiment.include(shard.results.header().experiment, header.plan);
  }
  std::vector<Choice> scores = header.plan.scores;
  set_spec_folder(header.provenance, spec_folder(widest.results.header().provenance, widest.name), output);
  header.provenance.erase("selection");
  header.provenance = joined_provenance(header.provenance, program_provenance());
  Merged merged;
  merged.results.adopt(std::move(header));

  for (const Shard& shard : shards) {
    const Results& from = shard.results;
    const std::vector<std::size_t> score_places = join_scores(shard, scores);
    for (const Row& row : from.rows()) {
      const Row* earlier = merged.results.find(row.id);
      if (earlier != nullptr) refuse_other_scores(shards, shard, row, *earlier);
      merged.duplicates += earlier != nullptr ? 1 : 0;
      Record record = from.record(row);
      if (earlier != nullptr && !earlier->failed()) {
        record.seconds = earlier->seconds;
        record.peak_megabytes = earlier->peak_megabytes;
      }
      record.own_scores.assign(scores.size(), std::nullopt);
      for (std::size_t k = 0; k < score_places.size(); ++k) {
        if (row.has_own_score(k)) record.own_scores[score_places[k]] = row.own_scores[k];
      }
      // A file of format 1 holds neither, and must not erase another's.
      if (earlier != nullptr && !row.warned()) record.warnings = merged.results.warnings(*earlier);
      if (earlier != nullptr && is_gap(row.expected_precision))
        record.expected_precision = earlier->expected_precision;
      for (const Axis axis : all_axes)
        record.trial.choices[axis] = places[axis].at(from.plan().choice(row.trial, axis).key);
      merged.results.add(record, from.kept(row.id));
    }
  }
  merged.results.drop_met_requests();
  merged.results.recount(merged.results.header().planned_in_all_shards);
  merged.results.sort();
  return merged;
}

}  // namespace figlearn
