#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "graph/changes.hpp"
#include "graph/filters/filter.hpp"
#include "graph/sparse_graph.hpp"
#include "host/function.hpp"
#include "stats/series/autoregression.hpp"

namespace figlearn {

/// What a source read from the user's files.
struct Contents {
  Matrix graph;
  /// Both empty if the signals are to be simulated.
  Matrix rows = {};
  std::vector<std::string> names = {};
  /// What the reader guessed or passed over. They are for the user, and no part of the content.
  std::vector<std::string> notes = {};
  /// By the rows' labels, which are no part of the content either.
  series::Direction direction = series::Direction::oldest_first;
  /// Past `max_nodes`, in place of `graph`.
  SparseGraph sparse_graph = {};

  Index nodes() const { return std::max(graph.rows(), sparse_graph.nodes); }
};

/// Names contents wherever their files lie. Stored trial ids rest on it, so it must never change.
std::uint64_t checksum_of(std::string_view source, const Contents& contents);

/// One trial, as its source sees it. The method has no part in it.
struct Draw {
  /// The source's options, and their hash.
  const Parameters& parameters;
  std::uint64_t key;
  /// Null unless the source loads files.
  const Contents* contents;
  /// Null unless the source needs one.
  const Filter* filter;
  std::uint64_t filter_key;
  /// The values of `signal_options`. Recorded signals have only `samples`, and `seed` if a part is drawn.
  const Parameters& signals;
  std::uint32_t repeat;
  /// How to run a user's generator. A long simulation calls its `tick`.
  const host::Setting* setting = nullptr;
};

inline constexpr std::string_view generator_failure = "the generator failed: ";
inline const host::Role generator_role{false, true, {"signals", "graph"}};

struct TrialInputs {
  Matrix graph;
  /// One a row.
  Matrix signals;
  /// Of the Laplacian that the filter acted on, if there was one.
  Array eigenvalues = {};
  /// Of the columns, if the signals were recorded.
  std::vector<std::string> names = {};
  /// Whether a simulation left gaps on purpose.
  bool has_gaps = false;
  /// `graph` and `eigenvalues` are those after the last.
  std::vector<GraphChange> changes = {};
  series::Direction direction = series::Direction::oldest_first;
  /// The first row of each group, if there are several.
  Indices group_starts = {};
  /// By how much each weight differs between the earlier half of the groups and the later, or empty.
  Matrix differences = {};
  /// Past `max_nodes`, in place of `graph`.
  SparseGraph sparse_graph = {};

  bool is_sparse() const { return sparse_graph.nodes > 0; }
};

enum class Signals {
  /// Simulated, under each of the spec's filters.
  filtered,
  /// Simulated by the source's own model.
  unfiltered,
  /// Read from a file. A spec gives such a source a table of its own name, not a [[graph]].
  recorded
};

/// Where a trial's rows and true graph come from.
struct Source {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// The same arguments give the same bits.
  std::function<TrialInputs(const Draw& draw)> draw;
  Signals signals = Signals::filtered;
  /// Optional. Reads the files that the options name, relative to `folder`. Only the master calls it.
  std::function<Contents(const Parameters& parameters, const std::filesystem::path& folder)> load = nullptr;
  /// With `load`: the files that it reads, the main one first. No output may replace them.
  std::function<std::vector<std::filesystem::path>(const Parameters& parameters,
                                                   const std::filesystem::path& folder)>
      files = nullptr;
  /// Optional. Throws InputError, starting with an option's name, where the options disagree. So may `load`.
  std::function<void(const Parameters& parameters)> check = nullptr;
  /// Optional. Adds to the options that the user gave those that follow from them.
  std::function<void(Parameters& given)> derive = nullptr;
  /// Optional. Turns options that hold a pattern into one set for each file that it matches.
  std::function<std::vector<Parameters>(const Parameters& parameters, const std::filesystem::path& folder)>
      expand = nullptr;
  /// With `load`: the options that tell trials on the same contents apart. They must not affect `load`.
  std::vector<std::string> trial_options = {};
  /// Of a random graph: about how many edges it has.
  std::function<double(const Parameters& parameters)> edges = nullptr;
};

const std::vector<Source>& sources();

/// Throws InputError with the likely fix.
const Source& find_source(std::string_view name);

}  // namespace figlearn
