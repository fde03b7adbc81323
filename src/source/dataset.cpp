#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "base/file_pattern.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"
#include "data/edge_list.hpp"
#include "data/names.hpp"
#include "data/option_values.hpp"
#include "data/whole_table.hpp"
#include "source/entries.hpp"
#include "table/columns.hpp"

namespace figlearn {
namespace {

namespace fs = std::filesystem;

/// A data set has to fit in one MPI message.
constexpr std::size_t max_dataset_values = 100'000'000;

std::vector<Option> dataset_options() {
  std::vector<Option> options{
      text_option("signals", {},
                  "a table, relative to the spec's folder; each match of *, ? or [...] is one data set"),
      text_option("truth", {}, "its true edges, relative to the table's folder"),
      word_option("scale", {"auto", "common", "columns"}, "as in `learn`")};
  for (Option& option : std::vector{
           text_option("group", {},
                       "for summaries; by default what the first folder with a wildcard matched"),
           integer_option("rows", {}, {fewest_training_rows, 1e9}, "draw runs of so many consecutive rows"),
           integer_option("repeats", {}, {1, 1e6}, "how many such runs; 1 by default"),
           flag_option("transpose", false, "the table's rows are the nodes"),
           text_option("variable", {}, "the array, sheet, frame or file to read, where there are several"),
           texts_option("long", "of a long table: the columns of the time, the node and the value"),
           text_option("coordinates", {}, "the nodes' places, relative to the table's folder"),
           text_option("region", {}, "SOUTH,NORTH,WEST,EAST: read only the nodes there"),
           texts_option("missing", "further words or numbers that mark a gap"),
           texts_option("ignore", "columns that are not nodes"),
           texts_option("keep", "columns that are nodes although they look like an index"),
           flag_option("header", false, "whether the first row holds names"),
           integer_option("skip_rows", {}, non_negative, "lines to pass over at the top"),
           text_option("separator", {}, "one character, or comma, semicolon, tab, space or pipe"),
           text_option("decimal", {}, "point or comma"),
           text_option("encoding", {}, "of text that is not Unicode")}) {
    options.push_back(without_default(std::move(option)));
  }
  return options;
}

TableOptions table_options_of(const Parameters& given, const fs::path& folder) {
  TableOptions options;
  options.most_nodes = max_sparse_nodes;
  if (given.has("transpose")) options.transpose = given.flag("transpose");
  if (given.has("variable")) options.variable = given.word("variable");
  if (given.has("long")) options.long_columns = given.texts("long");
  if (options.long_columns.size() == 1) options.long_columns = split(options.long_columns[0], ',');
  if (given.has("coordinates")) options.coordinates = folder / given.word("coordinates");
  if (given.has("region")) options.region = region_from(given.word("region"), "region");
  if (given.has("missing")) options.missing = given.texts("missing");
  if (given.has("ignore")) options.ignore = given.texts("ignore");
  if (given.has("keep")) options.keep = given.texts("keep");
  if (given.has("header")) options.header = given.flag("header");
  if (given.has("skip_rows")) options.skip_rows = given.integer("skip_rows");
  if (given.has("separator")) options.separator = separator_from(given.word("separator"), "separator");
  if (given.has("decimal")) options.decimal = decimal_from(given.word("decimal"), "decimal");
  if (given.has("encoding")) options.encoding = given.word("encoding");
  return options;
}

/// The readers' messages speak of flags.
template <typename Read>
void read_for_key(const std::string& key, Read read) {
  try {
    read();
  } catch (const InputError& error) {
    const bool names_a_flag = std::string_view(error.what()).find(" --") != std::string_view::npos;
    throw InputError(
        key + " " + error.what() +
        (names_a_flag ? " (in a spec the flags are keys, such as header = true or missing = -999)" : ""));
  }
}

std::vector<Parameters> expand_pattern(const Parameters& parameters, const fs::path& folder) {
  const std::string& pattern = parameters.word("signals");
  std::vector<std::string> paths;
  read_for_key("signals", [&] { paths = matching_files(pattern, folder); });
  std::vector<Parameters> matches;
  for (const std::string& path : paths) {
    Parameters& match = matches.emplace_back(parameters).set("path", path);
    match.erase("signals");
    // Without a group, a data set is a group of its own.
    const std::string folder_name = first_matched_folder(pattern, path);
    if (!match.has("group")) match.set("group", folder_name.empty() ? path : folder_name);
  }
  if (!matches.empty()) return matches;
  throw InputError(
      fmt::format("signals \"{}\" matches no file; it is relative to the spec's folder", pattern));
}

/// A first row of numbers may be names or data. It is names if the true edges use them.
std::unique_ptr<TableReader> open_signals(const fs::path& path, TableOptions options, const EdgeList& truth) {
  std::exception_ptr refusal;
  try {
    return open_table(path, options);
  } catch (const InputError&) {
    if (options.header) throw;
    refusal = std::current_exception();
  }
  try {
    options.header = true;
    std::unique_ptr<TableReader> table = open_table(path, options);
    const std::set<std::string> nodes(table->info().nodes.begin(), table->info().nodes.end());
    if (std::ranges::all_of(truth.names, [&](const std::string& name) { return nodes.contains(name); }))
      return table;
  } catch (const InputError&) {
    // The first refusal is about the options that the user gave.
  }
  std::rethrow_exception(refusal);
}

/// The table, the true graph, and perhaps the places.
std::vector<fs::path> dataset_files(const Parameters& parameters, const fs::path& folder) {
  std::vector<fs::path> files{folder / parameters.word("path")};
  for (const char* key : {"truth", "coordinates"}) {
    if (parameters.has(key)) files.push_back(files[0].parent_path() / parameters.word(key));
  }
  return files;
}

std::vector<std::string> notes_on(const TableInfo& table) {
  std::vector<std::string> notes = table.notes;
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const LeftOutColumn& column : table.left_out) by_reason[column.reason].push_back(column.name);
  for (const auto& [reason, names] : by_reason)
    notes.push_back(fmt::format("left out {} ({})", tables::some_names(names), reason));
  return notes;
}

Contents load_dataset(const Parameters& parameters, const fs::path& folder) {
  const std::vector<fs::path> files = dataset_files(parameters, folder);
  const fs::path& path = files[0];
  const fs::path& truth = files[1];
  const TableOptions options = table_options_of(parameters, path.parent_path());
  EdgeList edges;
  read_for_key("truth", [&] { edges = read_edge_list(truth, EdgeUse::truth); });
  Contents contents;
  read_for_key("signals", [&] {
    Table table = read_table(*open_signals(path, options, edges), max_dataset_values);
    HeldTable held(std::move(table.values), std::move(table.labels));
    Observations observations = held.observations(table.info.source, table.info.nodes);
    observations.is_headed_as_time = tables::is_time_name(table.info.label_column.value_or(""));
    const Survey survey = survey_table(observations, false);
    require_a_pair(observations.name, choose_columns(observations, survey, Scaling::common));
    if (survey.clock.is_shuffled) {
      held = HeldTable(sorted_in_time(observations, survey.clock), held.values.rows());
      table.info.notes.emplace_back("sorted the rows by their times");
    }
    contents.direction = survey.clock.direction;
    contents.notes = notes_on(table.info);
    contents.rows = std::move(held.values);
    contents.names = std::move(table.info.nodes);
  });
  read_for_key("truth", [&] {
    if (contents.names.size() > max_nodes) {
      contents.sparse_graph = sparse_weights_among(edges, contents.names);
    } else {
      contents.graph = weights_among(edges, contents.names);
    }
    refuse_unclear_numbering(edges, contents.names);
    if (contents.graph.isZero(0) && contents.sparse_graph.pairs.empty())
      throw InputError(truth.string() + ": holds no edge between two nodes");
  });
  return contents;
}

TrialInputs draw_run(const Draw& draw) {
  const Contents& all = *draw.contents;
  const Index rows = draw.signals.integer("samples");
  const Index starts = all.rows.rows() - rows + 1;
  Index start = 0;
  if (starts > 1) {
    // A stride near the golden section spreads any number of runs evenly, and a coprime one repeats none.
    Index stride = std::lround(starts / std::numbers::phi);
    while (std::gcd(stride, starts) != 1) ++stride;
    // Not by the draw's key, so that trials which differ only in their scale get the same rows.
    Random random(draw.signals.integer("seed"), combine(hash_text(draw.parameters.word("checksum")), rows));
    start = (random.below(starts) + draw.repeat * stride) % starts;
  }
  return {.graph = all.graph,
          .signals = all.rows.middleRows(start, rows),
          .names = all.names,
          .direction = all.direction,
          .sparse_graph = all.sparse_graph};
}

}  // namespace

Source dataset_source() {
  return {.name = "dataset",
          .help = "your own table, with its true graph",
          .options = dataset_options(),
          .draw = draw_run,
          .signals = Signals::recorded,
          .load = load_dataset,
          .files = dataset_files,
          .check =
              [](const Parameters& parameters) {
                if (parameters.has("repeats") && !parameters.has("rows"))
                  throw InputError("repeats needs rows, since a whole data set is one trial");
              },
          .expand = expand_pattern,
          .trial_options = {"rows", "scale"}};
}

}  // namespace figlearn
