#include "linalg/distributed/halo.hpp"

#include "linalg/distributed/fetch.hpp"
#include "linalg/parallel.hpp"

namespace figlearn {

void visit_with_halo(const Layout& layout, const SingleMatrix& values,
                     const std::function<std::span<const Node>(Index k)>& needs_of,
                     const std::function<void(Index k, const ValuesOf& values_of)>& visit, Monitor& monitor) {
  constexpr Index batch_values = 1 << 22;
  const Index first = layout.first();
  const Index count = layout.count();
  const Index length = layout.ranks().greatest(values.cols());
  const auto is_own = [&](Node node) { return node >= first && node < first + count; };
  std::vector<float> halo;
  for (Index start = 0, end = 0; layout.ranks().greatest(count - start) > 0; start = end) {
    monitor.step(static_cast<double>(start) / std::max<Index>(count, 1));
    std::vector<Node> foreign;
    for (Index needed = 0; end < count && needed * length < batch_values; ++end) {
      needed += 1 + std::ssize(needs_of(end));
      std::ranges::remove_copy_if(needs_of(end), std::back_inserter(foreign), is_own);
    }
    std::ranges::sort(foreign);
    foreign.erase(std::unique(foreign.begin(), foreign.end()), foreign.end());
    std::vector<Place> places;
    for (const Node node : foreign) {
      const int owner = layout.owner_of(node);
      places.push_back({owner, static_cast<int>(node - layout.first_node_of(owner))});
    }
    halo.resize(std::max<Index>(std::ssize(halo), std::ssize(foreign) * length));
    if (layout.ranks().size() > 1) Fetch(layout.ranks(), count, places)(values.data(), halo.data(), length);
    const ValuesOf values_of = [&](Node node) {
      if (is_own(node)) return values.data() + (node - first) * length;
      return static_cast<const float*>(
          &halo[(std::ranges::lower_bound(foreign, node) - foreign.begin()) * length]);
    };
    in_parallel(end - start, [&](Index k) { visit(start + k, values_of); });
  }
}

}  // namespace figlearn
