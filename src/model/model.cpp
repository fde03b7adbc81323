#include "model/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/suggest.hpp"
#include "model/rows.hpp"

namespace figlearn {

std::vector<std::string> Columns::node_names() const {
  std::vector<std::string> result;
  result.reserve(nodes.size());
  for (const Index column : nodes) result.push_back(names[column]);
  return result;
}

std::vector<std::string> Columns::empty_names() const {
  std::vector<std::string> result;
  for (Index j = 0; j < constants.size(); ++j) {
    if (is_gap(constants[j]) && !std::binary_search(nodes.begin(), nodes.end(), j))
      result.push_back(names[j]);
  }
  return result;
}

std::vector<std::string> Columns::constant_names() const {
  std::vector<std::string> result;
  for (Index j = 0; j < constants.size(); ++j) {
    if (!is_gap(constants[j])) result.push_back(names[j]);
  }
  return result;
}

Matrix Columns::among_columns(const Matrix& graph) const {
  Matrix result = Matrix::Zero(std::ssize(names), std::ssize(names));
  result(nodes, nodes) = graph;
  return result;
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 40;
  if (names.size() <= most) return join(names);
  return fmt::format("{} and {} more", join({names.begin(), names.begin() + most}), names.size() - most);
}

Estimator find_estimator(std::string_view name) {
  const std::vector<std::string> names(estimator_names.begin(), estimator_names.end());
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError("unknown estimator \"" + std::string(name) + "\"; " + suggest(name, names));
  }
  return static_cast<Estimator>(found - names.begin());
}

}  // namespace figlearn
