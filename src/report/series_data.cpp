#include "report/series_data.hpp"

#include "stats/fill_errors.hpp"

namespace figlearn {

Json series_data(const SeriesExample& example, const std::vector<std::string>& names) {
  Json data{{"labels", Json::array()}, {"nodes", Json::array()}};
  for (const std::string& label : example.labels) data["labels"].push_back(label_text(label, 40));
  for (Index k = 0; k < std::ssize(example.nodes); ++k) {
    const auto column = [k](const Matrix& rows, double factor = 1) {
      const Array values = factor * rows.col(k);
      return rounded(values_of(values), 6);
    };
    data["nodes"].push_back({{"name", names[example.nodes[k]]},
                             {"known", column(example.known)},
                             {"inferred", column(example.inferred)},
                             {"margins", column(example.deviations, interval_95)},
                             {"truth", column(example.truth)}});
  }
  return data;
}

}  // namespace figlearn
