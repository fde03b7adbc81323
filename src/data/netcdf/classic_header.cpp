#include "data/netcdf/classic_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace figlearn::tables {
namespace {

/// Sizes are doubles, which a damaged header cannot overflow.
class ClassicHeader {
 public:
  explicit ClassicHeader(const InputFile& file) : file_(file) {
    const std::uint64_t version = integer(4) & 0xFF;
    count_bytes_ = version == 5 ? 8 : 4;
    offset_bytes_ = version == 1 ? 4 : 8;
    records_ = static_cast<double>(count());
    for (std::uint64_t left = list_length(); left > 0; --left) {
      skip_name();
      dimensions_.push_back(static_cast<double>(count()));
    }
    skip_attributes();
    for (std::uint64_t left = list_length(); left > 0; --left) read_variable();
  }

  double end_of_data() const {
    // A lone variable's records are not padded.
    const double record_bytes = record_variables_ == 1 ? unpadded_record_bytes_ : padded_record_bytes_;
    return records_ == 0 ? fixed_end_
                         : std::max(fixed_end_, first_record_end_ + (records_ - 1) * record_bytes);
  }

 private:
  static double padded(double bytes) { return 4 * std::ceil(bytes / 4); }

  void require(bool sound) const {
    if (!sound) file_.fail(fmt::format("the NetCDF header is damaged or cut short near byte {}", position_));
  }

  std::uint64_t integer(std::size_t size) {
    const std::string bytes = file_.bytes_at(position_, size);
    require(bytes.size() == size);
    position_ += size;
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }

  std::uint64_t count() { return integer(count_bytes_); }

  std::uint64_t list_length() {
    integer(4);  // The tag
    return count();
  }

  double type_bytes() {
    constexpr std::array sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = integer(4);
    require(type >= 1 && type <= sizes.size());
    return sizes.at(type - 1);
  }

  void skip(double bytes) {
    require(bytes <= static_cast<double>(file_.size()));
    position_ += static_cast<std::uint64_t>(padded(bytes));
  }

  void skip_name() {
    constexpr std::uint64_t longest_name = 256;
    const std::uint64_t length = count();
    require(length > 0 && length <= longest_name);
    skip(static_cast<double>(length));
  }

  void skip_attributes() {
    for (std::uint64_t left = list_length(); left > 0; --left) {
      skip_name();
      const double size = type_bytes();
      skip(size * static_cast<double>(count()));
    }
  }

  void read_variable() {
    constexpr std::uint64_t most_dimensions = 1024;
    skip_name();
    const std::uint64_t rank = count();
    require(rank <= most_dimensions);
    bool has_records = false;
    double bytes = 1;
    for (std::uint64_t axis = 0; axis < rank; ++axis) {
      const std::uint64_t dimension = count();
      require(dimension < dimensions_.size());
      if (dimensions_[dimension] == 0) has_records = true;
      bytes *= std::max(1.0, dimensions_[dimension]);
    }
    skip_attributes();
    bytes *= type_bytes();
    count();  // The size again, which is wrong for large variables
    double& end = has_records ? first_record_end_ : fixed_end_;
    end = std::max(end, static_cast<double>(integer(offset_bytes_)) + bytes);
    if (!has_records) return;
    ++record_variables_;
    unpadded_record_bytes_ += bytes;
    padded_record_bytes_ += padded(bytes);
  }

  const InputFile& file_;
  std::uint64_t position_ = 0;
  std::size_t count_bytes_ = 4;
  std::size_t offset_bytes_ = 4;
  double records_ = 0;
  /// 0 for the one that counts the records.
  std::vector<double> dimensions_;
  double fixed_end_ = 0;
  double first_record_end_ = 0;
  std::size_t record_variables_ = 0;
  double unpadded_record_bytes_ = 0;
  double padded_record_bytes_ = 0;
};

}  // namespace

void check_classic_netcdf(const InputFile& file) {
  const double end = ClassicHeader(file).end_of_data();
  if (!(static_cast<double>(file.size()) >= end)) {
    file.fail(fmt::format("the file is cut short: it has {} of {:.0f} bytes", file.size(), end));
  }
}

}  // namespace figlearn::tables
