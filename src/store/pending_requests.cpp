#include "store/pending_requests.hpp"

#include "base/errors.hpp"
#include "base/text.hpp"
#include "sweep/schedule.hpp"

namespace figlearn {
namespace {

/// The flags are "--only A=B --only C=D --shard I/N". Without them, or if they no longer fit, all is picked.
Selection recorded_selection(const Provenance& provenance, const Plan& plan) {
  const auto flags = provenance.find("selection");
  std::vector<std::string> only;
  std::string shard;
  std::string* value = nullptr;
  for (const std::string& word : split(flags == provenance.end() ? "" : flags->second, ' ')) {
    if (word == "--only" || word == "--shard") {
      value = word == "--only" ? &only.emplace_back() : &shard;
    } else if (value != nullptr) {
      *value += (value->empty() ? "" : " ") + word;
    }
  }
  try {
    return Selection(plan, only, shard);
  } catch (const InputError&) {
    return Selection(plan, {}, shard);
  }
}

}  // namespace

std::vector<Request> pending_requests(const Results& results, const Plan& plan) {
  const SweepHeader& header = results.header();
  std::vector<Request> requests = header.requests;
  // A file of an early release has only counts, and the flags of its last run.
  if (header.planned_in_all_shards > results.rows().size() + results.shortfall(requests).rows_in_all_shards) {
    const Selection selection = recorded_selection(header.provenance, plan);
    restrict_to(header.plan, requests.emplace_back(Schedule(plan, selection).request()));
  }
  for (Request& request : requests) restrict_to(plan, request);
  return requests;
}

}  // namespace figlearn
