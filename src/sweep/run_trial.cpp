#include "sweep/run_trial.hpp"

#include "base/catalogue.hpp"
#include "base/process/memory.hpp"
#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"
#include "model/study/study_fit.hpp"
#include "sweep/method_input.hpp"
#include "sweep/scoring.hpp"

namespace figlearn {
namespace {

/// Holds a built-in method to its limits. A user's code is held to them where it runs.
class LimitedMonitor : public Monitor {
 public:
  LimitedMonitor(Monitor& outer, const host::Setting& limits) : outer_(outer), limits_(limits) {}

  double seconds() { return stopwatch_.seconds(); }

  /// Returns the peak of the memory.
  double check_limits() {
    stopwatch_.enforce(limits_.most_seconds);
    peak_ = std::max(peak_, process::take_own_peak());
    process::enforce_memory_limit(peak_, limits_.most_memory);
    return peak_;
  }

  void step(double fraction) override {
    limits_.most_memory == unbounded ? stopwatch_.enforce(limits_.most_seconds) : void(check_limits());
    outer_.step(fraction);
  }

 private:
  Monitor& outer_;
  const host::Setting& limits_;
  Stopwatch stopwatch_;
  double peak_ = 0;
};

/// What larger trials or this one's simulation freed is no part of a method's peak.
void restart_peak(const Trial& trial, const TrialInputs& inputs) {
  constexpr Index large_inputs = 1'000'000;
  static thread_local decltype(trial.choices) last_choices{UINT32_MAX};
  if (std::exchange(last_choices, trial.choices) != trial.choices ||
      inputs.signals.size() + inputs.graph.size() > large_inputs)
    process::release_free_memory();
  process::take_own_peak();
}

std::string as_lines(std::vector<std::string> messages) {
  constexpr std::size_t most_lines = 5;
  messages.resize(std::min(messages.size(), most_lines));
  for (std::string& message : messages) message = as_stored_line(message);
  return join(messages, "\n");
}

Kept keep_trial(TrialInputs inputs, const std::optional<Filter>& filter, Estimate estimate) {
  FittedFilter learned = std::move(estimate.filter).value_or(FittedFilter{});
  return {std::move(inputs.graph),
          std::move(estimate.weights),
          std::move(estimate.adjacency),
          inputs.eigenvalues,
          filter ? filter->response(inputs.eigenvalues) : Array(),
          std::move(learned.eigenvalues),
          std::move(learned.response),
          std::move(estimate.loss)};
}

/// On all the columns of the true graph.
Estimate fit_trial(const Method& method, const Parameters& parameters, const TableSummary& signals,
                   const Filter* filter, const TrialInputs& inputs, const host::Setting& setting,
                   Monitor& monitor) {
  const Matrix& truth = inputs.graph;
  const Columns& columns = signals.columns;
  const bool is_recorded = !inputs.names.empty();
  Learner learner{&method, parameters};
  if (is_recorded && method.told == Told::graph) learner.graph = truth;
  const std::vector<std::string> names = columns.node_names();
  Problem problem{signals.moments, filter, &truth, &signals.sample.rows, &names, nullptr, false, &setting};
  problem.group_starts = inputs.group_starts;
  Estimate estimate = is_recorded && method.reads != Reads::table
                          ? fit_graph(signals, learner, monitor)
                          : run_method(method, problem, parameters, monitor);
  if (!is_recorded) return estimate;
  // A column that does not vary has no edge, and ranks with the least likely pairs.
  const double least = estimate.weights.minCoeff();
  Matrix weights = Matrix::Constant(truth.rows(), truth.rows(), least);
  weights(columns.nodes, columns.nodes) = estimate.weights;
  weights.diagonal().setZero();
  estimate.weights = std::move(weights);
  estimate.adjacency = columns.among_columns(estimate.adjacency);
  return estimate;
}

/// As `learn --group` does it. It uses up `inputs.signals`.
Estimate fit_groups(const Method& method, const Parameters& parameters, const std::optional<Filter>& filter,
                    TrialInputs& inputs, Monitor& monitor) {
  const Study study =
      study_of_rows(std::move(inputs.signals), inputs.group_starts, simulated_names(inputs.graph.rows()));
  StudyTable table(study);
  const Learner learner{.method = &method,
                        .parameters = parameters,
                        .filter = filter,
                        .graph = inputs.graph,
                        .stacking = table.stacking()};
  QuietStages reading(monitor);
  const TableSummary summary = summarise_for(method, table.for_graph(), learner.scaling, reading);
  if (summary.moments.nodes() < inputs.graph.rows())
    throw std::runtime_error("a node does not vary within the groups");
  return fit_graph(summary, learner, monitor);
}

/// Past `max_nodes`. It uses up `inputs.signals`.
SparseEstimate fit_sparse_trial(const Method& method, const Parameters& parameters, TrialInputs& inputs,
                                Monitor& monitor) {
  Matrix rows = std::move(inputs.signals);
  if (inputs.has_gaps || !inputs.names.empty() ? rows.array().isInf().any() : !rows.allFinite())
    throw std::runtime_error("the signals hold NaN or infinity");
  if (inputs.direction == series::Direction::newest_first) rows.colwise().reverseInPlace();
  const WideTable table = wide_table_of(rows);
  const std::vector<std::string> names = inputs.names.empty() ? simulated_names(rows.cols()) : inputs.names;
  QuietStages stages(monitor);
  SparseEstimate estimate = method.sparse->fit({table, &names}, parameters, stages);
  if (!std::ranges::all_of(estimate.graph.pairs,
                           [](const WeightedPair& pair) { return std::isfinite(pair.weight); }))
    throw std::runtime_error("the weights hold NaN or infinity");
  return estimate;
}

void score_sparse_trial(const SparseGraph& truth, const SparseEstimate& estimate, Record& record) {
  record.scores = score_graph(truth, estimate.graph);
  record.structure = structure_implied_by(record.scores, truth.nodes);
  record.structure.laplacian_error = laplacian_error(truth, estimate.graph);
  record.warnings = as_lines(estimate.warnings);
  record.expected_precision = estimate.expected_precision.value_or(gap_value);
}

void switch_threads(std::size_t count) {
  if (count != thread_count()) use_threads(count);
}

void fit_and_score(const TrialContext& context, Monitor& monitor, Record& record) {
  const Plan& plan = context.plan;
  const Choice& choice = plan.choice(record.trial, method_axis);
  const auto tick = [&monitor] { monitor.step(0); };
  // The threads may touch the last bits, and every method is to get the same signals.
  switch_threads(context.threads);
  const host::Setting setting = setting_of_trial(plan, choice, record.trial, tick, context.devices);
  host::end_idle_interpreters(&setting);
  host::Setting drawing = setting_of_trial(plan, plan.choice(record.trial, graph_axis), record.trial, tick);
  drawing.tick = tick;
  TrialInputs inputs = make_inputs(plan, record.trial, context.contents, std::move(drawing));
  const Choice& filter_choice = plan.choice(record.trial, filter_axis);
  const std::optional<Filter> filter =
      filter_choice.is_blank() ? std::nullopt : std::optional(filter_of(filter_choice));
  const Method& method = find_named(context.methods, choice.name, "method");
  if (!is_own_code(choice)) {
    switch_threads(setting.threads);
    restart_peak(record.trial, inputs);
  }

  // From here, so that a built-in method pays for its covariance as any other does.
  LimitedMonitor limited(monitor, setting);
  Estimate estimate;
  SparseEstimate sparse_estimate;
  try {
    if (method.compares && !inputs.names.empty())
      throw std::runtime_error("a data set has no conditions to compare");
    if (inputs.is_sparse()) {
      sparse_estimate = fit_sparse_trial(method, choice.parameters, inputs, limited);
    } else if (!inputs.group_starts.empty() && method.reads != Reads::table && !method.compares) {
      estimate = fit_groups(method, choice.parameters, filter, inputs, limited);
    } else {
      const TableSummary signals =
          input_for_method(inputs, plan.choice(record.trial, graph_axis), method, limited);
      estimate = fit_trial(method, choice.parameters, signals, filter ? &*filter : nullptr, inputs, setting,
                           limited);
    }
  } catch (const std::exception&) {
    record.seconds = limited.seconds();
    throw;
  }
  record.seconds = estimate.seconds ? *estimate.seconds : limited.seconds();
  const double peak = estimate.peak_memory ? *estimate.peak_memory : limited.check_limits();
  if (peak > 0) record.peak_megabytes = peak / 1e6;

  if (inputs.is_sparse()) return score_sparse_trial(inputs.sparse_graph, sparse_estimate, record);
  if (method.compares)
    inputs.graph = inputs.differences.size() > 0 ? inputs.differences : Matrix(0 * inputs.graph);
  record.scores = score_graph(inputs.graph, estimate.weights, estimate.adjacency);
  record.warnings = as_lines(estimate.warnings);
  record.expected_precision = estimate.expected_precision.value_or(gap_value);
  if (estimate.changes) record.change_scores = score_changes(inputs.changes, *estimate.changes);
  Kept graphs = keep_trial(std::move(inputs), filter, std::move(estimate));
  switch_threads(context.threads);
  complete_scores(plan, graphs, tick, record);
  if (record.trial.repeat < plan.kept_repeats) record.kept = std::move(graphs);
}

Record attempt(const TrialContext& context, const Trial& trial, Monitor& monitor) {
  Record record;
  record.trial = trial;
  try {
    fit_and_score(context, monitor, record);
    return record;
  } catch (const std::bad_alloc&) {
    return failed_record(trial, "ran out of memory", record.seconds);
  } catch (const std::exception& error) {
    return failed_record(trial, as_stored_line(error.what()), record.seconds);
  }
}

/// Does the work, unless a file of the code that it uses is edited before or meanwhile.
Record unless_edited(const Plan& plan, const Trial& trial, std::vector<const Choice*> used,
                     const std::function<Record()>& work) {
  if (plan.accepts_edits || plan.is_in_foreground) return work();
  for (const Choice& score : plan.scores) used.push_back(&score);
  const auto find_edit = [&]() -> std::optional<Record> {
    for (const Choice* choice : used) {
      if (const auto files = edited_files(choice->code, plan.folder); !files.empty())
        return Record{.trial = trial, .scores = {}, .error = {}, .kept = {}, .edited_file = files.front()};
    }
    return std::nullopt;
  };
  if (auto edit = find_edit()) return *edit;
  Record record = work();
  return find_edit().value_or(std::move(record));
}

}  // namespace

Record run_trial(const TrialContext& context, const Trial& trial, Monitor& monitor) {
  const Plan& plan = context.plan;
  return unless_edited(plan, trial, {&plan.choice(trial, graph_axis), &plan.choice(trial, method_axis)},
                       [&] { return attempt(context, trial, monitor); });
}

Record score_again(const TrialContext& context, Record stored, Monitor& monitor) {
  const Kept graphs = std::exchange(stored.kept, std::nullopt).value_or(Kept());
  switch_threads(context.threads);
  return unless_edited(context.plan, stored.trial, {}, [&] {
    complete_scores(
        context.plan, graphs, [&monitor] { monitor.step(0); }, stored);
    return stored;
  });
}

Record failed_record(const Trial& trial, std::string error, double seconds) {
  Record record{trial, {}, seconds, error.empty() ? "failed for an unknown reason" : std::move(error), {}};
  for (const auto& [name, field] : score_fields) record.scores.*field = gap_value;
  return record;
}

}  // namespace figlearn
