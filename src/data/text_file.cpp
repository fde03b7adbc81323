#include "data/text_file.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "data/text/decoder.hpp"

namespace figlearn {

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const tables::InputFile file(path);
  tables::Decoder decoder(file, "");
  std::string text;
  while (decoder.append_to(text)) {
    if (text.size() > max_bytes) {
      throw InputError(fmt::format("{}: is longer than the limit of {}", file.name(),
                                   format_bytes(static_cast<double>(max_bytes))));
    }
  }
  return text;
}

}  // namespace figlearn
