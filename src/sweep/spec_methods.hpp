#pragma once

#include "learn/own/methods.hpp"
#include "learn/registry.hpp"
#include "model/changes/method.hpp"

namespace figlearn {

/// The registry's methods, and those that only a spec can name, made for its folder. Neither `learn` nor the
/// library knows of the second kind.
inline std::vector<Method> methods_of_a_spec(const std::filesystem::path& folder) {
  std::vector<Method> all = methods();
  all.push_back(changes_method());
  all.push_back(command_method(folder));
  all.push_back(function_method());
  return all;
}

}  // namespace figlearn
