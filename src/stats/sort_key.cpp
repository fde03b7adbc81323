#include "stats/sort_key.hpp"

#include "base/gaps.hpp"
#include "linalg/functions.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/lag_screen.hpp"

namespace figlearn {
namespace {

bool is_monotone(const Matrix& rows, Index j) {
  bool rises = false;
  bool falls = false;
  double last = gap_value;
  for (const double value : rows.col(j)) {
    rises = rises || value > last;
    falls = falls || value < last;
    if (rises && falls) return false;
    if (!is_gap(value)) last = value;
  }
  return true;
}

bool has_even_steps(const Array& column) {
  const Array steps = (column.tail(column.size() - 1) - column.head(column.size() - 1)).abs();
  return !(steps < 0.999 * known_quantile(steps, 1)).any();
}

}  // namespace

std::optional<Index> sort_key_of(const Matrix& rows, Index reach, Monitor& monitor) {
  Flags monotone(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) monotone[j] = is_monotone(rows, j);
  // Sorting makes one column so. Several are those of a slow series.
  if (monotone.count() != 1) return std::nullopt;
  const Index key = indices_where(monotone).front();
  if (has_even_steps(rows.col(key))) return std::nullopt;

  // The links may be straight in the key's values or in its ranks.
  const Matrix column = rows.col(key);
  Matrix basis(rows.rows(), 3);
  basis << Vector::Ones(rows.rows()), zero_filled(standard_columns(column)),
      zero_filled(normal_scores(column));
  const Matrix scores = normal_scores(rows(Eigen::indexing::all, indices_where(!monotone)));
  const Matrix rest = standard_columns(scores - basis * least_squares(basis, scores, 1e-6 * rows.rows()));
  if (are_autocorrelated(rest)) return std::nullopt;
  if (screen_lags(rest, reach, monitor).score.cwiseAbs().maxCoeff() > chance_level(squared(rows.cols())))
    return std::nullopt;
  return key;
}

}  // namespace figlearn
