#include "model/study/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/gaps.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/laplacian.hpp"
#include "model/study/unit_strengths.hpp"
#include "model/study/units.hpp"
#include "stats/columns.hpp"
#include "stats/covariates.hpp"
#include "stats/levels.hpp"
#include "stats/taming.hpp"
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
constexpr Index fewest_for_own_spread = 8;
// In standard errors: the evidence for longer blocks in a series, and for any blocks in other rows.
constexpr double evidence_in_series = 1.5;
constexpr double evidence_in_rows = 4.5;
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
    standard_ = study_.rows;
    blank_flat_columns();
    leave_out_rows();
    CovariateColumns columns = covariate_columns(study_.covariates, standard_.rows(), study_.info.source);
    of_rows_ = std::move(columns.values);
    result_.covariates = std::move(columns.description);
    standard_ = adjusted_rows(standard_, of_rows_, runs_).rows;
    choose_nodes();
    standard_ = in_own_units(without_spikes(in_own_units(standard_)));
    standard_ = standard_columns(clipped(standard_columns(standard_)));
  }

  void choose_units() {
    whole_ = whole_units(study_, runs_, result_.conditions[1], result_.warnings);
    const bool follow = follow_within(standard_, runs_);
    is_series_ = settings_.order == RowOrder::automatic ? follow : settings_.order == RowOrder::time;
    if (follow && !is_series_ && !whole_.are_whole_groups()) {
      result_.warnings.emplace_back(
          "The rows follow one another, and --order none counts each as new evidence, so differences may be "
          "false.");
    }
    Reading reading = read(is_series_ ? innovations_of(standard_, runs_) : Innovations{standard_});
    // A slow drift beneath noise outlasts any factor on the last row but 1.
    if (is_series_ && reading.joined > 1) {
      Reading of_steps = read(changes_of(standard_, runs_, 1));
      if (of_steps.length * of_steps.joined < reading.length * reading.joined) reading = std::move(of_steps);
    }
    if (is_series_) {
      result_.findings.emplace_back(
          reading.are_changes ? "Rows follow one another; the strengths were read from their changes."
                              : "Rows follow one another.");
    }
    standard_ = std::move(reading.rows);
    units_ = whole_.are_whole_groups() ? reading.units : longest_blocks(reading);
    refuse_few_units(study_, units_, result_.conditions);
    result_.unit = units_.noun();
    // A row that the levels have used up still counts as compared.
    for (const double condition : units_.conditions) ++result_.units[static_cast<std::size_t>(condition)];
    for (const double condition : whole_.conditions)
      result_.units[static_cast<std::size_t>(condition)] += units_.kind == Units::Kind::rows ? 1 : 0;
    warn_of_design();
  }

  Comparison test(StageMonitor& monitor) && {
    check_memory(units_);
    const Relabelling design = relabelling();
    monitor.begin("measuring each " + units_.noun());
    Measurements measurements = units_.are_whole_groups()
                                    ? strengths_of_subjects(standard_, units_.rows, window())
                                    : influences_of_rows(standard_, units_.rows, rows_of_conditions(units_));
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
  /// The rows as they are measured, and how they are to be cut unless the units are whole groups.
  struct Reading {
    Matrix rows;
    bool are_changes = false;
    /// Without their empty rows.
    Units units;
    /// The rows in a block by the strength of their dependence, and the blocks that its reach joins.
    Index length = 1;
    Index joined = 1;
  };

  static std::array<Indices, 2> rows_of_conditions(const Units& units) {
    std::array<Indices, 2> both;
    for (std::size_t u = 0; u < units.rows.size(); ++u) {
      Indices& rows = both[static_cast<std::size_t>(units.conditions[u])];
      rows.insert(rows.end(), units.rows[u].begin(), units.rows[u].end());
    }
    return both;
  }

  Matrix in_own_units(const Matrix& rows) const {
    return within_groups(rows, runs_, group_levels(rows, runs_));
  }

  void check_memory(const Units& units) const {
    const double bytes = 8.0 * sizeof(double) * (units.rows.size() + 16) * count_pairs(standard_.cols());
    if (bytes <= memory_limit()) return;
    throw InputError(fmt::format("{}: comparing {} columns needs about {} of memory, and there are {}",
                                 study_.info.source, standard_.cols(), format_bytes(bytes),
                                 format_bytes(memory_limit())));
  }

  Reading read(Innovations innovations) const {
    Reading reading{std::move(innovations.rows), innovations.are_changes, whole_};
    Matrix& rows = reading.rows;
    // The correlations of skewed columns rest on a few rows, and are biased by how many there are.
    const Indices skewed = indices_where(!have_normal_bodies(rows));
    for (const Indices& run : runs_) rows(run, skewed) = clipped(normal_scores(rows(run, skewed)));
    if (!whole_.are_whole_groups()) rows = untied(std::move(rows), runs_);
    for (Indices& unit : reading.units.rows) {
      std::erase_if(unit, [&](Index t) { return rows.row(t).array().isNaN().all(); });
      if (!unit.empty()) continue;
      throw InputError(study_.info.source +
                       ": a group has no two rows in a row with values; try --order none");
    }
    if (whole_.are_whole_groups()) return reading;

    const Index most_units =
        std::clamp(most_measurements / count_pairs(rows.cols()), most_blocks, most_row_units);
    reading.length = (rows.rows() + most_units - 1) / most_units;
    Index length = std::max(reading.length, rows.rows() / most_blocks);
    if (is_series_)
      reading.length = length =
          std::max<Index>(length, std::lround(independent_rows_a_block * innovations.inflation));
    if (settings_.order == RowOrder::none) return reading;
    const Units blocks = cut_units(reading.units, length);
    check_memory(blocks);
    Indices counts;
    for (const Indices& unit : reading.units.rows)
      counts.push_back(std::max<Index>(1, std::ssize(unit) / length));
    reading.joined = units_to_join(influences_of_rows(rows, blocks.rows, rows_of_conditions(blocks)).values,
                                   counts, is_series_ ? evidence_in_series : evidence_in_rows);
    if (reading.joined > 1) reading.length = length;
    return reading;
  }

  /// As long as the dependence asks, if that leaves enough of them.
  Units longest_blocks(const Reading& reading) {
    const Index wanted = reading.length * reading.joined;
    Index length = wanted;
    while (length > reading.length && !are_enough(cut_units(reading.units, length))) length -= reading.length;
    if (length > 1) result_.findings.push_back(fmt::format("A block has about {} rows.", length));
    if (length < wanted) {
      result_.warnings.emplace_back(
          "The links drift within a condition for longer than a block can be, so a difference may be that "
          "drift, and a real one is hard to find.");
    }
    return cut_units(reading.units, length);
  }

  /// A dead sensor says nothing of its links.
  void blank_flat_columns() {
    for (const Indices& run : runs_) {
      for (Index j = 0; j < standard_.cols(); ++j) {
        const Array values = standard_.col(j)(run);
        if (known_quantile(values, 0) == known_quantile(values, 1))
          standard_.col(j)(run).setConstant(gap_value);
      }
    }
  }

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
    const Flags has_values = !standard_.array().isNaN().rowwise().all();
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
          "{}: cannot be tested: no group has {} rows with values that vary, a condition and all covariates",
          study_.info.source, fewest_rows_a_run));
    }
    const Index all = (!study_.rows.array().isNaN().rowwise().all()).count();
    if (used == all) return;
    result_.warnings.push_back(fmt::format(
        "Left out {} for lack of a condition or a covariate, or in groups of fewer than {} rows that vary.",
        counted(all - used, "row"), fewest_rows_a_run));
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

  void warn_of_design() {
    if (!units_.are_whole_groups()) {
      for (std::string& warning : forgotten_groups(study_)) result_.warnings.push_back(std::move(warning));
    }
    const auto [fewer, more] = std::minmax(result_.units[0], result_.units[1]);
    if (fewer < fewest_for_own_spread && more > 2 * fewer) {
      result_.warnings.push_back(
          fmt::format("One condition has only {}, too few to show how a link varies among them. Where it "
                      "varies more than in the other condition, a difference may be false.",
                      counted(fewer, units_.noun())));
    }
    const auto known_shares = [&](const Indices& rows) -> Array {
      const Matrix own = standard_(rows, Eigen::indexing::all);
      return known_marks(own).colwise().mean();
    };
    const auto [first, second] = rows_of_conditions(units_);
    const Array excess = (known_shares(first) - known_shares(second)).abs();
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

  /// Each unit's mean of the columns in which those means differ.
  static Matrix means_of_units(const Matrix& columns, const Units& units) {
    Matrix means(std::ssize(units.rows), columns.cols());
    for (Index u = 0; u < means.rows(); ++u)
      means.row(u) = column_means(columns(units.rows[u], Eigen::indexing::all));
    return means(Eigen::indexing::all,
                 indices_where(column_deviations(means) > 1e-6 * column_deviations(columns)));
  }

  /// A row for each unit. What a covariate does to the values is out already, but it may change the links
  /// too.
  Matrix covariates_of_units() {
    if (!units_.are_whole_groups()) return means_of_units(of_rows_, units_);
    const Index count = std::ssize(whole_.rows);
    std::vector<DesignColumn> steady;
    std::vector<DesignColumn> varying;
    std::vector<std::string> descriptions;
    for (const DesignColumn& covariate : study_.covariates) {
      DesignColumn own{covariate.name, {}};
      for (const Indices& rows : whole_.rows) {
        if (const auto value = only_value(covariate, rows)) own.cells.push_back(*value);
      }
      if (std::ssize(own.cells) == count) {
        steady.push_back(std::move(own));
      } else {
        varying.push_back(covariate);
        descriptions.push_back(covariate.name + " (within and between groups)");
      }
    }
    const CovariateColumns columns = covariate_columns(steady, count, study_.info.source);
    if (!steady.empty()) descriptions.insert(descriptions.begin(), columns.description);
    result_.covariates = join(descriptions);
    const Matrix means =
        means_of_units(covariate_columns(varying, standard_.rows(), study_.info.source).values, whole_);
    Matrix both(count, columns.values.cols() + means.cols());
    both << columns.values, means;
    return both;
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
  bool is_series_ = false;
  /// Each group and condition with all its rows, and what is relabelled.
  Units whole_;
  Units units_;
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
