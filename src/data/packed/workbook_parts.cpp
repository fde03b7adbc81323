#ifdef FIGLEARN_HAS_EXPAT

#include "data/packed/workbook_parts.hpp"

#include <fmt/format.h>

#include <map>

#include "base/limits.hpp"
#include "data/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

/// Of a part whose contents stay in memory.
void parse_part(
    const ZipArchive& archive, const std::string& name, std::size_t most_bytes, const XmlParser::Open& open,
    const XmlParser::Close& close = [](std::string_view, std::string_view) {}) {
  const ZipArchive::Member* part = archive.find(name);
  if (part == nullptr) archive.file().fail("the workbook is damaged: it lacks " + in_quotes(name));
  if (part->bytes > most_bytes) {
    archive.file().fail(fmt::format("its part {} unpacks to more than the limit of {}; save the sheet as CSV",
                                    in_quotes(name), format_bytes(static_cast<double>(most_bytes))));
  }
  XmlParser parser(archive.file(), "XML in " + in_quotes(name), open, close);
  const Pieces next = archive.pieces(*part);
  for (std::string piece = next(); !piece.empty(); piece = next()) parser.feed(piece, false);
  parser.feed("", true);
}

/// The formats that have a number and no code: 18.8.30.
Shown shown_by_id(std::uint64_t id) {
  if (id == 22) return Shown::date_and_time;
  if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47)) return Shown::time;
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Shown::date
                                                                                    : Shown::number;
}

/// By its letters, outside quoted text, escapes, and brackets such as [Red].
Shown shown_by_code(std::string_view code) {
  std::string letters;
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const std::size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      if (is_one_of(code.substr(i, end - i), {"[h", "[hh", "[m", "[mm", "[s", "[ss"})) letters += 'h';
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += code[i];
    }
  }
  const auto has = [&](const char* wanted) { return letters.find_first_of(wanted) != std::string::npos; };
  if (has("yYdD")) return has("hHsS") ? Shown::date_and_time : Shown::date;
  if (has("#?") || letters.starts_with('0')) return Shown::number;  // A unit may follow without quotes.
  return has("hHsS") ? Shown::time : has("mM") ? Shown::date : Shown::number;
}

/// The part that a link names, from a folder: ECMA-376, part 2, 9.3.
std::string linked_part(const std::filesystem::path& folder, const XmlElement& link) {
  return ("/" / folder / link.attribute("Target")).lexically_normal().relative_path().string();
}

std::filesystem::path main_part(const ZipArchive& archive) {
  std::string part = "xl/workbook.xml";
  if (archive.find("_rels/.rels") == nullptr) return part;
  parse_part(archive, "_rels/.rels", max_row_bytes, [&](const XmlElement& element) {
    if (element.attribute("Type").ends_with("/officeDocument")) part = linked_part("", element);
  });
  return part;
}

void read_styles(const ZipArchive& archive, const std::string& part, Workbook& workbook) {
  std::map<std::uint64_t, Shown> own_formats;
  std::string list;
  parse_part(archive, part, max_row_bytes, [&](const XmlElement& element) {
    const std::string_view tag = local_name(element.tag);
    const std::uint64_t id = whole_number(element.attribute("numFmtId")).value_or(0);
    if (tag == "numFmts" || tag.ends_with("Xfs") || tag == "dxfs") list = tag;
    if (tag == "numFmt" && list == "numFmts")
      own_formats[id] = shown_by_code(element.attribute("formatCode"));
    if (tag == "xf" && list == "cellXfs")
      workbook.styles.push_back(own_formats.contains(id) ? own_formats[id] : shown_by_id(id));
  });
}

void read_strings(const ZipArchive& archive, const std::string& part, Workbook& workbook) {
  bool is_phonetic = false;
  parse_part(
      archive, part, max_held_text_bytes,
      [&](const XmlElement& element) { is_phonetic = is_phonetic || local_name(element.tag) == "rPh"; },
      [&](std::string_view tag, std::string_view text) {
        if (local_name(tag) == "rPh") is_phonetic = false;
        if (local_name(tag) == "t" && !is_phonetic) append_run(workbook.strings, text);
        if (local_name(tag) == "si") workbook.string_ends.push_back(workbook.strings.size());
        if (workbook.strings.size() > max_held_text_bytes)
          archive.file().fail("the workbook's texts are damaged");
      });
}

}  // namespace

void append_run(std::string& text, std::string_view run) {
  for (std::size_t at = run.find("_x"); at != std::string_view::npos && at + 7 <= run.size();
       at = run.find("_x")) {
    const std::optional<std::uint64_t> code =
        run[at + 6] == '_' ? whole_number(run.substr(at + 2, 4), 16) : std::nullopt;
    text += run.substr(0, code ? at : at + 2);
    if (code) append_utf8(text, static_cast<char32_t>(*code));
    run.remove_prefix(at + (code ? 7 : 2));
  }
  text += run;
}

Workbook read_workbook(const ZipArchive& archive) {
  Workbook workbook;
  std::map<std::string, std::string, std::less<>> sheet_parts;
  std::string styles;
  std::string strings;
  const std::filesystem::path main = main_part(archive);
  const std::filesystem::path links = main.parent_path() / "_rels" / main.filename().concat(".rels");
  parse_part(archive, links.string(), max_row_bytes, [&](const XmlElement& element) {
    const std::string_view type = element.attribute("Type");
    const std::string part = linked_part(main.parent_path(), element);
    if (type.ends_with("/worksheet")) sheet_parts.emplace(element.attribute("Id"), part);
    if (type.ends_with("/styles")) styles = part;
    if (type.ends_with("/sharedStrings")) strings = part;
  });
  parse_part(archive, main.string(), max_row_bytes, [&](const XmlElement& element) {
    const std::string_view tag = local_name(element.tag);
    const auto is_set = [&](std::string_view name) {
      return is_one_of(element.attribute(name), {"1", "true"});
    };
    if (tag == "workbookPr" && is_set("date1904")) workbook.counts_from_1904 = true;
    if (tag == "calcPr") workbook.awaits_calculation = is_set("fullCalcOnLoad");
    const auto named = sheet_parts.find(element.attribute(":id"));
    if (tag != "sheet" || named == sheet_parts.end()) return;
    const ZipArchive::Member* part = archive.find(named->second);
    if (part == nullptr) archive.file().fail("the workbook is damaged: it lacks " + in_quotes(named->second));
    workbook.sheets.push_back({std::string(element.attribute("name")), *part,
                               is_one_of(element.attribute("state"), {"hidden", "veryhidden"})});
    sheet_parts.erase(named);
  });
  if (!styles.empty()) read_styles(archive, styles, workbook);
  // Some writers list this part and leave it out when they have no use for it.
  if (!strings.empty() && archive.find(strings) != nullptr) read_strings(archive, strings, workbook);
  return workbook;
}

}  // namespace figlearn::tables

#endif
