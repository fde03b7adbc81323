#pragma once

#include "learn/own/methods.hpp"
#include "learn/registry.hpp"
#include "model/changes/method.hpp"
#include "model/study/method.hpp"
#include "sweep/code.hpp"

namespace figlearn {

/// The registry's methods, and those that only a spec can name, made for its folder. Neither `learn` nor the
/// library knows of the second kind.
inline std::vector<Method> methods_of_a_spec(const std::filesystem::path& folder) {
  std::vector<Method> all = methods();
  all.push_back(changes_method());
  all.push_back(compare_method());
  all.push_back(command_method(folder));
  all.push_back(function_method());
  return all;
}

/// Empty unless this program has such a built-in method.
inline Code present_code(const std::string& name) {
  static const std::vector<Method> all = methods_of_a_spec({});
  const auto method = std::ranges::find(all, name, &Method::name);
  return method == all.end() ? Code() : built_in_code(name, method->revision, method->table_revision);
}

}  // namespace figlearn
