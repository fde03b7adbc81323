#include "data/array/sources.hpp"

#ifdef FIGLEARN_HAS_MATIO

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <bit>

#include "data/array/companions.hpp"
#include "data/array/flat.hpp"
#include "data/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

using MatlabValue = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports many faults only to its log.
std::string& matio_complaint() {
  static thread_local std::string complaint;
  return complaint;
}

/// Newer versions of matio pass the message as const.
template <typename Text>
void note_complaint(int level, Text message) {
  if (level <= MATIO_LOG_LEVEL_CRITICAL && matio_complaint().empty()) matio_complaint() = message;
}

std::optional<NumberType> number_type(const matvar_t& value) {
  if (value.isComplex != 0 || value.class_type < MAT_C_DOUBLE || value.class_type > MAT_C_UINT64)
    return std::nullopt;
  const bool floating = value.class_type <= MAT_C_SINGLE;
  const bool is_signed = (value.class_type - MAT_C_INT8) % 2 == 0;  // The classes alternate: int8, uint8, ...
  return NumberType{floating ? 'f' : is_signed ? 'i' : 'u', Mat_SizeOfClass(value.class_type), false};
}

Extents shape_of_value(const matvar_t& value) {
  return value.dims == nullptr ? Extents() : Extents(value.dims, value.dims + value.rank);
}

/// One text for each row of a matrix of characters.
std::vector<std::string> rows_of_text(const matvar_t* value) {
  if (value == nullptr || value->class_type != MAT_C_CHAR || value->rank != 2 || value->data == nullptr)
    return {};
  const auto* bytes = static_cast<const char*>(value->data);
  std::vector<double> codes;
  if (value->data_type == MAT_T_UTF8) {
    for (const char byte : as_utf8({bytes, value->nbytes})) {
      const auto code = static_cast<unsigned char>(byte);
      if (std::countl_one(code) == 1) {
        codes.back() = codes.back() * 64 + (code & 0x3F);
      } else {
        codes.push_back(code & 0x7F >> std::countl_one(code));
      }
    }
  } else if (const NumberType unit{'u', Mat_SizeOf(value->data_type), false}; is_supported(unit)) {
    codes.resize(value->nbytes / unit.bytes);
    decode_numbers(unit, bytes, codes);
  }
  return rows_of_characters(codes, value->dims[0]);
}

/// Whether the bytes from `offset` to `end` are a zlib stream with the right checksum.
bool inflates_soundly(const InputFile& file, std::uint64_t offset, std::uint64_t end) {
  constexpr std::size_t piece = 1 << 16;
  z_stream stream{};
  int status = inflateInit(&stream);
  const std::unique_ptr<z_stream, int (*)(z_streamp)> owner(&stream, inflateEnd);
  std::string packed;
  std::vector<Bytef> unpacked(piece);
  while (status == Z_OK) {
    if (stream.avail_in == 0) {
      packed = file.bytes_at(offset, std::min<std::uint64_t>(piece, end - offset));
      offset += packed.size();
      stream.next_in = reinterpret_cast<Bytef*>(packed.data());
      stream.avail_in = static_cast<uInt>(packed.size());
    }
    stream.next_out = unpacked.data();
    stream.avail_out = piece;
    status = inflate(&stream, Z_NO_FLUSH);
  }
  return status == Z_STREAM_END;
}

class MatlabSource final : public ArraySource {
 public:
  MatlabSource(InputFile file, const std::string& variable) : file_(std::move(file)) {
    check_elements_are_whole();
    Mat_LogInitFunc("figlearn", note_complaint);
    matio_complaint().clear();
    mat_.reset(Mat_Open(file_.local_path().c_str(), MAT_ACC_RDONLY));
    check(mat_ != nullptr);
    std::vector<std::string> singles;
    while (const MatlabValue info{Mat_VarReadNextInfo(mat_.get()), Mat_VarFree}) {
      if (info->name == nullptr || *info->name == '\0') continue;
      variables_.push_back(
          {info->name, shape_of_value(*info), number_type(*info).has_value(), standing_by_name(info->name)});
      if (info->class_type == MAT_C_SINGLE) singles.emplace_back(info->name);
      if (info->class_type == MAT_C_CHAR || info->class_type == MAT_C_CELL)
        text_variables_.emplace_back(info->name);
    }
    // Objects that matio cannot read, such as strings and tables, need not stop the array beside them.
    check(!variables_.empty() || matio_complaint().empty());
    table_ = variables_[choose_variable(file_, variables_, variable)];
    if (element_count(table_.shape) > max_values_in_memory) {
      file_.fail(fmt::format("the array of {} has more than the limit of {} values for a MATLAB file",
                             fmt::join(table_.shape, " x "), max_values_in_memory));
    }
    layout_.format = "MATLAB, variable " + in_quotes(table_.name);
    layout_.shape = table_.shape;
    layout_.column_major = true;
    layout_.is_single_precision = std::ranges::count(singles, table_.name) > 0;
  }

  void read(const Slab& slab, std::span<double> values) override {
    if (!numbers_) numbers_ = load_numbers(table_);
    read_flat_slab(layout_, slab, values,
                   [&](std::uint64_t element, std::span<double> run) { decode(*numbers_, element, run); });
  }

  void describe(std::size_t /*axis*/, std::size_t nodes, TableInfo& info) override {
    const auto numbers = [&](const Variable& variable) {
      // A matrix of places would run in another order than the nodes.
      std::vector<double> values(std::ranges::max(variable.shape) == nodes ? nodes : 0);
      decode(*load_numbers(variable), 0, values);
      return values;
    };
    const auto texts = [&](const Variable& variable) { return load_texts(variable, nodes); };
    describe_from_companions(variables_, table_.name, nodes, texts, numbers, info);
  }

 private:
  void check(bool sound) const {
    if (sound) return;
    const std::string& cause = matio_complaint();
    file_.fail("the MATLAB data is damaged or cut short" +
               (cause.empty() ? "" : " (" + in_quotes(as_utf8(cause)) + ")"));
  }

  /// matio fills an array that was cut short with zeros, and stops before its checksum.
  /// Each starts with its type and its length.
  void check_elements_are_whole() const {
    const bool little_endian = file_.bytes_at(126, 2) == "IM";
    const NumberType word{'u', 4, little_endian != (std::endian::native == std::endian::little)};
    for (std::uint64_t offset = 128; offset < file_.size();) {
      const std::string tag = file_.bytes_at(offset, 8);
      std::array<double, 2> type_and_length{};
      if (tag.size() == 8) decode_numbers(word, tag.data(), type_and_length);
      const std::uint64_t start = offset + 8;
      offset = start + static_cast<std::uint64_t>(type_and_length[1]);
      if (offset > file_.size()) {
        file_.fail(
            fmt::format("the file is cut short: it has {} of at least {} bytes", file_.size(), offset));
      }
      if (static_cast<std::uint32_t>(type_and_length[0]) == MAT_T_COMPRESSED &&
          !inflates_soundly(file_, start, offset)) {
        file_.fail(fmt::format("the compressed MATLAB data from byte {} on is damaged", start));
      }
    }
  }

  MatlabValue load(const Variable& variable) const {
    matio_complaint().clear();
    return {Mat_VarRead(mat_.get(), variable.name.c_str()), Mat_VarFree};
  }

  MatlabValue load_numbers(const Variable& variable) const {
    MatlabValue value = load(variable);
    const std::optional<NumberType> type = value ? number_type(*value) : std::nullopt;
    check(type && value->data != nullptr && value->nbytes == element_count(variable.shape) * type->bytes);
    return value;
  }

  static void decode(const matvar_t& value, std::uint64_t element, std::span<double> run) {
    const NumberType type = number_type(value).value_or(NumberType{});
    decode_numbers(type, static_cast<const char*>(value.data) + element * type.bytes, run);
  }

  /// From a cell array of texts, or from a matrix of characters.
  std::vector<std::string> load_texts(const Variable& variable, std::size_t count) const {
    const std::size_t elements = element_count(variable.shape);
    if (std::ranges::find(text_variables_, variable.name) == text_variables_.end() ||
        variable.shape.empty() || (elements != count && variable.shape[0] != count) ||
        elements > max_row_bytes) {
      return {};
    }
    const MatlabValue value = load(variable);
    if (!value || value->class_type != MAT_C_CELL) return rows_of_text(value.get());
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < elements; ++i) {
      const std::vector<std::string> rows = rows_of_text(Mat_VarGetCell(value.get(), static_cast<int>(i)));
      if (rows.size() != 1) return {};
      texts.push_back(rows[0]);
    }
    return texts;
  }

  InputFile file_;
  std::unique_ptr<mat_t, int (*)(mat_t*)> mat_{nullptr, Mat_Close};
  std::vector<Variable> variables_;
  std::vector<std::string> text_variables_;
  Variable table_;
  MatlabValue numbers_{nullptr, Mat_VarFree};
};

}  // namespace

std::unique_ptr<ArraySource> open_matlab5(const InputFile& file, const std::string& variable) {
  return std::make_unique<MatlabSource>(file, variable);
}

}  // namespace figlearn::tables

#else

std::unique_ptr<figlearn::tables::ArraySource> figlearn::tables::open_matlab5(const InputFile& file,
                                                                              const std::string&) {
  file.fail(
      "this build cannot read MATLAB files before -v7.3; build it with matio (libmatio-dev), or save the "
      "table as CSV or HDF5");
}

#endif
