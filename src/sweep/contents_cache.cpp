#include "sweep/contents_cache.hpp"

#include <stdexcept>

namespace figlearn {

void ContentsCache::add(std::uint64_t id, Contents contents) {
  constexpr std::size_t most_kept_values = 2'000'000;
  const std::size_t values =
      contents.graph.size() + 2 * contents.sparse_graph.pairs.size() + contents.rows.size();
  latest_id_ = id;
  latest_ = std::make_shared<const Contents>(std::move(contents));
  if (kept_values_ + values <= most_kept_values && kept_.emplace(id, latest_).second) kept_values_ += values;
}

std::shared_ptr<const Contents> ContentsCache::get(const Plan& plan, const Choice& source) {
  const std::uint64_t id = contents_id(source);
  if (id == 0) return nullptr;
  if (const auto kept = kept_.find(id); kept != kept_.end()) return kept->second;
  if (id == latest_id_) return latest_;

  latest_id_ = 0;
  latest_.reset();
  const Source& entry = find_source(source.name);
  Contents contents = entry.load(source.parameters, plan.folder);
  if (checksum_of(source.name, contents) != id) {
    throw std::runtime_error(entry.files(source.parameters, plan.folder).front().string() +
                             ": its contents changed while the sweep ran");
  }
  add(id, std::move(contents));
  return latest_;
}

}  // namespace figlearn
