#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <vector>

#include "base/errors.hpp"
#include "sweep/record.hpp"

namespace figlearn {

/// From the master to a worker.
struct Order {
  enum class Kind { work, interrupt, dismiss };

  Kind kind = Kind::work;
  std::vector<Trial> trials;
  /// Comes with a worker's first trials.
  std::optional<Plan> plan;
  /// With a dismissal, the status that every rank exits with.
  ExitStatus status = ExitStatus::done;
  /// Comes with a worker's first trials on these contents, and replaces those that it holds.
  std::shared_ptr<const Contents> contents = nullptr;
  /// Above 0, the trials run in a process of their own, and one fails if that dies so often. Such an order
  /// without trials only has the process started.
  int lives = 0;
  /// The trials' GPUs, as CUDA_VISIBLE_DEVICES lists them.
  std::string devices = {};
  /// In place of trials: records with kept graphs, which are only to be scored.
  std::vector<Record> stored = {};
};

/// From a worker to the master.
struct Report {
  int worker = 0;
  std::vector<Record> records;
  /// The worker is through with its order, and waits for another.
  bool is_idle = false;
  /// The signal that asked this rank to stop, or 0.
  int stop_signal = 0;
  /// How far the worker is through its order.
  double share_done = 0;
};

/// A worker's line to the master.
class Link {
 public:
  virtual ~Link() = default;
  virtual void send(Report report) = 0;
  /// Sleeps at most about `patience` for an order.
  virtual std::optional<Order> receive(std::chrono::microseconds patience) = 0;
};

/// Pauses that grow from very short, so that a wait neither burns a core nor adds much delay.
class Backoff {
 public:
  std::chrono::microseconds next() {
    pause_ = std::min(pause_ + pause_ / 2, std::chrono::microseconds(1000));
    return pause_;
  }

 private:
  std::chrono::microseconds pause_{20};
};

}  // namespace figlearn
