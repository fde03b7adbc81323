#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>

#include "data/input_file.hpp"

struct XML_ParserStruct;

namespace figlearn::tables {

struct XmlElement {
  std::string_view tag;
  /// Names and values in turn, up to a null.
  const char** attributes;

  /// "" if there is none. A name with a colon in front matches under any prefix.
  std::string_view attribute(std::string_view name) const;
};

/// Streams XML through Expat, which fetches nothing. A build without Expat has none.
class XmlParser {
 public:
  using Open = std::function<void(const XmlElement&)>;
  /// Gets the text since the last element opened.
  using Close = std::function<void(std::string_view tag, std::string_view text)>;

  /// `format` is what a message says is damaged. With no `encoding`, the document states its own.
  XmlParser(InputFile file, std::string format, Open open, Close close, const char* encoding = nullptr);
  XmlParser(const XmlParser&) = delete;
  XmlParser& operator=(const XmlParser&) = delete;

  void feed(std::string_view piece, bool is_last);
  std::size_t line() const;

 private:
  template <typename Step>
  static void guarded(void* self, const Step& step);
  [[noreturn]] void fail(std::string_view cause) const;

  InputFile file_;
  std::string format_;
  Open open_;
  Close close_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::exception_ptr error_;
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t bytes_since_event_ = 0;
};

}  // namespace figlearn::tables
