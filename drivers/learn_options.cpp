#include "learn_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "base/errors.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {

void LearnOptions::declare(Arguments& arguments) {
  threads_ = threads_from_environment();
  arguments.add("--method", request_.method, fmt::format("The learner (default: {})", default_method))
      .named("NAME")
      .one_of(names_of(methods()));
  arguments
      .add("--set", request_.settings,
           "An option of the method, or filter.KEY of the filter; may be repeated")
      .named("KEY=VALUE");
  arguments
      .add("--graph", request_.graph, "The known graph (CSV, GraphML or Matrix Market): fit only the filter")
      .named("EDGES");
  arguments.add("--filter", request_.filter, "The known filter, such as heat: fit only the graph")
      .named("KIND")
      .one_of(names_of(filter_kinds()));
  arguments
      .add("--scale", request_.scaling,
           "One scale for all columns, one for each, or (auto) one for all but outliers")
      .one_of({"auto", "common", "columns"});
  arguments
      .add("--order", request_.order,
           "Whether the rows follow one another in time (default: auto, which tests it)")
      .one_of({"auto", "time", "none"});
  arguments
      .add("--max-lag", max_lag_, "The longest lag that auto looks for, in rows (default: as the rows allow)")
      .named("K");
  arguments
      .add("--folds", request_.folds,
           "The most folds that tune the estimators; each may take a fit (default: 5)")
      .named("N");
  arguments.add("--threads", threads_, "The cores to use; 0 is all (default: 1, or OMP_NUM_THREADS)")
      .named("N");
  table_.declare(arguments);
  arguments.footer = "Methods (`figlearn list NAME` shows the options of a method or a filter):";
  for (const Method& method : methods())
    arguments.footer += fmt::format("\n  {:<23}{}", method.name, method.help);
}

std::vector<std::filesystem::path> LearnOptions::inputs(std::vector<std::filesystem::path> others) const {
  others.insert(others.end(), {request_.graph, table_options().coordinates});
  return others;
}

LearnRequest LearnOptions::request() const {
  if (!max_lag_) return request_;
  const Method& method = request_.chosen_method();
  if (std::ranges::count(method.options, "max_lag", &Option::name) == 0)
    throw InputError(fmt::format("{} looks at no lags; leave out --max-lag", method.name));
  LearnRequest request = request_;
  request.settings.push_back(fmt::format("max_lag={}", *max_lag_));
  return request;
}

void LearnOptions::use_its_threads() const {
  use_threads(threads_);
}

}  // namespace figlearn
