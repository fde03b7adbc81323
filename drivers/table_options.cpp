#include "table_options.hpp"

#include "base/errors.hpp"
#include "data/option_values.hpp"

namespace figlearn {

void TableArguments::declare(Arguments& arguments) {
  arguments.add("--transpose", options_.transpose, "The table's rows are the nodes");
  arguments
      .add("--variable", options_.variable,
           "The array, sheet, frame or file to read, where there are several")
      .named("NAME");
  arguments
      .add("--long", options_.long_columns, "The columns to pivot, if there is a row for each time and node")
      .named("TIME,NODE,VALUE")
      .comma_separated();
  arguments.add("--coordinates", options_.coordinates, "A CSV file of node, longitude, latitude (or x, y)")
      .named("FILE");
  arguments.add("--region", region_, "Read only the nodes within these latitudes and longitudes")
      .named("S,N,W,E");
  arguments
      .add("--missing", options_.missing,
           "A further word or number that marks a gap; COLUMN=NUMBER for one column")
      .named("TEXT");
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
  if (!region_.empty()) options.region = region_from(region_, "--region");
  if (!separator_.empty()) options.separator = separator_from(separator_, "--separator");
  if (!decimal_.empty()) options.decimal = decimal_from(decimal_, "--decimal");
  return options;
}

}  // namespace figlearn
