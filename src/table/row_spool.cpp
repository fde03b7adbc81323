#include "table/row_spool.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/limits.hpp"

namespace figlearn {
namespace {

constexpr std::size_t values_before_spooling = 1 << 20;
constexpr std::size_t spool_block_values = 1 << 15;  // It stays in the processor's cache.

std::size_t values_for_label(std::size_t bytes) {
  return (bytes + sizeof(double) - 1) / sizeof(double);
}

}  // namespace

RowSpool::RowSpool(std::size_t width, std::function<double()> disk_room)
    : width_(width), disk_room_(std::move(disk_room)) {
  held_.reserve(values_before_spooling + spool_block_values);  // Pages cost nothing until they are used.
}

bool RowSpool::add(std::span<const double> row, std::string_view label) {
  Block& block = held_.size() < values_before_spooling ? held_ : last_;
  block.insert(block.end(), row.begin(), row.end());
  block.push_back(static_cast<double>(label.size()));
  const std::size_t start = block.size();
  block.resize(start + values_for_label(label.size()));
  if (!label.empty()) std::memcpy(&block[start], label.data(), label.size());
  return last_.size() < spool_block_values || store_last_block();
}

bool RowSpool::store_last_block() try {
  const std::size_t bytes = last_.size() * sizeof(double);
  room_ = (file_ ? room_ : disk_room_()) - bytes;
  if (room_ < 0) return false;
  if (!file_) file_ = make_nameless_file();
  file_.write({reinterpret_cast<const char*>(last_.data()), bytes});
  sizes_in_file_.push_back(last_.size());
  last_.clear();
  return true;
} catch (const std::runtime_error&) {
  return false;
}

void RowSpool::replay(const Sink& sink) const {
  replay(held_, sink);
  Block block;
  std::size_t offset = 0;
  for (const std::size_t size : sizes_in_file_) {
    block.resize(size);
    const std::size_t bytes = size * sizeof(double);
    if (file_.read_at(offset, reinterpret_cast<char*>(block.data()), bytes) != bytes)
      throw std::runtime_error("a temporary file was cut short");
    offset += bytes;
    replay(block, sink);
  }
  replay(last_, sink);
}

void RowSpool::replay(const Block& block, const Sink& sink) const {
  for (std::span<const double> rest = block; !rest.empty();) {
    const auto bytes = static_cast<std::size_t>(rest[width_]);
    sink(rest.first(width_), {reinterpret_cast<const char*>(rest.data() + width_ + 1), bytes});
    rest = rest.subspan(width_ + 1 + values_for_label(bytes));
  }
}

double room_in_temporary_folder() {
  rlimit file_size{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_FSIZE, &file_size);
  return std::min<double>({std::filesystem::space(temporary_folder()).available / 2.0, memory_limit() / 4,
                           static_cast<double>(file_size.rlim_cur)});
}

}  // namespace figlearn
