#include "base/hash.hpp"
#include "base/limits.hpp"
#include "source/entries.hpp"
#include "source/simulation.hpp"

namespace figlearn {
namespace {

TrialInputs generate(const Draw& draw) {
  const std::size_t nodes = draw.parameters.integer("nodes");
  const std::size_t samples = draw.signals.integer("samples");
  host::Setting setting = *draw.setting;
  setting.seed = host::seed_for(combine(draw.key, draw.signals.integer("seed")), draw.repeat);
  TrialInputs inputs;
  const host::Call call{generator_role,
                        nullptr,
                        {{"nodes", nodes}, {"samples", samples}},
                        static_cast<Index>(nodes * std::max(nodes, samples))};
  try {
    host::call_function(setting, call, [&](host::Returned& returned) {
      inputs.signals = returned.take_matrix("signals", samples, nodes);
      if (inputs.signals.array().isInf().any()) throw std::runtime_error("the signals hold an infinity");
      const Matrix sizes = returned.take_graph("graph", nodes).cwiseAbs();
      inputs.graph = sizes.cwiseMax(sizes.transpose());
    });
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(std::string(generator_failure) + error.what());
  }
  inputs.has_gaps = inputs.signals.hasNaN();
  spoil_signals(inputs, draw);
  return inputs;
}

}  // namespace

Source generator_source() {
  return {
      .name = "function",
      .help = "your own generator, in Python or R; it takes no filter, and every further key is an option",
      .options = {text_option("function", {}, "its file and its name, such as \"ising.py:draw\""),
                  integer_option("nodes", 30, {2, max_nodes}, "the number of nodes")},
      .draw = generate,
      .signals = Signals::unfiltered};
}

}  // namespace figlearn
