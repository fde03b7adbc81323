#include "store/checkpoint_file.hpp"

#include <fcntl.h>

#include <array>
#include <fstream>

#include "base/output_file.hpp"
#include "store/frames.hpp"

// The file is a row of frames: the key, each stage's name and its bytes in pieces, and a last one. Each
// starts with a letter for its kind.

namespace figlearn {

void write_checkpoint_file(const std::filesystem::path& path, const std::string& key,
                           const SavedStages& stages) {
  constexpr std::size_t piece = 1 << 24;
  OutputFile file(path, Overwrite::allow);
  const auto write = [&](char kind, std::string_view payload) {
    std::string frame;
    append_frame(frame, std::string(1, kind).append(payload));
    file.write(frame);
  };
  write('k', key);
  for (const auto& [name, bytes] : stages) {
    write('s', name);
    for (std::size_t start = 0; start < bytes.size(); start += piece)
      write('b', std::string_view(bytes.data(), bytes.size()).substr(start, piece));
  }
  write('e', "");
  file.commit();
}

bool is_checkpoint_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  // A frame's head, and its kind. Only that much is read, since another's file may be large.
  std::array<char, 13> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::string_view(start.data(), 4) == "FGLJ" && start.back() == 'k';
}

std::optional<SavedStages> read_checkpoint_file(const std::filesystem::path& path,
                                                const std::string& key) try {
  const Descriptor file(path, O_RDONLY);
  FrameReader frames(file);
  SavedStages stages;
  std::string stage;
  std::size_t offset = 0;
  // The reader steps over damage, which shows as a frame that does not start where the last one ended.
  for (auto frame = frames.next(); frame && frame->offset == offset; frame = frames.next()) {
    const char kind = frame->payload.front();
    const std::string_view payload = frame->payload.substr(1);
    if (offset == 0 && (kind != 'k' || payload != key)) break;
    if (kind == 'e') return stages;
    if (kind == 's') stage = payload;
    if (kind == 'b') stages[stage].insert(stages[stage].end(), payload.begin(), payload.end());
    offset = frames.offset();
  }
  return std::nullopt;
} catch (const std::runtime_error&) {
  return std::nullopt;
}

}  // namespace figlearn
