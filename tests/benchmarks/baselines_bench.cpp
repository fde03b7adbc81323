// The paper's baselines with the tuned and the plain node update, beside figlearn, on the paper's trials.
#include <fmt/format.h>

#include <ctime>

#include "../learn/baselines/problems.hpp"
#include "learn/baselines/paper.hpp"
#include "linalg/runtime.hpp"

int main() {
  using namespace figlearn;
  using namespace figlearn::baselines;
  use_threads(1);
  start_solvers();
  std::vector<Case> cases;
  for (const char* filter : {"heat", "normal", "highpass"}) {
    for (const std::size_t nodes : {30, 50, 70}) {
      for (std::uint32_t repeat = 0; repeat < 5; ++repeat) cases.push_back(paper_case(filter, nodes, repeat));
    }
  }
  const auto milliseconds = [&](const auto& fit) {
    const std::clock_t start = std::clock();
    for (const Case& problem : cases) fit(problem);
    return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
           static_cast<double>(cases.size());
  };
  const double learner = milliseconds([](const Case& problem) { problem.fit("figlearn"); });
  const auto print = [&](const char* name, const auto& fit) {
    const double tuned = milliseconds([&](const Case& problem) { fit(problem, Kernel::tuned); });
    const double plain = milliseconds([&](const Case& problem) { fit(problem, Kernel::plain); });
    fmt::print("{}: {:.1f} ms a fit, {:.1f}x as fast as its plain twin, {:.2f} of figlearn's {:.0f} ms\n",
               name, tuned, plain / tuned, tuned / learner, learner);
  };
  Monitor silent;
  print("cgl-paper",
        [&](const Case& problem, Kernel kernel) { fit_cgl_paper(problem.moments, silent, kernel); });
  print("gsi-paper", [&](const Case& problem, Kernel kernel) {
    fit_gsi_paper(problem.moments, problem.filter, silent, kernel);
  });
}
