#include "table/hidden_groups.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/gaps.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn {
namespace {

// Budgets.
constexpr Index most_watched_nodes = 32;
constexpr std::size_t most_watched_labels = 12;
constexpr std::size_t most_hidden_groups = 5000;

// Round numbers.
constexpr double least_explained = 0.03;  // of a node's variance
constexpr double least_group_score = 6;   // in standard errors
constexpr double fewest_rows_a_number = 4;

/// "subject", "SubjNo", "site_id"
bool names_groups(std::string_view heading) {
  std::string name = tables::lower_case(heading);
  std::erase_if(name,
                [](char byte) { return std::string_view(" _.-").find(byte) != std::string_view::npos; });
  for (const std::string_view ending : {"id", "no", "nr", "num", "number", "code"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return tables::is_one_of(
      name, {"animal", "batch", "center", "centre", "cohort", "group", "participant", "patient", "person",
             "plate", "run", "session", "site", "sub", "subj", "subject", "user"});
}

}  // namespace

HiddenGroups::HiddenGroups(const TableInfo& table, const std::vector<std::string>& declared) {
  const Index nodes = std::ssize(table.nodes);
  const Index count = std::min(nodes, most_watched_nodes);
  for (Index k = 0; k < count; ++k) watched_.push_back(k * nodes / count);
  origins_ = Array::Constant(count, gap_value);
  for (std::size_t k = 0; k < table.left_out.size() && suspects_.size() < most_watched_labels; ++k) {
    const auto& [name, reason] = table.left_out[k];
    if (reason != "dates" && !tables::is_time_name(name)) suspects_.push_back({name, k});
  }
  for (std::size_t k = 0; k < table.nodes.size(); ++k) {
    const bool is_named = names_groups(table.nodes[k]);
    if (is_named || k == 0 || k + 1 == table.nodes.size())
      suspects_.push_back({table.nodes[k], k, true, !is_named});
  }
  std::erase_if(suspects_,
                [&](const Suspect& suspect) { return std::ranges::count(declared, suspect.name) > 0; });
}

void HiddenGroups::add(std::span<const double> row, const TableReader& reader) {
  if (suspects_.empty()) return;
  Array values = as_array(row)(watched_);
  origins_ = origins_.isNaN().select(values, origins_);
  values -= origins_;
  for (auto suspect = suspects_.begin(); suspect != suspects_.end();)
    suspect = stays_suspect(*suspect, row, reader, values) ? suspect + 1 : suspects_.erase(suspect);
}

void HiddenGroups::record(std::vector<DesignColumn>& columns) const {
  std::vector<DesignColumn> kept;
  for (const Suspect& suspect : suspects_) {
    const auto known = std::ranges::find(columns, suspect.name, &DesignColumn::name);
    kept.push_back(known == columns.end() ? DesignColumn{suspect.name, {}} : std::move(*known));
    kept.back().cells.push_back(suspect.last);
  }
  columns = std::move(kept);
}

bool HiddenGroups::stays_suspect(Suspect& suspect, std::span<const double> row, const TableReader& reader,
                                 const Array& values) const {
  const double number = suspect.is_node ? row[suspect.place] : 0;
  if (is_gap(number)) return true;
  if (number != std::floor(number)) return false;
  std::string name =
      suspect.is_node ? fmt::format("{}", number) : reader.left_out_cell(suspect.place).value_or("");
  const auto [group, is_new] = suspect.groups.try_emplace(name);
  if (suspect.needs_runs && !is_new && name != suspect.last) return false;
  suspect.last = std::move(name);
  Sums& sums = group->second;
  if (is_new) sums.counts = sums.values = sums.squares = Array::Zero(values.size());
  sums.counts += (!values.isNaN()).cast<double>();
  sums.values += values.isNaN().select(0, values);
  sums.squares += values.isNaN().select(0, values.square());
  return suspect.groups.size() <= most_hidden_groups;
}

/// By an analysis of variance. It takes two nodes to make a false edge, so this is the second greatest share.
double HiddenGroups::explained_share(const Suspect& suspect) const {
  const Array none = Array::Zero(std::ssize(watched_));
  Sums all{none, none, none};
  Array of_means = none;
  Array groups = none;
  for (const auto& [name, sums] : suspect.groups) {
    all = {all.counts + sums.counts, all.values + sums.values, all.squares + sums.squares};
    of_means += sums.values.square() / sums.counts.max(1);
    groups += sums.counts.min(1);
  }
  const double fewest_rows = (suspect.needs_runs ? fewest_rows_a_number : 1.5) * suspect.groups.size();
  if (suspect.groups.size() < 2 || all.counts.maxCoeff() < fewest_rows) return 0;
  const Array of_mean = all.values.square() / all.counts;
  const Array within = (all.squares - of_means).max(0) / (all.counts - groups);
  const Array excess = of_means - of_mean - (groups - 1) * within;
  // The error is that of both variances, which matters where the groups are small.
  const Array error = within * (2 * (groups - 1) * (all.counts - 1) / (all.counts - groups)).sqrt();
  Array shares =
      (excess > least_group_score * error && groups > 1).select(excess / (all.squares - of_mean), 0);
  for (Index k = 0; k < shares.size(); ++k) {
    if (suspect.is_node && watched_[k] == static_cast<Index>(suspect.place)) shares[k] = 0;
  }
  std::sort(shares.begin(), shares.end(), std::greater<>());
  return shares.size() < 2 ? 0 : shares[1];
}

std::vector<std::string> HiddenGroups::warnings() const {
  std::vector<std::string> sentences;
  double most = least_explained;
  for (const Suspect& suspect : suspects_) {
    const double share = explained_share(suspect);
    if (share <= most) continue;
    most = share;
    sentences = {fmt::format(
        "The {} values of the column {} explain {:.0f}% or more of the variance of some nodes. If they are "
        "subjects, sites or batches, pooling them gives false links: name the column with --group.",
        suspect.groups.size(), tables::in_quotes(suspect.name), 100 * share)};
  }
  return sentences;
}

}  // namespace figlearn
