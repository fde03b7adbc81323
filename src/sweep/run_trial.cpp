#include "sweep/run_trial.hpp"

#include <fmt/format.h>

#include "base/catalogue.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "learn/registry.hpp"
#include "sweep/handover.hpp"

namespace figlearn {
namespace {

class TimedMonitor : public Monitor {
 public:
  TimedMonitor(Monitor& outer, double limit) : outer_(outer), limit_(limit) {}

  double seconds() const { return seconds_since(start_); }

  void check_limit() const {
    if (limit_ != unbounded && seconds() > limit_) {
      throw std::runtime_error(fmt::format("passed its time limit of {} s", limit_));
    }
  }

  void step(double fraction) override {
    check_limit();
    outer_.step(fraction);
  }

 private:
  Monitor& outer_;
  double limit_;
  Clock::time_point start_ = Clock::now();
};

/// One line of bounded length, since the results store every text at the width of the longest.
std::string as_line(std::string_view message) {
  constexpr std::size_t longest_line = 400;
  return cut_short(message.substr(0, message.find('\n')), longest_line);
}

std::string as_lines(std::vector<std::string> messages) {
  constexpr std::size_t most_lines = 5;
  messages.resize(std::min(messages.size(), most_lines));
  for (std::string& message : messages) message = as_line(message);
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
Estimate fit_trial(const Method& method, const Parameters& parameters, const Handover& signals,
                   const Filter* filter, const Matrix& truth, Monitor& monitor) {
  const std::optional<Columns>& columns = signals.columns;
  const bool is_cut = columns && method.told == Told::graph;
  const Matrix among_nodes = is_cut ? Matrix(truth(columns->nodes, columns->nodes)) : Matrix();
  Estimate estimate = run_method(
      method, {signals.moments, filter, is_cut ? &among_nodes : &truth, &signals.rows, &signals.names},
      parameters, monitor);
  estimate.warnings.insert(estimate.warnings.end(), signals.warnings.begin(), signals.warnings.end());
  if (!columns) return estimate;
  // A column that does not vary has no edge, and ranks with the least likely pairs.
  const double least = estimate.weights.minCoeff();
  Matrix weights = Matrix::Constant(truth.rows(), truth.rows(), least);
  weights(columns->nodes, columns->nodes) = estimate.weights;
  weights.diagonal().setZero();
  estimate.weights = std::move(weights);
  estimate.adjacency = columns->among_columns(estimate.adjacency);
  return estimate;
}

void fit_and_score(const TrialContext& context, Monitor& monitor, Record& record) {
  const Plan& plan = context.plan;
  TrialInputs inputs = make_inputs(plan, record.trial, context.contents);
  const Choice& filter_choice = plan.choice(record.trial, filter_axis);
  const std::optional<Filter> filter =
      filter_choice.is_blank() ? std::nullopt : std::optional(filter_of(filter_choice));
  const Choice& choice = plan.choice(record.trial, method_axis);
  const Method& method = find_named(context.methods, choice.name, "method");
  const Handover signals = hand_over(inputs, plan.choice(record.trial, graph_axis), method, monitor);

  TimedMonitor timed(monitor, plan.trial_time_limit);
  Estimate estimate;
  try {
    estimate =
        fit_trial(method, choice.parameters, signals, filter ? &*filter : nullptr, inputs.graph, timed);
  } catch (const std::exception&) {
    record.seconds = timed.seconds();
    throw;
  }
  record.seconds = estimate.seconds.value_or(timed.seconds());
  timed.check_limit();

  record.scores = score_graph(inputs.graph, estimate.weights, estimate.adjacency);
  record.warnings = as_lines(estimate.warnings);
  record.expected_precision = estimate.expected_precision.value_or(gap_value);
  if (estimate.changes) record.change_scores = score_changes(inputs.changes, *estimate.changes);
  if (record.trial.repeat < plan.kept_repeats)
    record.kept = keep_trial(std::move(inputs), filter, std::move(estimate));
}

}  // namespace

Record run_trial(const TrialContext& context, const Trial& trial, Monitor& monitor) {
  Record record;
  record.trial = trial;
  try {
    fit_and_score(context, monitor, record);
    return record;
  } catch (const std::bad_alloc&) {
    return failed_record(trial, "ran out of memory", record.seconds);
  } catch (const std::exception& error) {
    return failed_record(trial, as_line(error.what()), record.seconds);
  }
}

Record failed_record(const Trial& trial, std::string error, double seconds) {
  Record record{trial, {}, seconds, error.empty() ? "failed for an unknown reason" : std::move(error), {}};
  for (const auto& [name, field] : score_fields) record.scores.*field = gap_value;
  return record;
}

}  // namespace figlearn
