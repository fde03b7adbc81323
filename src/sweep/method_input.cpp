#include "sweep/method_input.hpp"

#include "stats/covariance.hpp"

namespace figlearn {
namespace {

TableSummary input_from_dataset(const Matrix& signals, const TrialInputs& inputs, const Choice& source,
                                const Method& method, StageMonitor& monitor) {
  const Observations table{source.parameters.word("path"), inputs.names, rows_of(signals), nullptr,
                           inputs.direction};
  TableSummary input;
  if (method.reads != Reads::table) {
    input = summarise_for(method, table, scaling_named(source.parameters.word("scale")), monitor);
  } else {
    input.columns = choose_columns(table, survey_table(table, false), Scaling::common);
    input.sample.rows = signals(Eigen::indexing::all, input.columns.nodes);
  }
  require_a_pair(table.name, input.columns);
  return input;
}

}  // namespace

TableSummary input_for_method(TrialInputs& inputs, const Choice& source, const Method& method,
                              Monitor& monitor) {
  QuietStages preparing(monitor);
  Matrix signals = std::move(inputs.signals);
  if (!inputs.names.empty()) return input_from_dataset(signals, inputs, source, method, preparing);

  TableSummary input;
  input.columns.names = simulated_names(signals.cols());
  input.columns.nodes = indices_where(Flags::Ones(signals.cols()));
  if (method.reads == Reads::table) {
    if (inputs.has_gaps ? signals.array().isInf().any() : !signals.allFinite())
      throw std::runtime_error("the signals hold NaN or infinity");
    input.sample.rows = std::move(signals);
    return input;
  }
  if (method.reads == Reads::rows) input.sample.rows = signals;
  // Any other NaN is an overflow, which the method's own check reports.
  input.moments =
      inputs.has_gaps ? moments_with_gaps(std::move(signals), preparing) : moments_of(std::move(signals));
  return input;
}

std::vector<std::string> simulated_names(Index nodes) {
  std::vector<std::string> names(nodes);
  for (Index j = 0; j < nodes; ++j) names[j] = "n" + std::to_string(j);
  return names;
}

}  // namespace figlearn
