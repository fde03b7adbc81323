#pragma once

#include "sweep/admission.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

/// What the functions need beside the files that the spec names.
struct Dependencies {
  /// The files that they import, with a sentence on each function that does.
  Code imported;
  std::set<std::string> notes;
  /// For each interpreter, its version and its packages.
  std::set<std::string> environments;
};

/// Throws InputError, with the spec's name and line, unless the workload's methods have their GPUs, and its
/// functions and the plan's scores load and suit their options. It throws `Interrupted` at a signal to stop.
Dependencies check_readiness(const Plan& plan, const std::string& spec_name, const Workload& workload,
                             const std::vector<Host>& hosts);

/// What a method gets where it has the host to itself: its devices, as CUDA_VISIBLE_DEVICES lists them.
std::string first_devices(const Choice& method, const std::vector<std::string>& devices);

}  // namespace figlearn
