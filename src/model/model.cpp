#include "model/model.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/suggest.hpp"

namespace figlearn {

Estimator find_estimator(std::string_view name) {
  const std::vector<std::string> names(estimator_names.begin(), estimator_names.end());
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError("unknown estimator \"" + std::string(name) + "\"; " + suggest(name, names));
  }
  return static_cast<Estimator>(found - names.begin());
}

}  // namespace figlearn
