#pragma once

#include "sweep/admission.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

/// Throws InputError, with the spec's name and line, unless the workload's methods have their GPUs and its
/// functions load and suit their options. Returns sentences on what they import and do not declare. It
/// throws `Interrupted` at a signal to stop.
std::vector<std::string> check_readiness(const Plan& plan, const std::string& spec_name,
                                         const Workload& workload, const std::vector<Host>& hosts);

/// What a method gets where it has the host to itself: its devices, as CUDA_VISIBLE_DEVICES lists them.
std::string first_devices(const Choice& method, const std::vector<std::string>& devices);

}  // namespace figlearn
