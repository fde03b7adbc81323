#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "graph/filters/filter.hpp"

namespace figlearn {

/// What a source read from the user's files.
struct Contents {
  Matrix graph;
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
  const Filter* filter;
  std::uint64_t filter_key;
  /// The values of `signal_options`.
  const Parameters& signals;
  std::uint32_t repeat;
};

struct TrialInputs {
  Matrix graph;
  /// One a row.
  Matrix signals;
  /// Of the Laplacian that the filter acted on.
  Array eigenvalues;
};

/// Where a trial's rows and true graph come from: what a spec's [[graph]] names as its `model`.
struct Source {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// The same arguments give the same bits.
  std::function<TrialInputs(const Draw& draw)> draw;
  /// Optional. Reads the files that the options name, relative to `folder`. Only the master calls it.
  std::function<Contents(const Parameters& parameters, const std::filesystem::path& folder)> load = nullptr;
  /// Optional. Throws InputError, starting with an option's name, where the options disagree. So may `load`.
  std::function<void(const Parameters& parameters)> check = nullptr;
  /// Optional. Adds to the options that the user gave those that follow from them.
  std::function<void(Parameters& given)> derive = nullptr;
};

const std::vector<Source>& sources();

/// Throws InputError with the likely fix.
const Source& find_source(std::string_view name);

}  // namespace figlearn
