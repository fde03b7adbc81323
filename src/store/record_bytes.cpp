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

}  // namespace

void append_record(std::string& bytes, TrialId id, const Record& record) {
  ByteWriter write(bytes);
  write(id);
  transfer_outcome(record, write);
  write(static_cast<std::uint8_t>(record.kept.has_value()));
  if (record.kept)
    for_each_member(*record.kept, [&](const char* /*name*/, const auto& member) { write(member); });
  transfer_doubts(record, write);
  if (record.change_scores.exist()) transfer_change_scores(record, write);
  write(record.peak_megabytes);
}

std::optional<StoredRecord> parse_record(std::string_view bytes) {
  ByteReader read(bytes);
  StoredRecord stored;
  read(stored.id);
  transfer_outcome(stored.record, read);
  std::uint8_t has_kept = 0;
  read(has_kept);
  if (has_kept != 0)
    for_each_member(stored.record.kept.emplace(), [&](const char* /*name*/, auto& member) { read(member); });
  // Format 1 ends here.
  if (!read.read_exactly_all()) transfer_doubts(stored.record, read);
  // Only a method that looked for changes has these.
  if (read.bytes_left() >= sizeof(ChangeScores)) transfer_change_scores(stored.record, read);
  // Format 2 ends here.
  if (!read.read_exactly_all()) read(stored.record.peak_megabytes);
  if (!read.read_exactly_all()) return std::nullopt;
  return stored;
}

}  // namespace figlearn
