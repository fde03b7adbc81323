#include "sweep/handover.hpp"

#include "model/completion.hpp"
#include "model/preparation.hpp"

namespace figlearn {
namespace {

/// Keeps a stop within reach, and leaves the progress to the fit.
class StillPreparing : public StageMonitor {
 public:
  explicit StillPreparing(Monitor& monitor) : monitor_(monitor) {}
  void step(double /*fraction*/) override { monitor_.step(0); }

 private:
  Monitor& monitor_;
};

Handover hand_over_recorded(const Matrix& signals, std::vector<std::string> names, const Choice& source,
                            const Method& method, StageMonitor& monitor) {
  const Observations table{source.parameters.word("path"), std::move(names), rows_of(signals)};
  if (method.reads == Reads::table) {
    const Columns columns = find_nodes(table);
    return {{}, signals(Eigen::indexing::all, columns.nodes), columns.node_names(), columns, {}};
  }
  PreparedTable prepared =
      prepare_table(table, scaling_named(source.parameters.word("scale")), method, monitor);
  if (method.reads == Reads::moments) prepared.rows = {};
  return {std::move(prepared.moments), std::move(prepared.rows), prepared.columns.node_names(),
          prepared.columns, std::move(prepared.warnings)};
}

}  // namespace

Handover hand_over(TrialInputs& inputs, const Choice& source, const Method& method, Monitor& monitor) {
  StillPreparing preparing(monitor);
  Matrix signals = std::move(inputs.signals);
  if (!inputs.names.empty()) return hand_over_recorded(signals, inputs.names, source, method, preparing);

  Handover handover;
  handover.names = simulated_names(signals.cols());
  if (method.reads == Reads::table) {
    if (inputs.has_gaps ? signals.array().isInf().any() : !signals.allFinite())
      throw std::runtime_error("the signals hold NaN or infinity");
    handover.rows = std::move(signals);
    return handover;
  }
  if (method.reads == Reads::rows) handover.rows = signals;
  // Any other NaN is an overflow, which the method's own check reports.
  handover.moments =
      inputs.has_gaps ? moments_with_gaps(std::move(signals), preparing) : moments_of(std::move(signals));
  return handover;
}

std::vector<std::string> simulated_names(Index nodes) {
  std::vector<std::string> names(nodes);
  for (Index j = 0; j < nodes; ++j) names[j] = "n" + std::to_string(j);
  return names;
}

}  // namespace figlearn
