#include "model/changes/cuts.hpp"

#include <algorithm>

namespace figlearn::changes {
namespace {

// The log Bayes factor that a change needs. Six faint edges with 1,000 rows a side give about 40, and
// the cuts of an unchanging series seldom give 5. Tuned.
constexpr double least_evidence_of_change = 12;

double support_of(const Cut& cut) {
  const Comparison& comparison = cut.comparison;
  return comparison.appeared.max(comparison.vanished).maxCoeff() > 0.5 ? comparison.evidence
                                                                       : std::min(comparison.evidence, 0.0);
}

class Segmentation {
 public:
  Segmentation(const Matrix& rows, Monitor& monitor) : rows_(rows), monitor_(monitor) {
    for (const Index cut : candidate_cuts(rows, monitor)) cuts_.push_back({{cut, cut, cut}, {}});
    for (Index k = 0; k < std::ssize(cuts_); ++k) compare(k);
  }

  void drop_below(double least) {
    while (!cuts_.empty()) {
      const auto weakest = std::ranges::min_element(cuts_, {}, support_of);
      if (support_of(*weakest) >= least) return;
      const Index k = weakest - cuts_.begin();
      cuts_.erase(weakest);
      if (k > 0) compare(k - 1);
      if (k < std::ssize(cuts_)) compare(k);
    }
  }

  void relocate() {
    for (Index k = 0; k < std::ssize(cuts_); ++k) {
      auto& [location, comparison] = cuts_[k];
      const Index first = first_of(k);
      const Location found = locate_cut(rows_.middleRows(first, end_of(k) - first), location.cut - first,
                                        comparison.appeared + comparison.vanished, monitor_);
      location = {first + found.cut, first + found.lowest, first + found.highest};
    }
    for (Index k = 0; k < std::ssize(cuts_); ++k) compare(k);
  }

  std::vector<Cut> take() && { return std::move(cuts_); }

 private:
  Index first_of(Index k) const {
    return std::max(cuts_[k].location.cut - most_side_rows, k > 0 ? cuts_[k - 1].location.cut : 0);
  }
  Index end_of(Index k) const {
    return std::min(cuts_[k].location.cut + most_side_rows,
                    k + 1 < std::ssize(cuts_) ? cuts_[k + 1].location.cut : rows_.rows());
  }

  void compare(Index k) {
    const Index cut = cuts_[k].location.cut;
    cuts_[k].comparison = compare_graphs(rows_.middleRows(first_of(k), cut - first_of(k)),
                                         rows_.middleRows(cut, end_of(k) - cut), monitor_);
  }

  const Matrix& rows_;
  Monitor& monitor_;
  std::vector<Cut> cuts_;
};

}  // namespace

std::vector<Cut> find_cuts(const Matrix& residuals, Monitor& monitor) {
  Segmentation segmentation(residuals, monitor);
  // A candidate is only roughly in place, so the first bar is lower.
  for (const double least : {least_evidence_of_change / 3, least_evidence_of_change}) {
    segmentation.drop_below(least);
    segmentation.relocate();
  }
  segmentation.drop_below(least_evidence_of_change);
  return std::move(segmentation).take();
}

}  // namespace figlearn::changes
