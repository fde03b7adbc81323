#include "graph/filters/filter.hpp"

#include "base/catalogue.hpp"
#include "graph/filters/kinds.hpp"

namespace figlearn {

const std::vector<FilterKind>& filter_kinds() {
  static const std::vector<FilterKind> kinds{
      heat_filter(),
      normal_filter(),
      highpass_filter(),
      frequency_scaling_filter(),
      frequency_shifting_filter(),
      variance_shifting_filter(),
      hop_filter(),
      diffusion_filter(),
      cosine_filter(),
      power_filter(),
      bandpass_filter(),
      polynomial_filter(),
  };
  return kinds;
}

Array Filter::response(const Array& eigenvalues) const {
  return eigenvalues.unaryExpr(curve(eigenvalues).gain);
}

Filter make_filter(std::string_view kind, const std::vector<std::string>& settings) {
  const FilterKind& found = find_named(filter_kinds(), kind, "filter");
  return {&found, parse_settings(found.options, settings)};
}

}  // namespace figlearn
