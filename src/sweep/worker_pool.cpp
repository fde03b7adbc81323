#include "sweep/worker_pool.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "base/progress.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"
#include "sweep/worker.hpp"

namespace figlearn {
namespace {

template <typename Message>
class Mailbox {
 public:
  void post(Message message) {
    {
      const std::lock_guard lock(mutex_);
      messages_.push_back(std::move(message));
    }
    arrival_.notify_one();
  }

  std::optional<Message> take(std::chrono::microseconds patience) {
    std::unique_lock lock(mutex_);
    if (messages_.empty() && patience.count() > 0) arrival_.wait_for(lock, patience);
    if (messages_.empty()) return std::nullopt;
    Message message = std::move(messages_.front());
    messages_.pop_front();
    return message;
  }

 private:
  std::mutex mutex_;
  std::condition_variable arrival_;
  std::deque<Message> messages_;
};

}  // namespace

class WorkerPool::LocalWorker : public Link {
 public:
  Mailbox<Order> orders;
  Mailbox<Report> reports;

  void send(Report report) override { reports.post(std::move(report)); }
  std::optional<Order> receive(std::chrono::microseconds patience) override { return orders.take(patience); }

 private:
  std::jthread thread_{[this] {
    set_blas_threads_of_this_thread(static_cast<int>(thread_count()));
    work_for_master(*this);
  }};
};

WorkerPool::WorkerPool(World& world)
    : world_(world),
      local_(world.allows_two_threads() ? std::make_unique<LocalWorker>() : nullptr),
      busy_(static_cast<std::size_t>(world.size()), true),
      busy_count_(size()),
      has_plan_(busy_.size()),
      held_contents_(busy_.size()) {
  busy_[0] = local_ != nullptr;
}

WorkerPool::~WorkerPool() = default;

std::optional<Report> WorkerPool::receive(std::chrono::microseconds patience) {
  std::optional<Report> report = local_ ? local_->reports.take({}) : std::nullopt;
  if (!report) report = world_.poll();
  if (!report && local_) report = local_->reports.take(patience);
  if (!report && !local_) std::this_thread::sleep_for(patience);
  if (report && report->is_idle) {
    busy_[report->worker] = false;
    --busy_count_;
  }
  return report;
}

void WorkerPool::send(int worker, Order order) {
  if (worker != 0) world_.send(worker, order);
  if (worker == 0 && local_) local_->orders.post(std::move(order));
}

void WorkerPool::assign(int worker, Order order, const Plan& plan, ContentsCache& contents) {
  if (!has_plan_[worker]) order.plan = plan;
  const Choice* source = order.trials.empty() ? nullptr : &plan.choice(order.trials.front(), graph_axis);
  if (const std::uint64_t id = source != nullptr ? contents_id(*source) : 0;
      id != 0 && id != held_contents_[worker]) {
    order.contents = contents.get(plan, *source);
    held_contents_[worker] = id;
  }
  send(worker, std::move(order));
  has_plan_[worker] = true;
  busy_[worker] = true;
  ++busy_count_;
}

void WorkerPool::isolate(int worker) {
  send(worker, {Order::Kind::work, {}, {}, ExitStatus::done, nullptr, 1});
  busy_[worker] = true;
  ++busy_count_;
}

void WorkerPool::interrupt() {
  if (std::exchange(interrupted_, true)) return;
  for (int worker = 0; worker < world_.size(); ++worker) {
    if (busy_[worker]) send(worker, {Order::Kind::interrupt, {}, {}});
  }
}

void WorkerPool::dismiss(ExitStatus status) {
  constexpr double patience_seconds = 5;
  interrupt();
  const auto is_in_a_fit = [this] {
    for (std::size_t worker = 0; worker < busy_.size(); ++worker) {
      if (busy_[worker] && has_plan_[worker]) return true;
    }
    return false;
  };
  const Clock::time_point start = Clock::now();
  for (Backoff backoff; !is_idle(); receive(backoff.next())) {
    if (seconds_since(start) > patience_seconds && is_in_a_fit()) world_.abort(status);
  }
  for (int worker = 0; worker < world_.size(); ++worker) send(worker, {Order::Kind::dismiss, {}, {}, status});
  world_.finish_sending();
  local_.reset();
}

}  // namespace figlearn
