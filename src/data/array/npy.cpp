#include <fmt/format.h>

#include "data/array/npy_header.hpp"
#include "data/array/sources.hpp"
#include "data/limits.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

class NpySource final : public ArraySource {
 public:
  explicit NpySource(InputFile file) : file_(std::move(file)) {
    const NpyHeader header = read_npy_header(file_);
    if (header.code == "[") {
      file_.fail(
          "holds records; save a plain array, as numpy.lib.recfunctions.structured_to_unstructured gives");
    }
    if (!is_supported(header.type)) {
      file_.fail(
          fmt::format("holds values of type {}, not real numbers of up to 64 bits; save array.astype(float)",
                      in_quotes(header.code)));
    }
    if (header.shape.empty()) file_.fail("holds one number, not a table");
    type_ = header.type;
    data_start_ = header.data_start;
    layout_.column_major = header.column_major;
    layout_.shape = header.shape;
    if (layout_.shape.size() == 1) layout_.shape.insert(layout_.shape.begin(), 1);  // One observation
    layout_.format = "NPY";
    layout_.is_single_precision = type_.kind == 'f' && type_.bytes <= 4;

    const std::size_t count = element_count(layout_.shape);
    if (count <= max_array_values && file_.size() < data_start_ + count * type_.bytes) {
      file_.fail(fmt::format("the file is cut short: it has {} of {} bytes", file_.size(),
                             data_start_ + count * type_.bytes));
    }
  }

  void read(const Slab& slab, std::span<double> values) override {
    read_flat_slab(layout_, slab, values, [&](std::uint64_t element, std::span<double> run) {
      bytes_.resize(run.size() * type_.bytes);
      if (file_.read_at(data_start_ + element * type_.bytes, bytes_) < bytes_.size()) {
        file_.fail("the file was cut short while it was read");
      }
      decode_numbers(type_, bytes_.data(), run);
    });
  }

 private:
  InputFile file_;
  NumberType type_;
  std::uint64_t data_start_ = 0;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<ArraySource> open_npy(const InputFile& file) {
  return std::make_unique<NpySource>(file);
}

}  // namespace figlearn::tables
