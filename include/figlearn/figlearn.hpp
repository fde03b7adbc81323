#pragma once

// FiGLearn as a library: fit a graph to a matrix of signals, fill gaps, and score a graph against the truth.
// It needs C++17. Bad input throws std::invalid_argument, and any other failure std::runtime_error.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace figlearn {
inline namespace v1 {

/// A dense matrix, row by row. NaN marks a gap.
struct Matrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;

  double& operator()(std::size_t row, std::size_t column) { return values[row * columns + column]; }
  double operator()(std::size_t row, std::size_t column) const { return values[row * columns + column]; }
};

struct Imputation {
  /// The rows with their gaps filled, but for those in columns that were empty in the fit.
  Matrix values;
  /// The standard deviation of each value: 0 for a known one, NaN where the estimator gives none.
  Matrix deviations;
};

/// Hears the name of the stage that a fit is in, and the share of that stage that is done. It is called on
/// the fit's own thread, at least about once a second. What it throws ends the fit and reaches the caller.
using ProgressHook = std::function<void(const std::string& stage, double fraction)>;

/// A graph and a filter that were learned. It never changes, and copies share it.
class Model {
 public:
  /// Reads a file that `figlearn learn` wrote.
  static Model load(const std::string& path);
  /// Writes such a file, whole or not at all. One that exists is replaced only with `force`.
  void save(const std::string& path, bool force = false) const;

  /// The names of the columns, in the order of every matrix here: "p0", "p1" and so on after `fit`.
  std::vector<std::string> names() const;
  /// Each pair's score, higher for a likelier edge. An empty or constant column has a row of zeros.
  Matrix weights() const;
  /// 1 for an edge, else 0.
  Matrix adjacency() const;
  /// The method's doubts about its result, as whole sentences.
  std::vector<std::string> warnings() const;

  // Only the method `auto` gives these. After another they are empty.

  /// What it saw in the signals and did about it, as whole sentences.
  std::vector<std::string> findings() const;
  /// Each edge's partial correlation, with its sign, and else 0.
  Matrix strengths() const;
  /// Entry (i, j) is the number of rows after which column i acts on column j, or 0.
  Matrix lags() const;

 private:
  struct State;
  explicit Model(std::shared_ptr<const State> state);

  friend Model fit_with_progress(const Matrix&, const ProgressHook&, const std::string&, const std::string&,
                                 const std::vector<std::string>&);
  friend Imputation impute_with_order(const Model&, const Matrix&, const std::string&, const std::string&,
                                      std::uint64_t);

  std::shared_ptr<const State> state_;
};

/// Learns from signals, one a row, as `figlearn learn` does. An empty `method` is that command's default, and
/// settings read like "iterations=500". It starts MPI unless the caller has; call it from one thread at a
/// time.
Model fit(const Matrix& signals, const std::string& method = "",
          const std::vector<std::string>& settings = {});

/// Fills the gaps of rows that have the model's columns. The estimator is "blend", "model" or "paper", and
/// only the last draws on the seed. Under "blend", rows that follow one another as the model's did are
/// smoothed.
Imputation impute(const Model& model, const Matrix& rows, const std::string& estimator = "blend",
                  std::uint64_t seed = 0);

// These two are told whether the rows follow one another, oldest first and evenly spaced. `order` is "time",
// "none", or "auto" to test it as the two above do.

Model fit_with_order(const Matrix& signals, const std::string& order, const std::string& method = "",
                     const std::vector<std::string>& settings = {});
Imputation impute_with_order(const Model& model, const Matrix& rows, const std::string& order,
                             const std::string& estimator = "blend", std::uint64_t seed = 0);

/// `fit_with_order`, which reports to the hook unless that is empty.
Model fit_with_progress(const Matrix& signals, const ProgressHook& progress,
                        const std::string& order = "auto", const std::string& method = "",
                        const std::vector<std::string>& settings = {});

/// As in a sweep's results. A ratio with a zero denominator is 0.
struct Scores {
  double f1 = 0;
  double precision = 0;
  double recall = 0;
  double accuracy = 0;
  double auc = 0;
  double average_precision = 0;
};

/// A pair is a true edge where `truth` is not zero. All three matrices are symmetric and of one size.
Scores score(const Matrix& truth, const Matrix& weights, const Matrix& adjacency);

/// The methods that `fit` takes.
std::vector<std::string> method_names();

/// "1.0.0"
std::string version();

}  // namespace v1
}  // namespace figlearn
