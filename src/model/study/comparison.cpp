#include "model/study/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/laplacian.hpp"
#include "model/study/unit_strengths.hpp"
#include "model/study/units.hpp"
#include "stats/columns.hpp"
#include "stats/covariates.hpp"
#include "stats/levels.hpp"
#include "table/columns.hpp"
#include "table/groups.hpp"

namespace figlearn {
namespace {

// Round numbers.
constexpr Index fewest_rows_a_run = 4;
constexpr double independent_rows_a_block = 10;
constexpr Index most_blocks = 100;
constexpr double least_free_share = 0.05;
constexpr Index fewest_free_units = 4;
constexpr double most_unequal_gaps = 0.15;
// Budgets.
constexpr Index most_measurements = Index{1} << 24;
constexpr Index most_row_units = 4000;

/// The steps of `compare_conditions`, each of which builds on those before it.
class Comparer {
 public:
  Comparer(const Study& study, const ComparisonSettings& settings)
      : study_(study), settings_(settings), runs_(grouping_of(study).rows) {
    result_.conditions = two_conditions(study);
  }

  /// Each run of one group and one condition gets its own levels and units.
  void standardise() {
    leave_out_rows();
    standard_ = within_groups(study_.rows, runs_, group_levels(study_.rows, runs_));
    if (!study_.covariates.empty()) {
      CovariateColumns columns = covariate_columns(study_.covariates, standard_.rows(), study_.info.source);
      standard_ = without_covariates(std::move(standard_), columns.values, runs_);
      of_rows_ = std::move(columns.values);
      result_.covariates = std::move(columns.description);
    }
    choose_nodes();
    standard_ = standard_columns(clipped(standard_columns(standard_)));
  }

  void choose_units() {
    units_ = whole_units(study_, runs_, result_.conditions[1], result_.warnings);
    const bool follow = follow_within(standard_, runs_);
    const bool is_series =
        settings_.order == RowOrder::automatic ? follow : settings_.order == RowOrder::time;
    if (follow && !is_series && !units_.are_whole_groups()) {
      result_.warnings.emplace_back(
          "The rows follow one another, and --order none counts each as new evidence, so differences may be "
          "false.");
    }
    Index length = 1;
    if (is_series) {
      Innovations innovations = innovations_of(standard_, runs_);
      standard_ = std::move(innovations.rows);
      length = std::max<Index>(std::lround(independent_rows_a_block * innovations.inflation),
                               standard_.rows() / most_blocks);
      result_.findings.emplace_back(
          innovations.are_changes ? "Rows follow one another; the strengths were read from their changes."
                                  : "Rows follow one another.");
    }
    for (Indices& rows : units_.rows)
      std::erase_if(rows, [&](Index t) { return standard_.row(t).array().isNaN().all(); });
    if (std::ranges::any_of(units_.rows, &Indices::empty))
      throw InputError(study_.info.source +
                       ": a group has no two rows in a row with values; try --order none");
    if (!units_.are_whole_groups()) {
      const Index most_units =
          std::clamp(most_measurements / count_pairs(standard_.cols()), most_blocks, most_row_units);
      length = std::max(length, (standard_.rows() + most_units - 1) / most_units);
      units_ = cut_units(units_, length);
      if (length > 1) result_.findings.push_back(fmt::format("A block has about {} rows.", length));
    }
    refuse_few_units(study_, units_, result_.conditions);
    result_.unit = units_.noun();
    for (std::size_t u = 0; u < units_.rows.size(); ++u) {
      const auto condition = static_cast<std::size_t>(units_.conditions[u]);
      ++result_.units[condition];
      rows_of_condition_[condition].insert(rows_of_condition_[condition].end(), units_.rows[u].begin(),
                                           units_.rows[u].end());
    }
    warn_of_unequal_gaps();
  }

  Comparison test(StageMonitor& monitor) && {
    const double bytes = 8.0 * sizeof(double) * (units_.rows.size() + 16) * count_pairs(standard_.cols());
    if (bytes > memory_limit()) {
      throw InputError(fmt::format("{}: comparing {} columns needs about {} of memory, and there are {}",
                                   study_.info.source, standard_.cols(), format_bytes(bytes),
                                   format_bytes(memory_limit())));
    }
    const Relabelling design = relabelling();
    monitor.begin("measuring each " + units_.noun());
    Measurements measurements = units_.are_whole_groups()
                                    ? strengths_of_subjects(standard_, units_.rows, window())
                                    : influences_of_rows(standard_, units_.rows, rows_of_condition_);
    if (units_.kind == Units::Kind::pairs) {
      measurements = {paired_differences(measurements.values), paired_differences(measurements.sharper)};
      result_.findings.emplace_back("Each group has both conditions, and was compared with itself.");
    }
    monitor.begin("relabelling");
    result_.tests =
        permutation_tests(std::move(measurements), design, settings_.permutations, settings_.seed, monitor);
    return std::move(result_);
  }

 private:
  static Matrix paired_differences(const Matrix& of_units) {
    const Index count = of_units.rows() / 2;
    return of_units(Eigen::seqN(1, count, 2), Eigen::indexing::all) -
           of_units(Eigen::seqN(0, count, 2), Eigen::indexing::all);
  }

  /// The one value that a covariate has in these rows, or "" if it has none. Nothing if it has several.
  static std::optional<std::string> only_value(const DesignColumn& covariate, const Indices& rows) {
    std::string value;
    for (const Index t : rows) {
      const std::string& cell = covariate.cells[t];
      if (!cell.empty() && !value.empty() && cell != value) return std::nullopt;
      if (!cell.empty()) value = cell;
    }
    return value;
  }

  /// A guess at a covariate would leave a part of its effect to the condition.
  void leave_out_rows() {
    const Flags has_values = !study_.rows.array().isNaN().rowwise().all();
    Index used = 0;
    for (Indices& run : runs_) {
      for (const DesignColumn& covariate : study_.covariates) {
        // A subject's age may stand in its first row alone.
        if (study_.has_groups() && !only_value(covariate, run).value_or("").empty()) continue;
        std::erase_if(run, [&](Index t) { return covariate.cells[t].empty(); });
      }
      if (has_values(run).count() < fewest_rows_a_run) run.clear();
      used += has_values(run).count();
    }
    std::erase_if(runs_, [](const Indices& run) { return run.empty(); });
    if (runs_.empty()) {
      throw InputError(fmt::format(
          "{}: cannot be tested: no group has {} rows with values, a condition and all covariates",
          study_.info.source, fewest_rows_a_run));
    }
    if (used == has_values.count()) return;
    result_.warnings.push_back(
        fmt::format("Left out {} for lack of a condition or a covariate, or in groups of fewer than {} rows.",
                    counted(has_values.count() - used, "row"), fewest_rows_a_run));
  }

  /// A pair can differ only if both its nodes vary in both conditions.
  void choose_nodes() {
    Flags varies = Flags::Ones(standard_.cols());
    for (const std::string& condition : result_.conditions) {
      Indices rows;
      for (const Indices& run : runs_) {
        if (study_.condition.cells[run[0]] == condition) rows.insert(rows.end(), run.begin(), run.end());
      }
      if (!rows.empty()) varies = varies && column_deviations(standard_(rows, Eigen::indexing::all)) > 1e-6;
    }
    std::vector<std::string> others;
    for (Index j = 0; j < varies.size(); ++j)
      (varies[j] ? result_.nodes : others).push_back(study_.info.nodes[j]);
    if (result_.nodes.size() < 2)
      throw InputError(study_.info.source + ": a comparison needs 2 columns that vary in both conditions");
    if (others.empty()) return;
    result_.warnings.push_back("Left out, since they do not vary in both conditions: " + list_names(others) +
                               ".");
    standard_ = Matrix(standard_(Eigen::indexing::all, indices_where(varies)));
  }

  void warn_of_unequal_gaps() {
    const auto known_shares = [&](const Indices& rows) -> Array {
      const Matrix own = standard_(rows, Eigen::indexing::all);
      return known_marks(own).colwise().mean();
    };
    const Array excess = (known_shares(rows_of_condition_[0]) - known_shares(rows_of_condition_[1])).abs();
    std::vector<std::string> names;
    for (const Index j : indices_where(excess > most_unequal_gaps)) names.push_back(result_.nodes[j]);
    if (names.empty()) return;
    result_.warnings.push_back(
        "One condition has many more gaps in these columns, which may itself look like a difference: " +
        list_names(names) + ".");
  }

  /// The usual number of rows in a group of the condition that has fewer.
  Index window() const {
    std::array<std::vector<double>, 2> lengths;
    for (std::size_t u = 0; u < units_.rows.size(); ++u)
      lengths[static_cast<std::size_t>(units_.conditions[u])].push_back(units_.rows[u].size());
    return std::lround(
        std::min(known_quantile(as_array(lengths[0]), 0.25), known_quantile(as_array(lengths[1]), 0.25)));
  }

  /// A row for each unit. Of whole groups, only what is the same in all their rows counts: the rest is out
  /// already.
  Matrix covariates_of_units() {
    const Index count = std::ssize(units_.rows);
    if (!units_.are_whole_groups()) {
      Matrix means(count, of_rows_.cols());
      for (Index u = 0; u < count && means.cols() > 0; ++u)
        means.row(u) = column_means(of_rows_(units_.rows[u], Eigen::indexing::all));
      return means;
    }
    std::vector<DesignColumn> steady;
    std::vector<std::string> descriptions;
    for (const DesignColumn& covariate : study_.covariates) {
      DesignColumn own{covariate.name, {}};
      for (const Indices& rows : units_.rows) {
        if (const auto value = only_value(covariate, rows)) own.cells.push_back(*value);
      }
      if (std::ssize(own.cells) == count) {
        steady.push_back(std::move(own));
      } else {
        descriptions.push_back(covariate.name + " (within each group)");
      }
    }
    const CovariateColumns columns = covariate_columns(steady, count, study_.info.source);
    if (!steady.empty()) descriptions.insert(descriptions.begin(), columns.description);
    result_.covariates = join(descriptions);
    return columns.values;
  }

  Relabelling relabelling() {
    const Matrix covariates = covariates_of_units();
    std::vector<Indices> strata(units_.are_whole_groups() ? 1 : units_.groups.back() + 1);
    for (Index u = 0; u < covariates.rows(); ++u)
      strata[strata.size() == 1 ? 0 : units_.groups[u]].push_back(u);
    Relabelling design =
        units_.kind == Units::Kind::pairs
            ? Relabelling(paired_differences(covariates))
            : Relabelling(as_array(units_.conditions), standard_columns(covariates), std::move(strata));
    if (design.free_share() < least_free_share) {
      throw InputError(
          fmt::format("{}: cannot be tested: the covariates tell the conditions apart, so their effects "
                      "cannot be told from the condition's",
                      study_.info.source));
    }
    if (design.degrees() < fewest_free_units) {
      throw InputError(fmt::format("{}: cannot be tested: {} are too few beside those covariates",
                                   study_.info.source, counted(units_.rows.size(), units_.noun())));
    }
    return design;
  }

  const Study& study_;
  const ComparisonSettings& settings_;
  std::vector<Indices> runs_;
  Matrix standard_;
  /// The covariates as numbers.
  Matrix of_rows_;
  Units units_;
  std::array<Indices, 2> rows_of_condition_;
  Comparison result_;
};

}  // namespace

Indices Comparison::ranking() const {
  Indices order(tests.q.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index k) {
    return std::tuple(tests.q[k], tests.p[k], -std::abs(tests.differences[k]));
  });
  return order;
}

Comparison compare_conditions(const Study& study, const ComparisonSettings& settings, StageMonitor& monitor) {
  Comparer comparer(study, settings);
  comparer.standardise();
  comparer.choose_units();
  return std::move(comparer).test(monitor);
}

}  // namespace figlearn
