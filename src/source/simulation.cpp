#include "source/simulation.hpp"

#include "base/hash.hpp"
#include "graph/paper_streams.hpp"
#include "graph/signals.hpp"

namespace figlearn {

const std::vector<Option>& signal_options() {
  static const std::vector<Option> options{
      integer_option("samples", 500, {2, 1e9}, "the signals in a trial"),
      real_option("noise", 0, non_negative,
                  "the measurement noise's deviation, as a share of the signals' size"),
      integer_option("seed", 0, non_negative, "chooses the random draws"),
      word_option("streams", {"independent", "paper"}, "whose random draws to use")};
  return options;
}

bool uses_papers_draws(const Parameters& signals) {
  return signals.word("streams") == "paper";
}

Random graph_stream(const Draw& draw) {
  return Random(draw.signals.integer("seed"), combine(draw.key, draw.repeat));
}

TrialInputs simulate_on(Matrix graph, const Draw& draw) {
  const std::size_t samples = draw.signals.integer("samples");
  Random random(draw.signals.integer("seed"),
                combine(combine(combine(draw.key, draw.repeat), draw.filter_key), samples));
  const Spectrum spectrum = graph_spectrum(graph);
  Matrix signals =
      filtered_signals(uses_papers_draws(draw.signals) ? paper_noise(samples, graph.rows())
                                                       : white_noise(samples, graph.rows(), random),
                       spectrum, *draw.filter);
  if (const double noise = draw.signals.real("noise"); noise > 0)
    add_measurement_noise(signals, noise, random);
  return {std::move(graph), std::move(signals), spectrum.values};
}

}  // namespace figlearn
