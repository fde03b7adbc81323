#include "table_options.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "base/errors.hpp"
#include "base/parameters.hpp"

namespace figlearn {
namespace {

char separator_from(const std::string& text) {
  const std::map<std::string, char> words{{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'},
                                          {"\\t", '\t'},  {"space", ' '},     {"pipe", '|'}};
  if (words.contains(text)) return words.at(text);
  if (text.size() == 1 && std::string_view("\"\n\r.").find(text[0]) == std::string_view::npos) return text[0];
  throw InputError("--separator takes comma, semicolon, tab, space, pipe or one character, not \"" + text +
                   '"');
}

char decimal_from(const std::string& text) {
  if (text == "point" || text == ".") return '.';
  if (text == "comma" || text == ",") return ',';
  throw InputError("--decimal takes point or comma, not \"" + text + '"');
}

Region region_from(const std::string& text) {
  std::vector<double> degrees;
  std::istringstream parts(text);
  for (std::string part; std::getline(parts, part, ',');)
    degrees.push_back(parse_number(part).value_or(unbounded));
  if (degrees.size() != 4 ||
      !std::ranges::all_of(degrees, [](double value) { return std::isfinite(value); }) || degrees[0] < -90 ||
      degrees[0] > degrees[1] || degrees[1] > 90) {
    throw InputError("--region takes SOUTH,NORTH,WEST,EAST in degrees, such as 26,65,-15,35, not \"" + text +
                     '"');
  }
  return {degrees[0], degrees[1], degrees[2], degrees[3]};
}

}  // namespace

void TableArguments::declare(Arguments& arguments) {
  arguments.add("--transpose", options_.transpose, "The table's rows are the nodes");
  arguments.add("--variable", options_.variable, "The array to read from an HDF5, NetCDF or MATLAB file")
      .named("NAME");
  arguments.add("--coordinates", options_.coordinates, "A CSV file of node, longitude, latitude (or x, y)")
      .named("FILE");
  arguments.add("--region", region_, "Read only the nodes within these latitudes and longitudes")
      .named("S,N,W,E");
  arguments.add("--missing", options_.missing, "A further word or number that marks a gap").named("TEXT");
  arguments.add("--ignore", options_.ignore, "Columns that are not nodes, by name or number from 1")
      .named("COLUMN,...")
      .comma_separated();
  arguments.add("--keep", options_.keep, "Columns that are nodes although they look like an index")
      .named("COLUMN,...")
      .comma_separated();
  arguments.add("--header", header_, "The first row holds names, even if they are numbers");
  arguments.add("--no-header", no_header_, "The first row holds data");
  arguments.add("--skip-rows", options_.skip_rows, "Lines to pass over at the top").named("N");
  arguments.add("--separator", separator_, "One character, or comma, semicolon, tab, space or pipe")
      .named("MARK");
  arguments.add("--decimal", decimal_, "The decimal mark: point or comma").named("MARK");
  arguments.add("--encoding", options_.encoding, "Of text that is not Unicode, such as windows-1250")
      .named("NAME");
}

TableOptions TableArguments::options() const {
  if (header_ && no_header_) throw InputError("give --header or --no-header, not both");
  TableOptions options = options_;
  if (header_ || no_header_) options.header = header_;
  if (!region_.empty()) options.region = region_from(region_);
  if (!separator_.empty()) options.separator = separator_from(separator_);
  if (!decimal_.empty()) options.decimal = decimal_from(decimal_);
  return options;
}

}  // namespace figlearn
