#include "store/record_bytes.hpp"

#include <cstring>

namespace figlearn {
namespace {

class ByteWriter {
 public:
  explicit ByteWriter(std::string& bytes) : bytes_(bytes) {}

  template <typename Plain>
  void operator()(const Plain& value) {
    put(&value, sizeof value);
  }
  void operator()(const std::string& text) {
    (*this)(static_cast<std::uint32_t>(text.size()));
    bytes_ += text;
  }
  void operator()(const Array& values) {
    (*this)(static_cast<std::uint32_t>(values.size()));
    put(values.data(), values.size() * sizeof(double));
  }
  void operator()(const Matrix& square) {
    (*this)(static_cast<std::uint32_t>(square.rows()));
    put(square.data(), values_of(square).size_bytes());
  }

 private:
  void put(const void* data, std::size_t size) {
    if (size > 0) bytes_.append(static_cast<const char*>(data), size);
  }

  std::string& bytes_;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  std::size_t bytes_left() const { return bytes_.size(); }
  bool read_exactly_all() const { return !ran_out_ && bytes_.empty(); }

  template <typename Plain>
  void operator()(Plain& value) {
    take(&value, sizeof value);
  }
  void operator()(std::string& text) {
    text.resize(count(1));
    take(text.data(), text.size());
  }
  void operator()(Array& values) {
    values.resize(count(sizeof(double)));
    take(values.data(), values.size() * sizeof(double));
  }
  void operator()(Matrix& square) {
    const std::size_t size = count(sizeof(double));
    if (!holds(size * size, sizeof(double))) return;
    square.resize(size, size);
    take(square.data(), values_of(square).size_bytes());
  }

 private:
  bool holds(std::size_t items, std::size_t item_size) {
    ran_out_ = ran_out_ || items > bytes_.size() / item_size;
    return !ran_out_;
  }
  std::size_t count(std::size_t item_size) {
    std::uint32_t items = 0;
    (*this)(items);
    return holds(items, item_size) ? items : 0;
  }
  void take(void* data, std::size_t size) {
    if (size == 0 || !holds(size, 1)) return;
    std::memcpy(data, bytes_.data(), size);
    bytes_.remove_prefix(size);
  }

  std::string_view bytes_;
  bool ran_out_ = false;
};

template <typename RecordType, typename Transfer>
void transfer_outcome(RecordType& record, Transfer& transfer) {
  static_assert(score_fields.size() == 9, "a further score needs a new format version");
  transfer(record.trial.choices);
  transfer(record.trial.repeat);
  for (const auto& [name, field] : score_fields) transfer(record.scores.*field);
  transfer(record.seconds);
  transfer(record.error);
}

template <typename RecordType, typename Transfer>
void transfer_doubts(RecordType& record, Transfer& transfer) {
  transfer(record.warnings);
  transfer(record.expected_precision);
}

template <typename RecordType, typename Transfer>
void transfer_change_scores(RecordType& record, Transfer& transfer) {
  for (const auto& [name, field] : change_score_fields) transfer(record.change_scores.*field);
}

/// A byte says whether it follows.
template <typename Type, typename Transfer, typename TransferValue>
void transfer_optional(Type& item, Transfer& transfer, TransferValue transfer_value) {
  std::uint8_t is_present = item.has_value() ? 1 : 0;
  transfer(is_present);
  if (is_present == 0) return;
  if constexpr (!std::is_const_v<Type>) item.emplace();
  if (item) transfer_value(*item);
}

template <typename RecordType, typename Transfer>
void transfer_kept(RecordType& record, Transfer& transfer) {
  transfer_optional(record.kept, transfer, [&](auto& kept) {
    for_each_member(kept, [&](const char* /*name*/, auto& member) { transfer(member); });
  });
}

template <typename RecordType, typename Transfer>
void transfer_further_scores(RecordType& record, Transfer& transfer) {
  for (const auto& [name, field] : structure_score_fields) transfer(record.structure.*field);
  auto count = static_cast<std::uint8_t>(record.own_scores.size());
  transfer(count);
  if constexpr (!std::is_const_v<RecordType>) record.own_scores.resize(count);
  for (auto& score : record.own_scores)
    transfer_optional(score, transfer, [&](auto& value) { transfer(value); });
}

}  // namespace

void append_record(std::string& bytes, TrialId id, const Record& record) {
  ByteWriter write(bytes);
  write(id);
  transfer_outcome(record, write);
  transfer_kept(record, write);
  transfer_doubts(record, write);
  transfer_change_scores(record, write);
  write(record.peak_megabytes);
  transfer_further_scores(record, write);
}

std::optional<StoredRecord> parse_record(std::string_view bytes) {
  ByteReader read(bytes);
  StoredRecord stored;
  read(stored.id);
  transfer_outcome(stored.record, read);
  transfer_kept(stored.record, read);
  // Format 1 ends here.
  if (!read.read_exactly_all()) transfer_doubts(stored.record, read);
  // Before format 4, only a method that looked for changes had these.
  if (read.bytes_left() >= sizeof(ChangeScores)) transfer_change_scores(stored.record, read);
  // Format 2 ends here.
  if (!read.read_exactly_all()) read(stored.record.peak_megabytes);
  // Format 3 ends here.
  if (!read.read_exactly_all()) transfer_further_scores(stored.record, read);
  if (!read.read_exactly_all()) return std::nullopt;
  return stored;
}

}  // namespace figlearn
