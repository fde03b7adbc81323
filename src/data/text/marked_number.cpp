#include "data/text/marked_number.hpp"

#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

/// Takes a unit off either end, and returns it.
std::string_view take_unit(std::string_view& text) {
  for (const std::string_view unit : {"%", "\u2030", "US$", "R$", "$", "\u20AC", "\u00A3", "\u00A5", "\u20B9",
                                      "\u20A9", "\u20BD", "\u20BA"}) {
    if (text.ends_with(unit)) {
      text = trimmed(text.substr(0, text.size() - unit.size()));
    } else if (text.starts_with(unit)) {
      text = trimmed(text.substr(unit.size()));
    } else {
      continue;
    }
    return unit;
  }
  return {};
}

char take_relation(std::string_view& text) {
  constexpr std::pair<std::string_view, char> relations[] = {{"<=", '<'}, {"<", '<'}, {"\u2264", '<'},
                                                             {">=", '>'}, {">", '>'}, {"\u2265", '>'}};
  for (const auto& [sign, relation] : relations) {
    if (!text.starts_with(sign)) continue;
    text = trimmed(text.substr(sign.size()));
    return relation;
  }
  return '=';
}

}  // namespace

std::string_view without_flags(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.ends_with('*')) return trimmed(cell.substr(0, cell.find_last_not_of('*') + 1));
  const std::size_t space = cell.rfind(' ');
  if (space == std::string_view::npos) return cell;
  std::string_view flags = cell.substr(space + 1);
  if (flags.size() > 2 && flags.starts_with('(') && flags.ends_with(')'))
    flags = flags.substr(1, flags.size() - 2);
  // Eurostat's letters. Few units can be spelled with them.
  const bool are_flags =
      flags.size() <= 3 && flags.find_first_not_of("bcdefnprsuz") == std::string_view::npos;
  return are_flags ? trimmed(cell.substr(0, space)) : cell;
}

std::optional<MarkedNumber> marked_number(std::string_view cell) {
  std::string_view text = without_flags(cell);
  MarkedNumber marked;
  if (!trimmed(cell).ends_with('*')) marked.letters = trimmed(trimmed(cell).substr(text.size()));
  marked.relation = take_relation(text);
  // The sign may stand outside the currency.
  const bool is_bracketed = text.size() > 2 && text.starts_with('(') && text.ends_with(')');
  if (is_bracketed || text.starts_with('-')) {
    marked.number = "-";
    text = text.substr(1, text.size() - (is_bracketed ? 2 : 1));
  }
  marked.unit = take_unit(text);
  marked.number += text;
  const bool is_marked =
      !marked.unit.empty() || marked.relation != '=' || without_flags(cell) != trimmed(cell);
  if (!is_marked ||
      (!cell_number(marked.number, DecimalMark::point) && !cell_number(marked.number, DecimalMark::comma)))
    return std::nullopt;
  return marked;
}

}  // namespace figlearn::tables
