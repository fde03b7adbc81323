#pragma once

#include <span>
#include <string>
#include <vector>

namespace figlearn {

/// Keeps a long fit's progress under a name for each stage, so that a later run can go on from it. The fit
/// checks that what it loads is of the same rows. Only the first rank is asked. The base class keeps nothing.
class Checkpoint {
 public:
  virtual ~Checkpoint() = default;

  /// Empty if nothing was saved.
  virtual std::vector<char> load(const std::string& /*stage*/) { return {}; }
  /// Whether it is time to save. It is asked every second or so.
  virtual bool is_due(bool /*ends_stage*/) { return false; }
  /// It may end the fit by throwing.
  virtual void save(const std::string& /*stage*/, std::span<const char> /*bytes*/) {}
};

}  // namespace figlearn
