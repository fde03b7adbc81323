#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "store/header_json.hpp"
#include "store/journal.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

void read_member(const hdf5::Group& group, const char* name, Matrix& member) {
  member = group.read_matrix(name);
}

void read_member(const hdf5::Group& group, const char* name, Array& member) {
  member = group.read_vector(name);
}

/// It opens the file anew, so that a merge of many shards does not hold them all open.
KeptLoader kept_in_file(const std::filesystem::path& path, TrialId id) {
  return [path, id] {
    const hdf5::Group group = hdf5::open_file(path).group("kept").group(format_id(id));
    Kept kept;
    for_each_member(kept, [&](const char* name, auto& member) { read_member(group, name, member); });
    return kept;
  };
}

/// A number that is no index becomes one that no plan holds.
std::uint32_t as_index(double number) {
  return number >= 0 && number < 0x1p32 ? static_cast<std::uint32_t>(number) : UINT32_MAX;
}

std::vector<Record> read_slice(const hdf5::Group& trials, const hdf5::Group& plan, std::int64_t version,
                               const std::vector<Choice>& own_scores, std::size_t first, std::size_t count) {
  std::vector<Record> records(count);
  const auto read = [&](const hdf5::Group& group, const std::string& name, auto store) {
    const Array numbers = group.column(name).read_numbers(first, count);
    for (std::size_t k = 0; k < count; ++k) store(records[k], numbers[k]);
  };
  for (const Axis axis : all_axes) {
    read(plan, axis_name(axis),
         [&](Record& record, double index) { record.trial.choices[axis] = as_index(index); });
  }
  read(trials, "repeat", [](Record& record, double repeat) { record.trial.repeat = as_index(repeat); });
  read(trials, "seconds", [](Record& record, double seconds) { record.seconds = seconds; });
  for (const auto& score : score_fields) {
    read(trials, std::string(score.first),
         [&](Record& record, double value) { record.scores.*score.second = value; });
  }
  const auto read_texts = [&](const std::string& name, std::string Record::*field) {
    std::vector<std::string> texts = trials.column(name).read_texts(first, count);
    for (std::size_t k = 0; k < count; ++k) records[k].*field = std::move(texts[k]);
  };
  read_texts("error", &Record::error);
  if (version < 2) return records;
  read_texts("warnings", &Record::warnings);
  read(trials, "expected_precision", [](Record& record, double value) { record.expected_precision = value; });
  for (const auto& score : change_score_fields) {
    if (const std::string name(score.first); trials.has(name))
      read(trials, name, [&](Record& record, double value) { record.change_scores.*score.second = value; });
  }
  if (version < 3) return records;
  read(trials, "peak_megabytes", [](Record& record, double value) { record.peak_megabytes = value; });
  if (version < 4) return records;
  for (const auto& score : structure_score_fields) {
    read(trials, std::string(score.first),
         [&](Record& record, double value) { record.structure.*score.second = value; });
  }
  if (own_scores.empty()) return records;
  for (const Choice& score : own_scores)
    read(trials, score.label, [](Record& record, double value) { record.own_scores.emplace_back(value); });
  read(plan, "scored", [](Record& record, double bits) {
    for (std::optional<double>& score : record.own_scores) {
      if (std::fmod(bits, 2) != 1) score.reset();
      bits = std::floor(bits / 2);
    }
  });
  return records;
}

}  // namespace

Results read_results_file(const std::filesystem::path& path) {
  const hdf5::Group root = hdf5::open_file(path);
  Provenance provenance = read_root(root, "results", results_format_version);
  const hdf5::Group trials = root.group("trials");
  const hdf5::Group plan = root.group("plan");
  SweepHeader header = header_from_json(plan.text("json"), path.string());
  header.provenance = std::move(provenance);
  Results results;
  results.adopt(std::move(header));

  std::vector<std::string> kept =
      root.has("kept") ? root.group("kept").members() : std::vector<std::string>();
  std::sort(kept.begin(), kept.end());
  const std::size_t rows = trials.column("id").size();
  for (std::size_t first = 0; first < rows; first += hdf5::Column::slice) {
    for (const Record& record :
         read_slice(trials, plan, root.integer("format_version"), results.plan().scores, first,
                    std::min(hdf5::Column::slice, rows - first))) {
      if (!results.plan().holds(record.trial)) {
        throw InputError(fmt::format("{}: is damaged at /plan: a row lies outside it", path.string()));
      }
      const TrialId id = results.plan().id(record.trial);
      const bool is_kept = !kept.empty() && std::binary_search(kept.begin(), kept.end(), format_id(id));
      results.add(record, is_kept ? kept_in_file(path, id) : KeptLoader());
    }
  }
  return results;
}

Results read_results(const std::filesystem::path& path) {
  // The journal is opened first: a run that ends meanwhile writes the file before it removes the journal.
  const JournalReader journal(journal_path(path));
  std::error_code ignored;
  const bool has_only_journal = journal.exists() && !std::filesystem::exists(path, ignored);
  Results results = has_only_journal ? Results() : read_results_file(path);
  journal.replay(results);
  results.sort();
  return results;
}

}  // namespace figlearn
