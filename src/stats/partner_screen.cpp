#include "stats/partner_screen.hpp"

#include <bit>
#include <cstring>

#include "base/hash.hpp"
#include "linalg/parallel.hpp"

namespace figlearn {
namespace {

struct Meeting {
  Node node = 0;
  Partner partner;
};

class Screen {
 public:
  Screen(const Layout& layout, const SingleMatrix& columns, const Screening& screening)
      : layout_(layout),
        columns_(columns),
        screening_(screening),
        length_(layout.ranks().greatest(columns.cols())),
        lists_(layout.count()),
        floors_(Eigen::ArrayXf::Constant(layout.count(), std::max(screening.least_size, 1e-6F))) {}

  /// This comes first, so that no visitor arrives without floors and takes home all that it meets.
  void meet_within_tiles() {
    for (Index tile = layout_.first_tile(); tile < layout_.end_tile(); ++tile) {
      pack_visitor(tile);
      meet(tile, tile);
    }
  }

  /// The visitor carries its nodes' floors, and takes home the partners that pass them.
  void send_round(Index tile) {
    const Ranks& ranks = layout_.ranks();
    const int owner = layout_.owner_of(layout_.tile_start(tile));
    if (owner == ranks.rank()) pack_visitor(tile);
    ranks.broadcast(visitor_, owner);
    Indices hosts;
    for (Index host = layout_.first_tile(); host < layout_.end_tile(); ++host) {
      // As on a chessboard, so that every rank has half of its tiles at work in every round.
      if (screening_.lag > 0 || (host != tile && (host < tile) == ((host + tile) % 2 == 0)))
        hosts.push_back(host);
    }
    std::vector<std::vector<Meeting>> found(hosts.size());
    in_parallel(std::ssize(hosts), [&](Index k) { found[k] = meet(hosts[k], tile); });
    std::vector<Meeting> all;
    for (const std::vector<Meeting>& some : found) all.insert(all.end(), some.begin(), some.end());
    for (const auto& [node, partner] : ranks.gather(std::move(all), owner)) offer(node, partner);
  }

  /// The rounds that are done, a checksum, and the meetings so far.
  void save(Index rounds) {
    std::vector<Meeting> own;
    for (Index k = 0; k < layout_.count(); ++k) {
      for (const Partner& partner : lists_[k])
        own.push_back({static_cast<Node>(layout_.first() + k), partner});
    }
    const std::vector<Meeting> all = layout_.ranks().gather(std::move(own), 0);
    const Heading heading{checksum(), static_cast<std::uint64_t>(rounds)};
    on_first_rank([&] {
      std::vector<char> bytes(sizeof heading + all.size() * sizeof(Meeting));
      std::memcpy(bytes.data(), heading.data(), sizeof heading);
      std::ranges::copy(std::as_bytes(std::span(all)),
                        reinterpret_cast<std::byte*>(bytes.data() + sizeof heading));
      screening_.checkpoint->save(screening_.stage, bytes);
    });
  }

  /// Returns the rounds that were done.
  Index restore() {
    std::vector<char> bytes;
    on_first_rank([&] { bytes = screening_.checkpoint->load(screening_.stage); });
    layout_.ranks().broadcast(bytes);
    Heading heading{};
    if (bytes.size() < sizeof heading) return 0;
    std::memcpy(heading.data(), bytes.data(), sizeof heading);
    if (heading[0] != checksum()) return 0;
    for (std::size_t place = sizeof heading; place + sizeof(Meeting) <= bytes.size();
         place += sizeof(Meeting)) {
      Meeting meeting;
      std::memcpy(&meeting, &bytes[place], sizeof meeting);
      if (meeting.node >= layout_.first() && meeting.node < layout_.first() + layout_.count())
        offer(meeting.node, meeting.partner);
    }
    return static_cast<Index>(heading[1]);
  }

  bool is_saving_due(bool is_last_round) const {
    bool is_due = false;
    on_first_rank([&] { is_due = screening_.checkpoint->is_due(is_last_round); });
    return layout_.ranks().greatest(is_due ? 1 : 0) > 0;
  }

  PartnerLists result() && { return std::move(lists_); }

 private:
  using Heading = std::array<std::uint64_t, 2>;

  void pack_visitor(Index tile) {
    const Index first = layout_.tile_start(tile) - layout_.first();
    const Index width = layout_.tile_width(tile);
    visitor_.resize(width * (length_ + 1));
    std::copy_n(&floors_[first], width, std::copy_n(&columns_(first, 0), width * length_, visitor_.begin()));
  }

  /// Offers the host's nodes their partners, and returns the visitor's.
  std::vector<Meeting> meet(Index host, Index tile) {
    const Index width = layout_.tile_width(tile);
    const Index start = layout_.tile_start(host);
    const Index shared = length_ - screening_.lag;
    thread_local SingleMatrix products;
    products.noalias() =
        columns_.block(start - layout_.first(), screening_.lag, layout_.tile_width(host), shared) *
        SingleMatrix::Map(visitor_.data(), width, length_).leftCols(shared).transpose();
    const float* floors = &visitor_[width * length_];
    const bool takes_home = screening_.lag == 0 && host != tile;
    std::vector<Meeting> meetings;
    for (Index a = 0; a < products.rows(); ++a) {
      const auto node = static_cast<Node>(start + a);
      const float& floor = floors_[node - layout_.first()];
      for (Index b = 0; b < width; ++b) {
        const float size = std::abs(products(a, b));
        if (size < std::min(floor, floors[b])) continue;
        const auto other = static_cast<Node>(layout_.tile_start(tile) + b);
        if (size >= floor && other != node) offer(node, {other, size});
        if (takes_home && size >= floors[b]) meetings.push_back({other, {node, size}});
      }
    }
    return meetings;
  }

  /// Ties go by the nodes' numbers, so a list does not depend on the order of the offers.
  void offer(Node node, Partner partner) {
    const Index k = node - layout_.first();
    if (partner.size < floors_[k]) return;
    std::vector<Partner>& list = lists_[k];
    const auto rank_of = [](Partner each) { return std::pair(-each.size, each.node); };
    list.insert(std::ranges::upper_bound(list, rank_of(partner), {}, rank_of), partner);
    if (std::ssize(list) < screening_.most_partners) return;
    list.resize(screening_.most_partners);
    floors_[k] = list.back().size;
  }

  void on_first_rank(const std::function<void()>& work) const {
    layout_.ranks().fail_together([&] {
      if (layout_.ranks().is_first()) work();
    });
  }

  /// Of the columns and of what is asked of them.
  std::uint64_t checksum() {
    if (checksum_ != 0) return checksum_;
    std::vector<std::uint64_t> own(layout_.count());
    for (Index k = 0; k < layout_.count(); ++k) {
      for (const float value : row_of(columns_, k))
        own[k] = own[k] * 0x100000001b3 + std::bit_cast<std::uint32_t>(value);
    }
    checksum_ = combine(combine(screening_.most_partners, screening_.lag), screening_.stride);
    checksum_ = combine(checksum_, std::bit_cast<std::uint32_t>(screening_.least_size));
    for (const std::uint64_t sum : layout_.ranks().gather(std::move(own)))
      checksum_ = combine(checksum_, sum);
    return checksum_;
  }

  const Layout& layout_;
  const SingleMatrix& columns_;
  const Screening& screening_;
  Index length_;
  PartnerLists lists_;
  /// What a further partner of each own node must reach.
  Eigen::ArrayXf floors_;
  std::vector<float> visitor_;
  std::uint64_t checksum_ = 0;
};

}  // namespace

PartnerLists screen_partners(const Layout& layout, const SingleMatrix& columns, const Screening& screening,
                             Monitor& monitor) {
  Screen screen(layout, columns, screening);
  const bool is_kept = layout.ranks().greatest(screening.checkpoint != nullptr ? 1 : 0) > 0;
  const Index rounds = (layout.tiles() + screening.stride - 1) / screening.stride;
  const Index done = is_kept ? screen.restore() : 0;
  if (done == 0 && screening.lag == 0) screen.meet_within_tiles();
  for (Index round = done; round < rounds; ++round) {
    monitor.step(static_cast<double>(round) / rounds);
    screen.send_round(round * screening.stride);
    if (is_kept && screen.is_saving_due(round + 1 == rounds)) screen.save(round + 1);
  }
  return std::move(screen).result();
}

}  // namespace figlearn
