#include "sweep/spec_contents.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {

void ContentsReader::identify(Choice& choice) {
  const Source& source = find_source(choice.name);
  if (!source.load) return;
  Parameters of_files = choice.parameters;
  Parameters of_trials;
  for (const std::string& name : source.trial_options) {
    if (of_files.has(name)) of_trials.set(name, of_files.at(name));
    of_files.erase(name);
  }

  const std::uint64_t files = choice_key(choice.name, {}, of_files);
  if (!summaries_.contains(files)) {
    Contents contents = source.load(of_files, folder_);
    for (const auto& file : source.files(of_files, folder_)) files_.insert(file);
    const std::uint64_t checksum = checksum_of(choice.name, contents);
    summaries_.emplace(
        files, Summary{checksum, contents.nodes(), contents.rows.rows(), contents.sparse_graph.pairs.size()});
    for (const std::string& note : contents.notes)
      files_by_note_[note].insert(source.files(of_files, {}).front().string());
    cache_.add(checksum, std::move(contents));
  }
  const auto [checksum, nodes, length, sparse_edges] = summaries_.at(files);
  choice.edges = static_cast<double>(sparse_edges);
  choice.key =
      source.trial_options.empty() ? checksum : combine(checksum, choice_key("", source.options, of_trials));
  choice.parameters.set("checksum", format_id(checksum)).set("nodes", static_cast<double>(nodes));
  if (source.signals != Signals::recorded) return;
  choice.parameters.set("length", static_cast<double>(length));
  if (choice.parameters.has("rows") && choice.parameters.real("rows") > length) {
    throw InputError(fmt::format("rows = {} is more than the {} of {}", choice.parameters.integer("rows"),
                                 length, choice.parameters.word("path")));
  }
}

std::vector<std::string> ContentsReader::notes() const {
  constexpr std::size_t most_lines = 20;
  std::vector<std::string> lines;
  for (const auto& [note, files] : files_by_note_) {
    if (lines.size() == most_lines) {
      lines.push_back(fmt::format("The tables have {}, which `figlearn learn` shows for each",
                                  counted(files_by_note_.size() - most_lines, "more note")));
      break;
    }
    const std::string others = files.size() > 1 ? " and " + counted(files.size() - 1, "other table") : "";
    lines.push_back(fmt::format("{}{}: {}", *files.begin(), others, note));
  }
  return lines;
}

}  // namespace figlearn
