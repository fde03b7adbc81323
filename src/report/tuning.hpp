#pragma once

#include "report/measures.hpp"
#include "report/trial_set.hpp"

namespace figlearn {

inline constexpr const char* oracle_suffix = " (oracle)";

struct TuningRequest {
  enum class Kind {
    held_out,
    oracle,
    /// Held out, and the oracle where there is nothing to hold out.
    fairest
  };

  Kind kind = Kind::held_out;
  Measure measure;
  /// Each combination of these columns' values gets a choice of its own. So a method's option among them is
  /// not tuned. Simulations and data sets never share a choice.
  std::vector<std::string> per = {};
  /// A column. The choice then goes by the balanced mean.
  std::string balance = {};
  /// Whether the methods that an oracle tuned get `oracle_suffix`.
  bool labels_oracles = false;
};

/// "held-out" or "oracle". Throws InputError at any other.
TuningRequest::Kind tuning_called(const std::string& name);

struct Tuned {
  /// Each method is one choice, labelled with its name, whose row on each input is that of the chosen
  /// setting. The other axes are as they were.
  Results results;
  /// Sentences on how the settings were chosen, and on what a reader must beware of.
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
};

/// For each of the plan's methods, the name that it shares with its other settings: its label, or else its
/// own name or command line. Versions of its code are kept apart.
std::vector<std::string> method_names(const Plan& plan);

/// Whether any method has trials at several settings.
bool has_grid(const TrialSet& trials);

/// Throws InputError if the measure is no merit, or if nothing can be held out.
Tuned tune(const TrialSet& trials, const TuningRequest& request);

}  // namespace figlearn
