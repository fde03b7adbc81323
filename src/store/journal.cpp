#include "store/journal.hpp"

#include <fcntl.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/output_file.hpp"
#include "store/frames.hpp"
#include "store/header_json.hpp"
#include "store/record_bytes.hpp"

namespace figlearn {
namespace {

// A payload's first byte.
constexpr char header_tag = 'H';
constexpr char record_tag = 'R';

/// Kept graphs are too large to hold in memory, so they are read again when wanted.
KeptLoader kept_in_journal(const Record& record, const std::shared_ptr<const Descriptor>& file,
                           std::size_t offset) {
  if (!record.kept) return {};
  return [file, offset] {
    FrameReader reader(*file, offset);
    const auto frame = reader.next();
    auto stored = frame && frame->offset == offset ? parse_record(frame->payload.substr(1)) : std::nullopt;
    if (!stored || !stored->record.kept) throw std::runtime_error("the journal changed while it was in use");
    return std::move(*stored->record.kept);
  };
}

}  // namespace

std::filesystem::path companion_path(const std::filesystem::path& results, std::string_view suffix) {
  std::error_code error;
  const bool is_link = std::filesystem::is_symlink(results, error);
  std::filesystem::path path = is_link ? follow_links(results) : results;
  return path += suffix;
}

std::filesystem::path journal_path(const std::filesystem::path& results) {
  return companion_path(results, ".journal");
}

std::filesystem::path death_log_path(const std::filesystem::path& results) {
  return companion_path(results, ".deaths");
}

std::vector<std::filesystem::path> files_of_results(const std::filesystem::path& results) {
  return {results, journal_path(results), death_log_path(results), companion_path(results, ".lock")};
}

JournalReader::JournalReader(const std::filesystem::path& path) : name_(path.string()) {
  try {
    file_ = std::make_shared<Descriptor>(path, O_RDONLY);
  } catch (const InputError&) {
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) file_ = std::make_shared<Descriptor>(path, O_RDONLY);
  }
}

void JournalReader::replay(Results& results) const {
  if (!exists()) return;
  FrameReader reader(*file_);
  while (const auto frame = reader.next()) {
    const std::string_view body = frame->payload.substr(1);
    if (frame->payload.front() == header_tag) {
      results.adopt(header_from_json(body, name_));
      continue;
    }
    const auto stored = parse_record(body);
    // The id shows that the record belongs to the header in force, and not to one that was lost.
    if (!stored || !results.plan().holds(stored->record.trial) ||
        results.plan().id(stored->record.trial) != stored->id)
      continue;
    results.add(stored->record, kept_in_journal(stored->record, file_, frame->offset));
  }
}

JournalWriter::JournalWriter(const std::filesystem::path& path, const SweepHeader& header)
    : file_(std::make_shared<Descriptor>(path, O_RDWR | O_CREAT | O_APPEND)), size_(file_->size()) {
  // Twice, since no record can be read without it.
  std::string bytes;
  append_frame(bytes, header_tag + header_to_json(header));
  bytes += bytes;
  file_->write(bytes);
  size_ += bytes.size();
  file_->sync();
  sync_folder_of(path);
}

void JournalWriter::append(const std::vector<Record>& records, Results& results) {
  if (sync_failed_) std::rethrow_exception(sync_error_);
  if (records.empty()) return;
  std::string bytes;
  std::string payload;
  std::vector<std::size_t> offsets;
  for (const Record& record : records) {
    offsets.push_back(size_ + bytes.size());
    payload = record_tag;
    append_record(payload, results.plan().id(record.trial), record);
    append_frame(bytes, payload);
  }
  file_->write(bytes);
  size_ += bytes.size();
  has_unsynced_ = true;
  for (std::size_t k = 0; k < records.size(); ++k)
    results.add(records[k], kept_in_journal(records[k], file_, offsets[k]));
}

void JournalWriter::sync_in_background() {
  if (sync_failed_ || !has_unsynced_.exchange(false)) return;
  try {
    file_->sync();
  } catch (const std::exception&) {
    sync_error_ = std::current_exception();
    sync_failed_ = true;
  }
}

}  // namespace figlearn
