#include "data/option_values.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/parameters.hpp"
#include "base/text.hpp"

namespace figlearn {

char separator_from(const std::string& text, const std::string& option) {
  const std::map<std::string, char> words{{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'},
                                          {"\\t", '\t'},  {"space", ' '},     {"pipe", '|'}};
  if (words.contains(text)) return words.at(text);
  if (text.size() == 1 && std::string_view("\"\n\r.").find(text[0]) == std::string_view::npos) return text[0];
  throw InputError(option + " takes comma, semicolon, tab, space, pipe or one character, not \"" + text +
                   '"');
}

char decimal_from(const std::string& text, const std::string& option) {
  if (text == "point" || text == ".") return '.';
  if (text == "comma" || text == ",") return ',';
  throw InputError(option + " takes point or comma, not \"" + text + '"');
}

Region region_from(const std::string& text, const std::string& option) {
  std::vector<double> degrees;
  for (const std::string& part : split(text, ',')) degrees.push_back(parse_number(part).value_or(unbounded));
  if (degrees.size() != 4 ||
      !std::ranges::all_of(degrees, [](double value) { return std::isfinite(value); }) || degrees[0] < -90 ||
      degrees[0] > degrees[1] || degrees[1] > 90) {
    throw InputError(option + " takes SOUTH,NORTH,WEST,EAST in degrees, such as 26,65,-15,35, not \"" + text +
                     '"');
  }
  return {degrees[0], degrees[1], degrees[2], degrees[3]};
}

}  // namespace figlearn
