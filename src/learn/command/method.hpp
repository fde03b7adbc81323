#pragma once

#include <filesystem>

#include "learn/method.hpp"

namespace figlearn {

/// Any program as a method, run in the spec's folder. Nothing starts before the first fit.
Method command_method(const std::filesystem::path& spec_folder);

}  // namespace figlearn
