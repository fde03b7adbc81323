#include "tasks/path_choice.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace figlearn {
namespace {

/// The flag that only the dense model can serve, or "".
std::string need_of_dense_model(const LearnRequest& request) {
  if (!request.graph.empty()) return "--graph";
  if (!request.filter.empty()) return "--filter";
  if (const Method& method = request.chosen_method(); !method.sparse) return "--method " + method.name;
  if (request.seeks_changes) return "--changes";
  if (request.resamples > 0) return "--bootstrap";
  if (!request.required.file.empty() || request.required.marks) return "--require";
  if (!request.forbidden.file.empty() || request.forbidden.marks) return "--forbid";
  return request.needs_strengths ? "--group-strengths" : "";
}

}  // namespace

void refuse_needs_of_dense_model(const LearnRequest& request) {
  if (const std::string need = need_of_dense_model(request); !need.empty())
    throw InputError(need + " needs the dense model; leave out that or --sparse");
}

void check_width(const TableInfo& table, const LearnRequest& request) {
  const std::size_t columns = table.nodes.size();
  if (columns <= max_nodes) return;
  std::string need = need_of_dense_model(request);
  if (need.empty()) {
    const Learner learner = request.learner({});
    if (learner.method->takes_sparse_path(std::ssize(table.nodes), learner.parameters)) return;
    need = asks_for_path(learner.parameters, "dense") ? "--dense" : "--set weights=real";
  }
  throw InputError(fmt::format(
      "{}: has {} nodes, more than the limit of {} for {}; leave that out, or see --transpose and --region",
      table.source, columns, max_nodes, need));
}

bool takes_sparse_path(const TableInfo& table, const LearnRequest& request, const Learner& learner,
                       bool is_study) {
  if (!learner.method->takes_sparse_path(std::ssize(table.nodes), learner.parameters)) return false;
  if (asks_for_path(learner.parameters, "sparse")) {
    refuse_needs_of_dense_model(request);
    return true;
  }
  const bool prefers_dense = request.density || (is_study && !request.graph_only);
  return need_of_dense_model(request).empty() && (!prefers_dense || table.nodes.size() > max_nodes);
}

}  // namespace figlearn
