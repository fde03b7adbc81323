#include <numeric>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "conversion.hpp"
#include "functions.hpp"
#include "graph/sparse_graph.hpp"
#include "linalg/runtime.hpp"
#include "report/score_table.hpp"
#include "report/tuning.hpp"
#include "store/results_file.hpp"
#include "store/trial_columns.hpp"
#include "sweep/conditions.hpp"
#include "sweep/spec.hpp"

namespace figlearn::python {
namespace {

/// Adds [name, kind, values, texts] for each column. The values of a column of texts are places among them.
struct ColumnCollector {
  Exchange& exchange;
  Json& columns;
  const std::deque<Row>& rows;

  template <typename Get>
  void add(const std::string& name, const char* kind, Get get) const {
    Matrix values(1, std::ssize(rows));
    std::ranges::transform(rows, values.data(), get);
    columns.push_back(Json::array({name, kind, exchange.attach(std::move(values)), nullptr}));
  }

  template <typename Get>
  void numbers(const std::string& name, hdf5::Stored stored, bool /*compress*/, Get get) const {
    add(name, stored == hdf5::Stored::real ? "real" : "integer", get);
  }

  template <typename Get>
  void texts(const std::string& name, Get get) const {
    std::unordered_map<std::string, double> places;
    Json distinct = Json::array();
    add(name, "text", [&](const Row& row) {
      const auto [entry, is_new] = places.try_emplace(std::string(get(row)), places.size());
      if (is_new) distinct.push_back(entry->first);
      return entry->second;
    });
    columns.back().back() = std::move(distinct);
  }

  void ids() const {
    texts("id", [](const Row& row) { return format_id(row.id); });
  }
};

Json scores_to_python(Index nodes, const auto&... graphs) {
  const Scores scores = score_graph(graphs...);
  Json pairs = Json::array();
  for (const auto& [name, member] : score_fields) pairs.push_back(Json::array({name, scores.*member}));
  const StructureScores structure = structure_implied_by(scores, nodes);
  pairs.push_back(Json::array({"shd", structure.shd}));
  pairs.push_back(Json::array({"mcc", structure.mcc}));
  pairs.push_back(Json::array({"laplacian_error", laplacian_error(graphs...)}));
  return pairs;
}

}  // namespace

Json read_trials(Exchange& exchange) {
  Results results = read_results(exchange.bytes(exchange.argument(0)));
  const auto only = exchange.argument(1).get<std::vector<std::string>>();
  Json fields = {
      {"columns", Json::array()}, {"caveats", caveats(TrialSet(results, only))}, {"kept", Json::array()}};
  const Conditions conditions(results.plan(), only);
  results.remove_if([&](const Row& row) { return !conditions.includes(row.trial, row.id); });
  write_trial_columns(ColumnCollector{exchange, fields["columns"], results.rows()}, results);
  const auto wanted = exchange.argument(2).get<std::set<std::string>>();
  for (std::size_t k = 0; k < results.rows().size() && !wanted.empty(); ++k) {
    const KeptLoader load = results.kept(results.rows()[k].id);
    if (!load) continue;
    const Kept kept = load();
    for_each_member(kept, [&](const std::string& name, const auto& member) {
      if (wanted.contains(name))
        fields["kept"].push_back(Json::array({k, name, exchange.attach(member.matrix())}));
    });
  }
  return fields;
}

Json tabulate_trials(Exchange& exchange) {
  const Results results = read_results(exchange.bytes(exchange.argument(0)));
  const Json& given = exchange.argument(1);
  TableRequest request;
  given.at("by").get_to(request.by);
  given.at("balance").get_to(request.balance);
  given.at("only").get_to(request.only);
  given.at("scores").get_to(request.scores);
  given.at("tune").get_to(request.tune);
  given.at("tune_by").get_to(request.tune_by);
  given.at("per").get_to(request.per);
  request.with_short_names = true;
  request.style.for_programs = true;
  const auto [grid, warnings] = make_table(results, request);
  const Measure measure = find_measures(request.scores, results.plan()).front();
  Json fields{{"warnings", warnings},
              {"title", measure.title},
              {"lower_is_better", measure.lower_is_better()},
              {"methods", method_names(results.plan())},
              {"columns", Json::array()}};
  for (std::size_t k = 0; k < grid.columns.size(); ++k) {
    Json cells = Json::array();
    for (const Grid::Line& line : grid.lines) cells.push_back(line.cells[k].text);
    fields["columns"].push_back(Json::array({grid.columns[k].title, grid.columns[k].is_number, cells}));
  }
  return fields;
}

Json score_matrices(Exchange& exchange) {
  const auto matrix = [&](std::size_t place) { return Matrix(exchange.matrix(exchange.argument(place))); };
  return scores_to_python(matrix(0).rows(), matrix(0), matrix(1), matrix(2));
}

Json score_listed_pairs(Exchange& exchange) {
  const Index nodes = exchange.argument(0);
  const auto graph = [&](std::size_t place) {
    const auto rows = exchange.matrix(exchange.argument(place));
    SparseGraph listed{nodes};
    for (Index k = 0; k < rows.rows(); ++k) {
      listed.pairs.push_back({.source = static_cast<Node>(rows(k, 0)),
                              .target = static_cast<Node>(rows(k, 1)),
                              .weight = static_cast<float>(rows(k, 2)),
                              .is_edge = rows(k, 3) != 0});
    }
    return listed;
  };
  return scores_to_python(nodes, graph(1), graph(2));
}

Json draw_trial(Exchange& exchange) {
  Spec spec = parse_spec(exchange.bytes(exchange.argument(0)), "simulate");
  const Plan& plan = spec.plan;
  const Scope& scope = plan.scope_of(0);
  if (plan.axes[graph_axis].size() * scope.filters.size() * scope.signals.size() != 1)
    throw InputError("simulate draws one trial, so give each option one value");
  if (is_past_dense_limit(plan.axes[graph_axis].front())) {
    throw InputError("simulate returns the graph as a matrix, so it is limited to " +
                     std::to_string(max_nodes) + " nodes; `figlearn generate` writes larger ones as files");
  }
  Trial trial{.repeat = exchange.argument(1)};
  trial.choices[filter_axis] = scope.filters.front();
  trial.choices[signals_axis] = scope.signals.front();
  start_solvers();
  use_threads(threads_from_environment());
  TrialInputs inputs =
      make_inputs(plan, trial, spec.contents.get(plan, plan.choice(trial, graph_axis)).get());
  Indices places(inputs.graph.rows());
  std::iota(places.begin(), places.end(), 0);
  Json fields;
  fields["signals"] = exchange.attach(std::move(inputs.signals));
  fields["graph"] = exchange.attach(std::move(inputs.graph));
  fields["changes"] = changes_to_python(inputs.changes, places);
  return fields;
}

}  // namespace figlearn::python
