// Times figlearn's fits of one size and filter, and prints their means as JSON. fit.py runs it.
//
// usage: bench_fit NODES FILTER FITS THREADS [OPTION=VALUE]...
//        bench_fit rate
#include <fmt/format.h>
#include <sys/resource.h>

#include <array>
#include <ctime>
#include <exception>
#include <limits>

#include "graph/paper_streams.hpp"
#include "graph/signals.hpp"
#include "learn/figlearn/instruction_set.hpp"
#include "learn/figlearn/learner.hpp"
#include "linalg/runtime.hpp"
#include "linalg/single.hpp"

namespace {

using namespace figlearn;
using wasserstein::Phase;

constexpr std::array phase_names{"setup",   "exact solves", "turns", "projection",
                                 "network", "gradient",     "Adam"};
static_assert(phase_names.size() == static_cast<std::size_t>(Phase::count));

/// The paper's trials up to 70 nodes. A larger graph has a mean degree of 17, and twice as many signals as
/// nodes.
Moments bench_moments(std::size_t nodes, const Filter& filter, std::uint32_t repeat) {
  const auto n = static_cast<double>(nodes);
  const bool paper = nodes <= 70;
  const Spectrum graph =
      graph_spectrum(paper_graph(nodes, paper ? n / 100 : 30 / n, paper ? 0.1 : 4 / n, repeat));
  return moments_of(filtered_signals(paper_noise(paper ? 500 : 2 * nodes, nodes), graph, filter));
}

/// The operations a second of BLAS's best product in single precision, which stands for the core's rate.
double product_rate() {
  constexpr Index n = 500;
  const SingleMatrix factor = SingleMatrix::Ones(n, n);
  SingleMatrix product(n, n);
  std::clock_t least = std::numeric_limits<std::clock_t>::max();
  for (int repeat = 0; repeat < 20; ++repeat) {
    const std::clock_t start = std::clock();
    product.noalias() = factor * factor;
    least = std::min(least, std::clock() - start);
  }
  return 2.0 * n * n * n * CLOCKS_PER_SEC / static_cast<double>(least);
}

void time_fits(const std::vector<std::string>& arguments) {
  const std::size_t nodes = std::stoul(arguments.at(0));
  const Filter filter = make_filter(arguments.at(1));
  const int fits = std::stoi(arguments.at(2));
  use_threads(std::stoul(arguments.at(3)));
  const Parameters parameters =
      parse_settings(wasserstein::options_for(Told::nothing), {arguments.begin() + 4, arguments.end()});
  const wasserstein::Settings settings = wasserstein::settings_from(parameters, Told::nothing);

  double processor = 0;
  double exact_solves = 0;
  double products = 0;
  std::array<double, phase_names.size()> phases{};
  for (int repeat = 1; repeat <= fits; ++repeat) {
    const Moments moments = bench_moments(nodes, filter, repeat);
    Monitor silent;
    wasserstein::Profile profile(/*timed=*/true);
    const std::clock_t start = std::clock();
    wasserstein::learn({moments}, settings, silent, profile);
    processor += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / fits;
    exact_solves += static_cast<double>(profile.count(Phase::exact_solves)) / fits;
    products += profile.products() / fits;
    for (std::size_t k = 0; k < phases.size(); ++k)
      phases[k] += profile.seconds(static_cast<Phase>(k)) / fits;
  }

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print(R"({{"instruction_set": "{}", "threads": {}, "processor": {}, "exact_solves": {}, )",
             instruction_set(), thread_count(), processor, exact_solves);
  fmt::print(R"("products": {}, "peak_kib": {}, "phases": {{)", products, usage.ru_maxrss);
  for (std::size_t k = 0; k < phases.size(); ++k)
    fmt::print(R"({}"{}": {})", k > 0 ? ", " : "", phase_names[k], phases[k]);
  fmt::print("}}}}\n");
}

}  // namespace

int main(int argc, char** argv) {
  try {
    start_solvers();
    if (argc == 2 && argv[1] == std::string_view("rate")) {
      use_threads(1);
      fmt::print("{}\n", product_rate());
    } else {
      time_fits({argv + 1, argv + argc});
    }
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\nusage: bench_fit NODES FILTER FITS THREADS [OPTION=VALUE]...\n", error.what());
    return 2;
  }
}
