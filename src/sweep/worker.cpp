#include "sweep/worker.hpp"

#include <utility>

#include "base/progress.hpp"
#include "linalg/runtime.hpp"
#include "sweep/isolation.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/spec_methods.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

class Worker : public Monitor {
 public:
  explicit Worker(Link& master) : master_(master) {}

  ExitStatus run() {
    for (;;) {
      report(true);
      Order order = await_order();
      if (order.kind == Order::Kind::dismiss) return order.status;
      if (order.plan) plan_ = std::move(*order.plan);
      if (order.plan) methods_ = methods_of_a_spec(plan_.folder);
      if (order.contents) contents_ = std::move(order.contents);
      run_batch(order);
    }
  }

  /// Keeps in touch with the master from within a fit, so that a long one holds up neither a stop nor the
  /// records before it.
  void step(double fraction) override {
    constexpr std::chrono::milliseconds interval(200);
    if (stop_signal() != 0) throw Interrupted();
    if (Clock::now() - last_contact_ < interval) return;
    last_contact_ = Clock::now();
    share_done_ = (static_cast<double>(finished_) + fraction) / std::max<double>(batch_size_, 1);
    if (!records_.empty() || seconds_since(last_report_) > 1) report(false);
    // A busy worker is sent nothing but an interruption.
    if (master_.receive({})) throw Interrupted();
  }

 private:
  void report(bool is_idle) {
    reported_signal_ = stop_signal();
    master_.send({0, std::exchange(records_, {}), is_idle, reported_signal_, share_done_});
    last_report_ = Clock::now();
  }

  Order await_order() {
    for (Backoff backoff;;) {
      std::optional<Order> order = master_.receive(backoff.next());
      if (order && order->kind != Order::Kind::interrupt) return std::move(*order);
      if (stop_signal() != reported_signal_) report(false);
    }
  }

  void run_batch(Order& order) {
    last_contact_ = Clock::now();
    batch_size_ = order.trials.size() + order.stored.size();
    const TrialContext context{plan_, methods_, contents_.get(), threads_, order.devices};
    try {
      finished_ = 0;
      if (order.lives > 0) {
        // The master's check may have left one here that holds a GPU.
        host::end_idle_interpreters(nullptr);
        isolated_.prepare(*this);
      }
      for (; finished_ < batch_size_; ++finished_) {
        step(0);
        if (!order.stored.empty()) {
          records_.push_back(score_again(context, std::move(order.stored[finished_]), *this));
          continue;
        }
        const Trial& trial = order.trials[finished_];
        auto record = order.lives > 0 ? isolated_.run(plan_, contents_, trial, order, *this) : std::nullopt;
        if (!record) record = run_trial(context, trial, *this);
        records_.push_back(std::move(*record));
      }
    } catch (const Interrupted&) {
      // The master hands out no more, and the next run makes the dropped trials again.
    }
  }

  Link& master_;
  std::size_t threads_ = thread_count();
  Plan plan_;
  std::vector<Method> methods_;
  std::shared_ptr<const Contents> contents_;
  IsolatedRunner isolated_;
  std::vector<Record> records_;
  std::size_t batch_size_ = 0;
  std::size_t finished_ = 0;
  double share_done_ = 0;
  Clock::time_point last_contact_;
  Clock::time_point last_report_;
  int reported_signal_ = 0;
};

}  // namespace

ExitStatus work_for_master(Link& master) {
  return Worker(master).run();
}

}  // namespace figlearn
