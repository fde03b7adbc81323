#include "learn/baselines/minimise.hpp"

#include <petsctao.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "linalg/petsc.hpp"

namespace figlearn::baselines {
namespace {

using OwnedVec = Owned<Vec, VecDestroy>;

struct Point {
  Array x;
  Array gradient;
  double value = 0;
  /// The value that TAO is told: the rise since its start.
  double height = 0;
};

/// How much higher the objective is at `to`. Near the optimum that is less than the rounding in its values,
/// which would stall a line search; the slopes still tell (as in Hager and Zhang, 2005).
double rise_between(const Point& from, const Point& to) {
  const double rounding = 1e-8 * (1 + std::abs(from.value));
  const double by_values = to.value - from.value;
  if (std::abs(by_values) > rounding) return by_values;
  const double by_slopes = ((from.gradient + to.gradient) * (to.x - from.x)).sum() / 2;
  return std::abs(by_slopes) > rounding ? by_values : by_slopes;
}

/// What TAO's callbacks share. An exception must not cross TAO's frames, so it waits here.
struct Search {
  const Objective& objective;
  const Stopping& stopping;
  Monitor& monitor;
  Point accepted;
  Point trial = accepted;
  std::size_t iterations = 0;
  std::exception_ptr error = nullptr;

  double violation() const {
    return (accepted.x > 0).select(accepted.gradient.abs(), -accepted.gradient).max(0).maxCoeff();
  }
  bool is_over() const {
    return error || violation() <= stopping.tolerance || iterations >= stopping.iterations;
  }
};

PetscErrorCode evaluate(Tao /*tao*/, Vec point, PetscReal* height, Vec slope, void* context) {
  auto& search = *static_cast<Search*>(context);
  Point& trial = search.trial;
  const double* x = nullptr;
  double* gradient = nullptr;
  if (const auto code = VecGetArrayRead(point, &x)) return code;
  if (const auto code = VecGetArray(slope, &gradient)) return code;
  try {
    trial.x = Array::Map(x, trial.x.size());
    trial.value = search.objective(trial.x, trial.gradient);
    trial.height = search.accepted.height + rise_between(search.accepted, trial);
  } catch (...) {
    search.error = std::current_exception();
  }
  *height = trial.height;
  Array::Map(gradient, trial.gradient.size()) = trial.gradient;
  if (const auto code = VecRestoreArray(slope, &gradient)) return code;
  return VecRestoreArrayRead(point, &x);
}

/// TAO calls this when a line search ends, at the point that it evaluated last.
PetscErrorCode judge(Tao tao, void* context) {
  auto& search = *static_cast<Search*>(context);
  try {
    if (search.trial.height <= search.accepted.height) {
      search.accepted = search.trial;
    }
    if (!search.error) search.monitor.step(share_done(search.violation(), search.stopping));
  } catch (...) {
    search.error = std::current_exception();
  }
  if (search.is_over()) return TaoSetConvergedReason(tao, TAO_CONVERGED_USER);
  ++search.iterations;
  return 0;
}

void run_tao(Search& search) {
  search.accepted.height = 0;
  Array x = search.accepted.x;
  OwnedVec point;
  OwnedVec lower;
  OwnedVec upper;
  check_petsc(
      VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(x.size()), x.data(), point.out()));
  check_petsc(VecDuplicate(point.get(), lower.out()));
  check_petsc(VecDuplicate(point.get(), upper.out()));
  check_petsc(VecSet(lower.get(), 0));
  check_petsc(VecSet(upper.get(), PETSC_INFINITY));

  Owned<Tao, TaoDestroy> tao;
  check_petsc(TaoCreate(PETSC_COMM_SELF, tao.out()));
  check_petsc(TaoSetType(tao.get(), TAOBLMVM));
  check_petsc(TaoSetSolution(tao.get(), point.get()));
  check_petsc(TaoSetVariableBounds(tao.get(), lower.get(), upper.get()));
  check_petsc(TaoSetObjectiveAndGradient(tao.get(), nullptr, evaluate, &search));
  check_petsc(TaoSetConvergenceTest(tao.get(), judge, &search));
  const PetscErrorCode code = TaoSolve(tao.get());
  if (search.error) std::rethrow_exception(search.error);
  check_petsc(code);
}

}  // namespace

double minimise_nonnegative(const Objective& objective, Array& x, const Stopping& stopping,
                            Monitor& monitor) {
  constexpr int max_starts = 5;
  Point first{x, Array::Zero(x.size())};
  first.value = objective(first.x, first.gradient);
  Search search{objective, stopping, monitor, std::move(first)};
  // A line search may fail on stale curvature; a new start forgets it.
  for (int start = 0; start < max_starts && !search.is_over(); ++start) run_tao(search);
  x = search.accepted.x;
  return search.violation();
}

double share_done(double violation, const Stopping& stopping) {
  if (violation <= stopping.tolerance) return 1;
  return violation < 1 ? std::log(violation) / std::log(stopping.tolerance) : 0;
}

}  // namespace figlearn::baselines
