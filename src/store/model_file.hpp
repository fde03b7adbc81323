#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "base/output_file.hpp"
#include "model/changes/timeline.hpp"
#include "model/fill_record.hpp"
#include "model/model.hpp"
#include "model/sparse_model.hpp"

namespace figlearn {

inline constexpr int model_format_version = 4;
/// A whole dense model is written in one of these, which earlier releases read.
inline constexpr int grouped_model_format_version = 3;
inline constexpr int plain_model_format_version = 2;

/// What `learn`, `holdout -o` and `impute --record` write. Each holds a whole model; docs/formats.md has
/// the layout.
struct ModelFile {
  /// "model", "holdout" or "impute".
  std::string kind = "model";
  /// Empty if the model is sparse. It has no filter, covariance or tunings if only the graph was asked for.
  Model model;
  /// A row for each node and a column for each axis, or empty. A place that is not known is NaN.
  Matrix coordinates;
  /// Such as "longitude" and "latitude".
  std::vector<std::string> axes;
  /// Names and texts: the data file, the method's settings, the program's version, commit and libraries.
  std::vector<std::pair<std::string, std::string>> provenance;
  /// If changes of the graph were sought.
  std::optional<Timeline> timeline;
  FillReport fills;
  std::optional<SparseModel> sparse = std::nullopt;

  // Of whichever model it holds.
  const Columns& columns() const { return sparse ? sparse->columns : model.columns; }
  const std::optional<GroupModel>& groups() const { return sparse ? sparse->groups : model.groups; }
  const std::string& method() const { return sparse ? sparse->method : model.method; }
  bool is_graph_only() const { return sparse ? !sparse->imputer : !model.estimate.filter; }
};

/// Whether this is an HDF5 file that holds a model, and not a sweep's results.
bool is_model_file(const std::filesystem::path& path);

/// Throws InputError if the file is something else, damaged, or of a newer format.
ModelFile read_model_file(const std::filesystem::path& path);

/// Commits the output.
void write_model_file(const ModelFile& contents, OutputFile& output);

}  // namespace figlearn
