#include "model/study/pauses.hpp"

#include <algorithm>

#include "stats/autocorrelation.hpp"
#include "stats/lag_screen.hpp"

namespace figlearn {

RowSample with_pauses(const RowSample& sample, const Indices& starts, Parameters& parameters) {
  constexpr Index longest_change = 6;  // that a method reads from a series
  const Indices& places = sample.places;
  const auto group_of = [&](Index k) { return std::ranges::upper_bound(starts, places[k]); };
  Indices firsts{0};
  for (Index k = 1; k < std::ssize(places); ++k) {
    if (group_of(k) != group_of(k - 1)) firsts.push_back(k);
  }
  const Index groups = std::ssize(firsts);
  const Index usual_rows = std::ssize(places) / groups;
  const Index nodes = sample.rows.cols();
  // Beyond the first few lags it goes a third as far as in one table, so that the pauses stay short.
  const Index unasked = std::max({lag_reach(usual_rows / 3, nodes, {}),
                                  std::min(lag_reach(usual_rows, nodes, {}), longest_change - 1),
                                  Index{usual_rows > 2 ? 1 : 0}});
  const Index reach =
      parameters.has("max_lag") ? std::min<Index>(parameters.integer("max_lag"), usual_rows - 1) : unasked;
  parameters.set("max_lag", static_cast<double>(reach));
  const Index pause = std::max(reach, rows_follow(sample.rows) ? longest_change : 0);

  RowSample paused{Matrix::Constant(std::ssize(places) + pause * (groups - 1), sample.rows.cols(), gap_value),
                   {}};
  for (Index k = 0; k < std::ssize(places); ++k) {
    if (k > 0 && std::ranges::binary_search(firsts, k))
      paused.places.insert(paused.places.end(), pause, places[k]);
    paused.rows.row(std::ssize(paused.places)) = sample.rows.row(k);
    paused.places.push_back(places[k]);
  }
  return paused;
}

}  // namespace figlearn
