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

/// What a table is, beyond its values. Each field may stay empty, and no later 1.x adds one.
struct TableDescription {
  /// A distinct one for each column. `impute` then matches the columns to the model's by name.
  std::vector<std::string> names;
  /// Each row's date or time, in any form that the program reads.
  std::vector<std::string> times;
  /// Numbers that mark a gap, as after `--missing`: "-9999", "speed=0", or "none".
  std::vector<std::string> missing;
};

/// The flags of `figlearn learn`.
struct FitOptions {
  /// Leave it as it is. It tells a later library which fields this header had.
  int version = 2;
  TableDescription table;
  /// Empty for the default.
  std::string method;
  /// Such as "iterations=500", and "filter.scale=0.1" for the known filter.
  std::vector<std::string> settings;
  /// The known graph, with a node for each column, or the kind of the known filter.
  Matrix graph;
  std::string filter;
  /// "auto", "common" or "columns".
  std::string scale = "auto";
  /// Whether the rows follow one another: "time", "none", or "auto" to test it.
  std::string order = "auto";
  std::size_t folds = 5;
  ProgressHook progress;
  /// No filter, and nothing to fill gaps with.
  bool graph_only = false;
};

/// The flags of `figlearn impute`.
struct ImputeOptions {
  int version = 2;
  TableDescription table;
  /// "blend", "model" or "paper". Only the last draws on the seed.
  std::string estimator = "blend";
  std::string order = "auto";
  std::uint64_t seed = 0;
  /// A column's runs of more gaps than this stay empty.
  std::size_t max_gap = SIZE_MAX;
  /// Whether a column of ratings, codes or whole numbers is filled with values of that kind.
  bool discrete = false;
};

/// A graph and a filter that were learned. It never changes, and copies share it.
class Model {
 public:
  /// An edge between two columns, of which `source` is the earlier. The rest is as in the matrices.
  struct Edge {
    std::size_t source = 0;
    std::size_t target = 0;
    double weight = 0;
    /// These are 0 if the method gives none.
    double strength = 0;
    /// The rows after which the source acts on the target, and the reverse.
    int forward_lag = 0;
    int backward_lag = 0;
  };

  /// Reads a file that `figlearn learn` wrote.
  static Model load(const std::string& path);
  /// Writes such a file, whole or not at all. One that exists is replaced only with `force`.
  void save(const std::string& path, bool force = false) const;

  /// The names of the columns, in the order of every matrix here: "p0", "p1" and so on if it had none.
  std::vector<std::string> names() const;
  /// Each edge once, by source and then by target. Past 10,000 columns, the matrices below throw
  /// std::runtime_error.
  std::vector<Edge> edges() const;
  /// Each pair's score, higher for a likelier edge. An empty or constant column has a row of zeros.
  Matrix weights() const;
  /// 1 for an edge, else 0.
  Matrix adjacency() const;
  /// The method's doubts about its result, as whole sentences.
  std::vector<std::string> warnings() const;

  // The method `auto` gives these, and `glasso` and `correlation` what concerns signs. Else they are empty.

  /// What it saw in the signals and did about it, as whole sentences.
  std::vector<std::string> findings() const;
  /// Each edge's partial correlation, with its sign, and else 0.
  Matrix strengths() const;
  /// Entry (i, j) is the number of rows after which column i acts on column j, or 0.
  Matrix lags() const;

 private:
  struct State;
  explicit Model(std::shared_ptr<const State> state);

  friend Model fit_with_options(const Matrix&, const FitOptions&);
  friend Imputation impute_with_options(const Model&, const Matrix&, const ImputeOptions&);

  std::shared_ptr<const State> state_;
};

/// Learns from signals, one a row, as `figlearn learn` does. It starts MPI unless the caller has; call it
/// from one thread at a time.
Model fit_with_options(const Matrix& signals, const FitOptions& options);

/// Fills the gaps of rows that have the model's columns, as `figlearn impute` does. The result has them in
/// the model's order.
Imputation impute_with_options(const Model& model, const Matrix& rows, const ImputeOptions& options);

// The same two, with some of the options as arguments.

Model fit(const Matrix& signals, const std::string& method = "",
          const std::vector<std::string>& settings = {});
Model fit_with_order(const Matrix& signals, const std::string& order, const std::string& method = "",
                     const std::vector<std::string>& settings = {});
Model fit_with_progress(const Matrix& signals, const ProgressHook& progress,
                        const std::string& order = "auto", const std::string& method = "",
                        const std::vector<std::string>& settings = {});
Imputation impute(const Model& model, const Matrix& rows, const std::string& estimator = "blend",
                  std::uint64_t seed = 0);
Imputation impute_with_order(const Model& model, const Matrix& rows, const std::string& order,
                             const std::string& estimator = "blend", std::uint64_t seed = 0);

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
