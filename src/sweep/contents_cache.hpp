#pragma once

#include <map>
#include <memory>

#include "sweep/plan.hpp"

namespace figlearn {

/// What the sources loaded, on the master, in bounded memory: the first few small contents and the latest.
/// The others are read again when their turn comes.
class ContentsCache {
 public:
  void add(std::uint64_t id, Contents contents);

  /// Null if the source loads nothing. Throws std::runtime_error if its files have changed since the spec was
  /// read.
  std::shared_ptr<const Contents> get(const Plan& plan, const Choice& source);

 private:
  std::map<std::uint64_t, std::shared_ptr<const Contents>> kept_;
  std::size_t kept_values_ = 0;
  std::uint64_t latest_id_ = 0;
  std::shared_ptr<const Contents> latest_;
};

}  // namespace figlearn
