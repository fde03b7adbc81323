#pragma once

#include "store/sweep_store.hpp"

namespace figlearn {

/// The seconds of the trials that the store needs. Where it holds others of the same method, their times
/// correct the guess: those of the same size first.
double seconds_by_stored_pace(const Plan& plan, Schedule schedule, const SweepStore& store);

}  // namespace figlearn
