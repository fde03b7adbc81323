#include "store/model_series.hpp"

#include "linalg/cholesky.hpp"
#include "stats/series/gap_kinds.hpp"

namespace figlearn {
namespace {

constexpr std::array<std::pair<const char*, Matrix SeriesExample::*>, 4> stored_series_parts{
    {{"known", &SeriesExample::known},
     {"inferred", &SeriesExample::inferred},
     {"deviation", &SeriesExample::deviations},
     {"truth", &SeriesExample::truth}}};

}  // namespace

void write_series_model(const hdf5::Group& group, const series::SeriesModel& model) {
  group.set_real("step_seconds", model.step_seconds);
  group.set_integer("month_first", model.has_month_first ? 1 : 0);
  group.write("coefficients", model.dynamics.coefficients);
  group.write("innovation_covariance", model.dynamics.innovation_covariance);
  group.write("start_covariance", model.dynamics.start_covariance);
  group.write("line_weight", model.line_weights);
  group.write("spread", model.spreads);
  group.write("change_variance", model.change_variances);
  group.write("wild_level", model.outlier_levels);
  std::vector<double> periods;
  for (const series::Cycle& cycle : model.cycles) {
    group.write(fmt::format("cycle{}", periods.size()), cycle.amplitudes);
    periods.push_back(cycle.period);
  }
  group.write("period", periods);
}

series::SeriesModel read_series_model(const CheckedGroup& group, Index nodes) {
  const Index width = group->read_matrix("coefficients").cols();
  group.require(width > 0 && width % nodes == 0, "coefficients", "has not one block for each lag");
  series::SeriesModel model;
  series::Autoregression& dynamics = model.dynamics;
  dynamics = {group.matrix("coefficients", nodes, width), group.matrix("innovation_covariance", nodes, nodes),
              group.matrix("start_covariance", nodes, nodes)};
  group.require(Cholesky::of(dynamics.innovation_covariance).has_value(), "innovation_covariance",
                "is not positive definite");
  group.require(
      Cholesky::of(dynamics.innovation_covariance + dynamics.order() * dynamics.start_covariance).has_value(),
      "start_covariance", "is not a covariance");
  model.step_seconds = group->real("step_seconds");
  group.require(model.step_seconds >= 0 && std::isfinite(model.step_seconds), "step_seconds",
                "is not a duration");
  model.has_month_first = group->integer("month_first") != 0;
  model.line_weights = group.vector("line_weight", series::gap_kind_count, probability);
  model.spreads = group.vector("spread", series::gap_kind_count, positive);
  model.change_variances = group.vector("change_variance", nodes, positive);
  model.outlier_levels = group.vector("wild_level", nodes, positive);
  for (const double period : group.vector("period", group->read_vector("period").size(), positive)) {
    const std::string name = fmt::format("cycle{}", model.cycles.size());
    const Index waves = group->read_matrix(name).rows();
    group.require(waves > 0 && waves % 2 == 0, name, "has not two rows for each harmonic");
    model.cycles.push_back({period, group.matrix(name, waves, nodes)});
  }
  return model;
}

void write_series_example(const hdf5::Group& group, const SeriesExample& example) {
  group.write("node", Array(as_array(std::vector<double>(example.nodes.begin(), example.nodes.end()))),
              hdf5::Stored::integer);
  group.write("label", example.labels);
  for (const auto& [name, member] : stored_series_parts) group.write(name, example.*member);
}

SeriesExample read_series_example(const CheckedGroup& group, Index nodes) {
  SeriesExample example;
  const Array drawn = group.vector("node", group->read_vector("node").size(), Range{0, nodes - 1.0});
  group.require(drawn.size() > 0, "node", "is empty");
  example.nodes.assign(drawn.begin(), drawn.end());
  example.labels = group->read_texts("label");
  for (const auto& [name, member] : stored_series_parts)
    example.*member = group.matrix(name, std::ssize(example.labels), drawn.size(), std::nullopt);
  return example;
}

}  // namespace figlearn
