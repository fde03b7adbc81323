// The layout of a model file. Each `transfer` function writes its part, or reads and checks it.

#include "store/model_file.hpp"

#include "graph/laplacian.hpp"
#include "linalg/cholesky.hpp"
#include "stats/series/gap_kinds.hpp"
#include "store/model_group.hpp"
#include "store/model_sparse_parts.hpp"
#include "store/provenance.hpp"

namespace figlearn {
namespace {

constexpr StoredValues numbers_or_gaps{.allows_gaps = true};
constexpr StoredValues unchecked_numbers{.allows_gaps = true, .allows_infinity = true};
constexpr StoredValues stored_flags{probability, hdf5::Stored::byte};

bool is_model_kind(const std::string& kind) {
  return kind == "model" || kind == "holdout" || kind == "impute";
}

template <bool IsRead>
void transfer_columns(const ModelGroup<IsRead>& root, auto& columns, auto& optional_bounds) {
  const auto group = root.group("columns");
  group.texts("name", columns.names);
  const Index width = std::ssize(columns.names);
  group.vector("constant", columns.constants, width, numbers_or_gaps);
  Array is_node = Array::Zero(width);
  is_node(columns.nodes) = 1;
  group.vector("is_node", is_node, width, stored_flags);
  if constexpr (IsRead) columns.nodes = indices_where(is_node != 0);
  group.require(!columns.nodes.empty(), "is_node", "marks no node");
  if (auto* bounds = group.part("lowest", optional_bounds)) {
    group.vector("lowest", bounds->lowest, width, numbers_or_gaps);
    group.vector("highest", bounds->highest, width, numbers_or_gaps);
  }
  std::vector<std::string> nodes = columns.node_names();
  root.texts("nodes", nodes);
  root.require(nodes == columns.node_names(), "nodes", "differs from /columns/name");
  root.vector("mean", columns.mean, std::ssize(nodes));
  root.vector("scale", columns.scale, std::ssize(nodes), {positive});
}

void transfer_remarks(const auto& root, auto& estimate) {
  if (root.has("warnings", !estimate.warnings.empty())) root.texts("warnings", estimate.warnings);
  if (root.has("findings", !estimate.findings.empty())) root.texts("findings", estimate.findings);
  root.optional_attribute("expected_precision", estimate.expected_precision);
  root.optional_attribute("expected_recall", estimate.expected_recall);
}

void transfer_estimate(const auto& root, auto& estimate, Index n) {
  root.matrix("weights", estimate.weights, n, n);
  root.matrix("adjacency", estimate.adjacency, n, n, stored_flags);
  if (root.has("loss", estimate.loss.size() > 0))
    root.vector("loss", estimate.loss, any_size, unchecked_numbers);
  transfer_remarks(root, estimate);
  if (auto* details = root.part("strength", estimate.details)) {
    root.matrix("strength", details->strength, n, n, {Range{-1, 1}});
    root.matrix("lag", details->lag, n, n, {Range{0, 255}, hdf5::Stored::byte});
    if (root.has("stability", details->is_resampled())) {
      root.matrix("stability", details->stability, n, n, {probability});
      root.matrix("lowest_strength", details->lowest, n, n, {Range{-1, 1}});
      root.matrix("highest_strength", details->highest, n, n, {Range{-1, 1}});
    }
  }
}

void transfer_filter(const auto& group, auto& filter, auto& matrix, Index n) {
  group.matrix("graph", filter.graph, n, n);
  group.vector("eigenvalues", filter.eigenvalues, n);
  group.vector("response", filter.response, n);
  group.matrix("matrix", matrix, n, n);
}

void transfer_tunings(const auto& group, auto& tunings) {
  group.number_of_each("known_share", tunings, &Tuning::known_share, any_size, {probability});
  group.require(!tunings.empty(), "known_share", "is empty");
  for (const auto& estimator : {std::pair{"blend", &Tuning::blend}, {"model", &Tuning::model}}) {
    const auto own = group.group(estimator.first);
    const auto transfer = [&](const char* name, double Mixture::*member, Range range) {
      const auto field = [&](auto& tuning) -> auto& {
        return tuning.*estimator.second.*member;
      };
      own.number_of_each(name, tunings, field, std::ssize(tunings), {range});
    };
    transfer("model_weight", &Mixture::model_weight, probability);
    transfer("noise", &Mixture::noise, positive);
    transfer("spread", &Mixture::spread, non_negative);
  }
}

void transfer_dynamics(const auto& group, auto& dynamics, Index n) {
  group.matrix("coefficients", dynamics.coefficients, n, any_size);
  const Index width = dynamics.coefficients.cols();
  group.require(width > 0 && width % n == 0, "coefficients", "has not one block for each lag");
  group.matrix("innovation_covariance", dynamics.innovation_covariance, n, n);
  group.matrix("start_covariance", dynamics.start_covariance, n, n);
  group.require(Cholesky::of(dynamics.innovation_covariance).has_value(), "innovation_covariance",
                "is not positive definite");
  group.require(
      Cholesky::of(dynamics.innovation_covariance + dynamics.order() * dynamics.start_covariance).has_value(),
      "start_covariance", "is not a covariance");
}

void transfer_long_gaps(const auto& group, auto& gaps, Index n) {
  group.vector("length", gaps.lengths, any_size, {positive});
  const Index tried = gaps.lengths.size() - 1;
  group.require(tried > 0 && (gaps.lengths.tail(tried) > gaps.lengths.head(tried)).all(), "length",
                "does not rise");
  group.matrix("line_weight", gaps.line_weights, tried, n, {probability});
  group.matrix("spread", gaps.spreads, tried, n, {positive});
  group.matrix("variogram", gaps.variogram.variances, any_size, n, {positive});
  group.require(gaps.variogram.variances.rows() > 1, "variogram", "has too few lags");
  group.vector("trend", gaps.variogram.trends, n);
  group.vector("reach", gaps.variogram.reaches, n, {positive});
  group.vector("brief", gaps.variogram.brief, n);
}

/// A row for each: the column, the cycle, the step and the value.
template <bool IsRead>
void transfer_rests(const ModelGroup<IsRead>& group, auto& rests) {
  Matrix rows(rests.size(), 4);
  Index k = 0;
  for (const auto& [key, value] : rests) rows.row(k++) << 1.0 * key[0], 1.0 * key[1], 1.0 * key[2], value;
  group.matrix("rest", rows, any_size, 4);
  if constexpr (IsRead) {
    for (k = 0; k < rows.rows(); ++k)
      rests[{std::lround(rows(k, 0)), std::lround(rows(k, 1)), std::lround(rows(k, 2))}] = rows(k, 3);
  }
}

void transfer_series_model(const auto& group, auto& model, Index n) {
  transfer_dynamics(group, model.dynamics, n);
  group.attribute("step_seconds", model.step_seconds);
  group.require(model.step_seconds >= 0 && std::isfinite(model.step_seconds), "step_seconds",
                "is not a duration");
  group.attribute("month_first", model.has_month_first);
  group.vector("line_weight", model.line_weights, series::gap_kind_count, {probability});
  group.vector("spread", model.spreads, series::gap_kind_count, {positive});
  group.vector("change_variance", model.change_variances, n, {positive});
  group.vector("wild_level", model.outlier_levels, n, {positive});
  if (auto* offsets = group.part("utc_offset", model.utc_offsets))
    group.vector("utc_offset", *offsets, 2, {.range = {-1e5, 1e5}, .allows_gaps = true});
  if (auto* gaps = group.part("long_gaps", model.long_gaps))
    transfer_long_gaps(group.group("long_gaps"), *gaps, n);
  if (group.has("rest", !model.rests.empty())) transfer_rests(group, model.rests);
  group.number_of_each("period", model.cycles, &series::Cycle::period, any_size, {positive});
  for (std::size_t c = 0; c < model.cycles.size(); ++c) {
    const std::string name = fmt::format("cycle{}", c);
    auto& amplitudes = model.cycles[c].amplitudes;
    group.matrix(name, amplitudes, any_size, n);
    group.require(amplitudes.rows() > 0 && amplitudes.rows() % 2 == 0, name,
                  "has not two rows for each harmonic");
  }
}

/// A row for each edge: the change's place in the list, and the two nodes.
template <bool IsRead>
void transfer_changed_edges(const ModelGroup<IsRead>& group, const std::string& name, auto& changes,
                            std::vector<NodePair> GraphChange::*member, Index n) {
  std::vector<double> cells;
  for (Index k = 0; k < std::ssize(changes); ++k) {
    for (const auto& [i, j] : changes[k].*member) cells.insert(cells.end(), {1.0 * k, 1.0 * i, 1.0 * j});
  }
  Matrix edges = Eigen::Map<Matrix>(cells.data(), std::ssize(cells) / 3, 3);
  group.matrix(name, edges, any_size, 3, {non_negative, hdf5::Stored::integer});
  if constexpr (IsRead) {
    for (Index e = 0; e < edges.rows(); ++e) {
      const auto [k, i, j] = std::array{edges(e, 0), edges(e, 1), edges(e, 2)};
      group.require(k < changes.size() && i < j && j < n, name, "has a number out of range");
      (changes[static_cast<std::size_t>(k)].*member).emplace_back(i, j);
    }
  }
}

void transfer_timeline(const auto& group, auto& timeline, Index n) {
  group.attribute("rows", timeline.rows);
  group.attribute("newest_first", timeline.newest_first);
  if (group.has("warnings", !timeline.warnings.empty())) group.texts("warnings", timeline.warnings);
  auto& changes = timeline.changes;
  const StoredValues rows{{1, 1.0 * timeline.rows}, hdf5::Stored::integer};
  group.number_of_each("row", changes, &GraphChange::row, any_size, rows);
  group.number_of_each("lowest_row", changes, &GraphChange::lowest_row, std::ssize(changes), rows);
  group.number_of_each("highest_row", changes, &GraphChange::highest_row, std::ssize(changes), rows);
  transfer_changed_edges(group, "appeared", changes, &GraphChange::appeared, n);
  transfer_changed_edges(group, "vanished", changes, &GraphChange::vanished, n);
  transfer_changed_edges(group, "stayed", changes, &GraphChange::stayed, n);
}

template <bool IsRead>
void transfer_examples(const ModelGroup<IsRead>& group, auto& fills, Index n) {
  auto& examples = fills.examples;
  group.attribute("estimator", fills.estimator);
  group.text_of_each("label", examples, &Example::label);
  for (const auto& [name, member] :
       {std::pair{"known", &Example::known}, {"inferred", &Example::inferred}, {"truth", &Example::truth}}) {
    Matrix rows(examples.size(), n);
    for (Index i = 0; !IsRead && i < rows.rows(); ++i) rows.row(i) = examples[i].*member;
    group.matrix(name, rows, rows.rows(), n, numbers_or_gaps);
    if constexpr (IsRead) {
      for (Index i = 0; i < rows.rows(); ++i) examples[i].*member = rows.row(i);
    }
  }
}

void transfer_series_example(const auto& group, auto& example, Index n) {
  group.number_of_each("node", example.nodes, std::identity(), any_size,
                       {Range{0, n - 1.0}, hdf5::Stored::integer});
  group.require(!example.nodes.empty(), "node", "is empty");
  group.texts("label", example.labels);
  const Index rows = std::ssize(example.labels);
  const Index columns = std::ssize(example.nodes);
  group.matrix("known", example.known, rows, columns, numbers_or_gaps);
  group.matrix("inferred", example.inferred, rows, columns, numbers_or_gaps);
  group.matrix("deviation", example.deviations, rows, columns, numbers_or_gaps);
  group.matrix("truth", example.truth, rows, columns, numbers_or_gaps);
}

void transfer_errors(const auto& group, auto& errors) {
  group.text_of_each("estimator", errors, &EstimatorError::estimator);
  group.number_of_each("mean", errors, &EstimatorError::mean, std::ssize(errors), unchecked_numbers);
  group.number_of_each("deviation", errors, &EstimatorError::deviation, std::ssize(errors),
                       unchecked_numbers);
  group.number_of_each("coverage", errors, &EstimatorError::coverage, std::ssize(errors), unchecked_numbers);
}

void transfer_levels(const auto& group, auto& groups, Index columns) {
  group.attribute("column", groups.column);
  group.texts("name", groups.names);
  const Index count = std::ssize(groups.names);
  group.require(count > 0, "name", "is empty");
  group.vector("rows", groups.rows, count, {non_negative, hdf5::Stored::integer});
  group.matrix("mean", groups.levels.means, count, columns, numbers_or_gaps);
  group.matrix("deviation", groups.levels.deviations, count, columns, {positive});
}

void transfer_groups(const auto& group, auto& groups, Index columns, Index n) {
  transfer_levels(group, groups, columns);
  group.matrix("correlation", groups.prior.correlation, n, n);
  group.require(Cholesky::of(groups.prior.correlation).has_value(), "correlation",
                "is not positive definite");
  group.attribute("spread", groups.prior.spread);
  group.require(groups.prior.spread > 0 && std::isfinite(groups.prior.spread), "spread", "is not positive");
  group.matrix("strength", groups.strengths, std::ssize(groups.names), count_pairs(n), {Range{-1, 1}});
}

void transfer_values(const auto& group, auto& values, Index width) {
  group.vector("count", values.counts, width, {non_negative});
  group.matrix("level", values.levels, width, any_size, numbers_or_gaps);
  group.require(values.levels.cols() > 0, "level", "is empty");
  group.vector("is_whole", values.is_whole, width, stored_flags);
}

void transfer_model(const auto& root, auto& model) {
  transfer_columns(root, model.columns, model.bounds);
  const Index n = model.nodes();
  root.attribute("rows", model.rows);
  transfer_estimate(root, model.estimate, n);
  if (auto* filter = root.part("filter", model.estimate.filter)) {
    transfer_filter(root.group("filter"), *filter, model.filter_matrix, n);
    root.matrix("covariance", model.sample_covariance, n, n);
    transfer_tunings(root.group("tuning"), model.tunings);
  }
  if (auto* part = root.part("memory", model.series_model))
    transfer_series_model(root.group("memory"), *part, n);
  if (auto* part = root.part("groups", model.groups))
    transfer_groups(root.group("groups"), *part, std::ssize(model.columns.names), n);
  if (auto* part = root.part("values", model.values))
    transfer_values(root.group("values"), *part, std::ssize(model.columns.names));
}

void transfer_sparse_model(const auto& root, auto& model) {
  transfer_columns(root, model.columns, model.bounds);
  const Index n = model.nodes();
  const Index width = std::ssize(model.columns.names);
  root.attribute("rows", model.rows);
  root.attribute("is_series", model.estimate.is_series);
  transfer_pairs(root.group("pairs"), model.estimate.graph, n);
  transfer_remarks(root, model.estimate);
  if (auto* part = root.part("filter", model.filter)) transfer_bands(root.group("filter"), *part);
  if (auto* part = root.part("imputer", model.imputer)) transfer_imputer(root.group("imputer"), *part, n);
  if (auto* part = root.part("groups", model.groups)) transfer_levels(root.group("groups"), *part, width);
  transfer_values(root.group("values"), model.values.value(), width);
}

template <bool IsRead>
void transfer_angles(const ModelGroup<IsRead>& group, auto& model) {
  auto& angles = model.angles;
  group.number_of_each("column", angles, &Angle::column, any_size,
                       {Range{0, model.columns.names.size() - 1.0}, hdf5::Stored::integer});
  group.number_of_each("start", angles, &Angle::start, std::ssize(angles), {});
  group.number_of_each("turn", angles, &Angle::turn, std::ssize(angles), {positive});
  if constexpr (IsRead) model.of_circles.emplace_back().estimate.filter.emplace();
  transfer_model(group, model.of_circles.front());
  group.require(model.of_circles.front().columns.names.size() == 2 * angles.size(), "column",
                "has not one entry for each cosine and sine");
}

void transfer_model_file(const auto& root, auto& file) {
  if (file.sparse) {
    transfer_sparse_model(root, *file.sparse);
  } else {
    transfer_model(root, file.model);
    if (root.has("angles", !file.model.angles.empty())) transfer_angles(root.group("angles"), file.model);
  }
  const Index n = std::ssize(file.columns().nodes);
  if (root.has("coordinates", file.coordinates.size() > 0)) {
    root.texts("axes", file.axes);
    root.matrix("coordinates", file.coordinates, n, std::ssize(file.axes), numbers_or_gaps);
  }
  if (auto* part = root.part("changes", file.timeline)) transfer_timeline(root.group("changes"), *part, n);
  auto& fills = file.fills;
  if (root.has("examples", !fills.examples.empty())) transfer_examples(root.group("examples"), fills, n);
  if (auto* part = root.part("series", fills.series)) transfer_series_example(root.group("series"), *part, n);
  if (root.has("errors", !fills.errors.empty())) transfer_errors(root.group("errors"), fills.errors);
}

int format_version_of(const ModelFile& file) {
  if (file.sparse || file.is_graph_only()) return model_format_version;
  return file.model.groups ? grouped_model_format_version : plain_model_format_version;
}

}  // namespace

bool is_model_file(const std::filesystem::path& path) {
  try {
    return is_model_kind(read_kind(hdf5::open_file(path)));
  } catch (const InputError&) {
    return false;
  }
}

ModelFile read_model_file(const std::filesystem::path& path) {
  const hdf5::Group root = hdf5::open_file(path);
  ModelFile contents;
  if (std::string kind = read_kind(root); is_model_kind(kind)) contents.kind = std::move(kind);
  const Provenance provenance = read_root(root, contents.kind, model_format_version);
  contents.provenance.assign(provenance.begin(), provenance.end());
  // Only the newest format may be sparse, or lack the filter.
  if (root.integer("format_version") < model_format_version) {
    contents.model.estimate.filter.emplace();
  } else if (root.has("pairs")) {
    contents.sparse.emplace().values.emplace();
  }
  (contents.sparse ? contents.sparse->method : contents.model.method) = root.text("method");
  transfer_model_file(ModelGroup<true>(root), contents);
  return contents;
}

void write_model_file(const ModelFile& contents, OutputFile& output) {
  Provenance provenance = program_provenance();
  for (const auto& [name, text] : contents.provenance) provenance[name] = text;
  provenance["method"] = contents.method();
  hdf5::write_file(output, [&](const hdf5::Group& root) {
    write_root(root, contents.kind, format_version_of(contents), provenance);
    transfer_model_file(ModelGroup<false>(root), contents);
  });
}

}  // namespace figlearn
