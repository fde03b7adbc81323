#include "data/text/decoder.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <utility>

#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

constexpr std::size_t piece_bytes = 1 << 16;
constexpr std::size_t longest_character = 4;

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) ++count;
  return count;
}

}  // namespace

Decoder::Decoder(InputFile file, const std::string& encoding)
    : file_(std::move(file)), converter_(nullptr, iconv_close) {
  const std::string stated = encoding.empty() ? marked_encoding(file_.bytes_at(0, 4096)) : encoding;
  may_guess_ = stated.empty();
  if (!stated.empty() && stated != "UTF-8") convert_from(stated);
}

void Decoder::convert_from(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    file_.fail(fmt::format("the encoding {} is not known here; give --encoding a name from `iconv --list`",
                           in_quotes(encoding)));
  }
  converter_.reset(converter);
  encoding_ = encoding;
}

bool Decoder::append_to(std::string& text) {
  if (ended_) return false;
  const std::size_t kept = raw_.size();
  raw_.resize(kept + piece_bytes);
  const std::size_t count = file_.read_at(offset_, std::span(raw_).subspan(kept));
  raw_.resize(kept + count);
  offset_ += count;
  ended_ = count < piece_bytes;

  std::string piece;
  const bool decoded = converter_ ? convert(piece, ended_) : pass_utf8(piece, ended_);
  if (std::exchange(at_start_, false) && piece.starts_with(byte_order_mark)) {
    piece.erase(0, byte_order_mark.size());
  }
  if (ended_ && piece.ends_with('\x1A')) piece.pop_back();  // DOS programs end a file with Ctrl-Z.
  unify_line_ends(piece);

  const std::size_t zero = piece.find('\0');
  line_ += count_line_ends(std::string_view(piece).substr(0, zero));
  if (zero != std::string::npos) {
    file_.fail(fmt::format("row {}: a zero byte; the file is damaged or is not text", line_));
  }
  if (!decoded) {
    file_.fail(fmt::format(
        "row {}: the byte 0x{:02X} is not {}; save the file as UTF-8, or give a table's --encoding", line_,
        static_cast<unsigned char>(raw_.front()), encoding_));
  }
  text += piece;
  return true;
}

bool Decoder::pass_utf8(std::string& piece, bool at_end) {
  const Utf8Prefix valid = utf8_prefix(raw_);
  const std::size_t rest = raw_.size() - valid.bytes;
  const bool ill_formed = rest >= (at_end ? 1 : longest_character);
  if (ill_formed && may_guess_) guessed_ = guess_code_page(raw_);
  if (!guessed_.empty()) {
    convert_from(guessed_);
    return convert(piece, at_end);
  }
  if (valid.non_ascii_characters > 0) may_guess_ = false;
  piece.assign(raw_, 0, valid.bytes);
  raw_.erase(0, valid.bytes);
  return !ill_formed;
}

bool Decoder::convert(std::string& piece, bool at_end) {
  piece.resize(longest_character * raw_.size());
  char* from = raw_.data();
  char* to = piece.data();
  std::size_t from_left = raw_.size();
  std::size_t to_left = piece.size();
  const bool stopped =
      iconv(converter_.get(), &from, &from_left, &to, &to_left) == static_cast<std::size_t>(-1);
  const bool ill_formed = stopped && (at_end || errno == EILSEQ);
  piece.resize(piece.size() - to_left);
  raw_.erase(0, raw_.size() - from_left);
  return !ill_formed;
}

void Decoder::unify_line_ends(std::string& piece) {
  if (piece.empty()) return;
  std::size_t from = after_return_ && piece.front() == '\n' ? 1 : 0;
  after_return_ = piece.back() == '\r';
  if (from == 0 && piece.find('\r') == std::string::npos) return;
  std::string unified;
  unified.reserve(piece.size());
  for (std::size_t end = piece.find('\r', from); end != std::string::npos; end = piece.find('\r', from)) {
    unified.append(piece, from, end - from).push_back('\n');
    from = end + (piece[end + 1] == '\n' ? 2 : 1);
  }
  piece = std::move(unified.append(piece, from));
}

}  // namespace figlearn::tables
