#include <numeric>

#include "base/errors.hpp"
#include "bindings.hpp"
#include "conversion.hpp"
#include "linalg/runtime.hpp"
#include "report/trial_set.hpp"
#include "store/results_file.hpp"
#include "store/trial_columns.hpp"
#include "sweep/spec.hpp"

namespace figlearn::python {
namespace {

/// Adds (name, kind, values) for each column.
struct ColumnCollector {
  nb::list* columns;
  const std::deque<Row>& rows;

  template <typename Get>
  void numbers(const std::string& name, hdf5::Stored stored, bool /*compress*/, Get get) const {
    Matrix values(1, std::ssize(rows));
    std::ranges::transform(rows, values.data(), get);
    columns->append(
        nb::make_tuple(name, stored == hdf5::Stored::real ? "real" : "integer", to_python(values)));
  }

  /// Equal neighbours share an object, which is then pickled once.
  template <typename Get>
  void texts(const std::string& name, Get get) const {
    nb::list values;
    std::string last;
    nb::str shared("");
    for (const Row& row : rows) {
      if (const auto text = get(row); text != last) shared = to_python(last = text);
      values.append(shared);
    }
    columns->append(nb::make_tuple(name, "text", values));
  }

  void ids() const {
    texts("id", [](const Row& row) { return format_id(row.id); });
  }
};

nb::tuple read_trials(const std::filesystem::path& path) {
  const Results results = without_gil([&] { return read_results(path); });
  nb::list columns;
  write_trial_columns(ColumnCollector{&columns, results.rows()}, results);
  return nb::make_tuple(columns, to_python(caveats(TrialSet(results))));
}

nb::dict score_matrices(nb::handle truth, nb::handle weights, nb::handle adjacency) {
  const Scores scores = score_graph(matrix_from(truth), matrix_from(weights), matrix_from(adjacency));
  nb::dict fields;
  for (const auto& [name, member] : score_fields) fields[to_python(name)] = scores.*member;
  return fields;
}

/// The spec has one choice on each axis.
nb::dict draw_trial(const std::string& text, std::uint32_t repeat) {
  const TrialInputs inputs = without_gil([&] {
    Spec spec = parse_spec(text, "simulate");
    const Plan& plan = spec.plan;
    const Scope& scope = plan.scope_of(0);
    if (plan.axes[graph_axis].size() * scope.filters.size() * scope.signals.size() != 1)
      throw InputError("simulate draws one trial, so give each option one value");
    Trial trial{.repeat = repeat};
    trial.choices[filter_axis] = scope.filters.front();
    trial.choices[signals_axis] = scope.signals.front();
    start_solvers();
    use_threads(threads_from_environment());
    return make_inputs(plan, trial, spec.contents.get(plan, plan.choice(trial, graph_axis)).get());
  });
  Indices places(inputs.graph.rows());
  std::iota(places.begin(), places.end(), 0);
  nb::dict fields;
  fields["signals"] = to_python(inputs.signals);
  fields["graph"] = to_python(inputs.graph);
  fields["changes"] = to_python(inputs.changes, places);
  return fields;
}

}  // namespace

void bind_sweeps(nb::module_& module) {
  module.def("read_results", read_trials);
  module.def("score", score_matrices);
  module.def("simulate", draw_trial);
}

}  // namespace figlearn::python
