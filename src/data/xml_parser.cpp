#ifdef FIGLEARN_HAS_EXPAT

#include "data/xml_parser.hpp"

#include <expat.h>
#include <fmt/format.h>

#include "data/limits.hpp"

namespace figlearn::tables {

std::string_view XmlElement::attribute(std::string_view name) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (name.starts_with(':') ? std::string_view(pair[0]).ends_with(name) : pair[0] == name) return pair[1];
  }
  return "";
}

/// An exception must not pass through Expat's C frames.
template <typename Step>
void XmlParser::guarded(void* self, const Step& step) {
  auto& parser = *static_cast<XmlParser*>(self);
  parser.bytes_since_event_ = 0;
  try {
    if (!parser.error_) step(parser);
  } catch (...) {
    parser.error_ = std::current_exception();
    XML_StopParser(parser.parser_.get(), XML_FALSE);
  }
}

XmlParser::XmlParser(InputFile file, std::string format, Open open, Close close, const char* encoding)
    : file_(std::move(file)),
      format_(std::move(format)),
      open_(std::move(open)),
      close_(std::move(close)),
      parser_(XML_ParserCreate(encoding), XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(parser_.get(), [](void* self, const char* tag, const char** attributes) {
    guarded(self, [&](XmlParser& parser) {
      constexpr std::size_t deepest = 1000;
      if (++parser.depth_ > deepest) parser.fail("its elements are nested too deeply");
      parser.text_.clear();
      parser.open_({tag, attributes});
    });
  });
  XML_SetEndElementHandler(parser_.get(), [](void* self, const char* tag) {
    guarded(self, [&](XmlParser& parser) {
      --parser.depth_;
      parser.close_(tag, parser.text_);
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
    guarded(self, [&](XmlParser& parser) {
      if (parser.text_.size() < max_row_bytes) parser.text_.append(text, static_cast<std::size_t>(size));
    });
  });
}

void XmlParser::feed(std::string_view piece, bool is_last) {
  constexpr std::size_t longest_tag = 4 << 20;  // Expat holds one whole, and scans it again with each piece.
  bytes_since_event_ += piece.size();
  if (bytes_since_event_ > longest_tag) fail("a tag is longer than the limit of 4 MiB");
  if (XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), is_last ? 1 : 0) ==
      XML_STATUS_OK)
    return;
  if (error_) std::rethrow_exception(error_);
  fail(XML_ErrorString(XML_GetErrorCode(parser_.get())));
}

std::size_t XmlParser::line() const {
  return XML_GetCurrentLineNumber(parser_.get());
}

void XmlParser::fail(std::string_view cause) const {
  file_.fail(fmt::format("row {}: damaged {}: {}", line(), format_, cause));
}

}  // namespace figlearn::tables

#endif
