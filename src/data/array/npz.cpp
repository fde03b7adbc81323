#include "data/array/companions.hpp"
#include "data/array/npy_header.hpp"
#include "data/array/sources.hpp"
#include "data/limits.hpp"
#include "data/packed/pickle.hpp"
#include "data/packed/zip_archive.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

/// None unless the file is a list of `count` texts.
std::vector<std::string> npy_texts(const InputFile& file, std::size_t count) {
  const NpyHeader header = read_npy_header(file);
  const std::size_t length = header.type.bytes;
  if (header.type.kind == 'O' && header.shape == Extents{count} && file.size() <= max_row_bytes)
    return pickled_texts(file.bytes_at(header.data_start, file.size())).value_or(std::vector<std::string>());
  if ((header.type.kind != 'U' && header.type.kind != 'S') || header.shape != Extents{count} ||
      length > max_grid_points / count)
    return {};
  const NumberType character{'u', header.type.kind == 'U' ? std::size_t{4} : 1, header.type.swapped};
  std::vector<double> codes(count * length);
  const std::string bytes = file.bytes_at(header.data_start, codes.size() * character.bytes);
  // Only at its end is a member's checksum compared.
  if (file.size() != header.data_start + codes.size() * character.bytes) return {};
  decode_numbers(character, bytes.data(), codes);
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < count; ++i) {
    const std::vector<std::string> text = rows_of_characters(std::span(codes).subspan(i * length, length), 1);
    const std::string narrow = header.type.kind == 'S' ? bytes.substr(i * length, length) : "";
    texts.push_back(!narrow.empty() ? as_utf8(narrow.substr(0, narrow.find('\0')))
                    : text.empty()  ? ""
                                    : text[0]);
  }
  return texts;
}

class NpzSource final : public ArraySource {
 public:
  NpzSource(const InputFile& file, const std::string& variable) : archive_(file) {
    for (const ZipArchive::Member& member : archive_.members()) {
      const NpyHeader header = read_npy_header(archive_.open(member));
      const std::string name = member.name.substr(0, member.name.rfind(".npy"));
      variables_.push_back({name, header.shape, is_supported(header.type), standing_by_name(name)});
    }
    const Variable& table =
        variables_[choose_variable(file, variables_, variable.substr(0, variable.rfind(".npy")))];
    name_ = table.name;
    array_ = open_npy(member_of(table));
    layout_ = array_->layout();
    layout_.format = "NPZ, array " + in_quotes(name_);
  }

  void read(const Slab& slab, std::span<double> values) override { array_->read(slab, values); }

  void describe(std::size_t /*axis*/, std::size_t nodes, TableInfo& info) override {
    const auto texts = [&](const Variable& variable) { return npy_texts(member_of(variable), nodes); };
    const auto numbers = [&](const Variable& variable) {
      std::vector<double> values(variable.shape.size() == 1 ? nodes : 0);
      if (!values.empty()) open_npy(member_of(variable))->read({0, 0, 1}, values);
      return values;
    };
    describe_from_companions(variables_, name_, nodes, texts, numbers, info);
  }

 private:
  InputFile member_of(const Variable& variable) const {
    return archive_.open(archive_.members()[static_cast<std::size_t>(&variable - variables_.data())]);
  }

  ZipArchive archive_;
  /// One for each member.
  std::vector<Variable> variables_;
  std::string name_;
  std::unique_ptr<ArraySource> array_;
};

}  // namespace

std::unique_ptr<ArraySource> open_npz(const InputFile& file, const std::string& variable) {
  return std::make_unique<NpzSource>(file, variable);
}

}  // namespace figlearn::tables
