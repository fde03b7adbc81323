#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"

namespace figlearn {

/// Decoded rows with their labels: the first few megabytes in memory, and the rest in a temporary file.
class RowSpool {
 public:
  using Sink = std::function<void(std::span<const double> row, std::string_view label)>;

  /// `disk_room` is asked, when the memory's share is full, for the bytes that the file may take.
  RowSpool(std::size_t width, std::function<double()> disk_room);

  /// False if there is no room or the file cannot be written. The spool is then of no use.
  bool add(std::span<const double> row, std::string_view label);
  void replay(const Sink& sink) const;

 private:
  /// For each row its values, the size of its label, and the label padded to whole numbers.
  using Block = std::vector<double>;

  bool store_last_block();
  void replay(const Block& block, const Sink& sink) const;

  std::size_t width_;
  std::function<double()> disk_room_;
  Block held_;
  Descriptor file_;
  std::vector<std::size_t> sizes_in_file_;
  double room_ = 0;
  Block last_;
};

/// A share of the temporary folder's free space. It is small beside the memory too, since that folder may be
/// kept there.
double room_in_temporary_folder();

}  // namespace figlearn
