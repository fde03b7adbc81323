#include "data/array/sources.hpp"

#ifdef FIGLEARN_HAS_NETCDF

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <sstream>

#include "data/limits.hpp"
#include "data/names.hpp"
#include "data/netcdf/cf_time.hpp"
#include "data/netcdf/netcdf_input.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

class CfSource final : public ArraySource {
 public:
  CfSource(const InputFile& file, const std::string& variable)
      : file_(file), input_(file), table_(choose_table(file, variable)), packing_(input_.packing(table_)) {
    std::vector<std::string> dimensions;
    for (const NetcdfDimension& dimension : table_.dimensions) dimensions.push_back(dimension.name);
    layout_.format = fmt::format("NetCDF, variable {}({})", table_.name, fmt::join(dimensions, ", "));
    layout_.shape = table_.shape;
    layout_.chunk = input_.chunk(table_);
    layout_.time_axis = time_axis(table_).value_or(0);
    layout_.states_its_axes = true;
    layout_.is_single_precision = packing_.gives_floats();
  }

  void read(const Slab& slab, std::span<double> values) override {
    input_.read(table_, slab, values);
    packing_.unpack(values);
  }

  void describe(std::size_t axis, std::size_t nodes, TableInfo& info) override {
    for (std::size_t i = 0; i < table_.shape.size(); ++i) {
      if (i != axis) node_axes_.push_back(i);
    }
    find_times(axis, info);
    const auto keep_places = [&](std::array<std::string, 2> axes, const NetcdfVariable* x,
                                 const NetcdfVariable* y) {
      if (x != nullptr && y != nullptr)
        info.coordinates = {std::move(axes), at_nodes(*x, nodes), at_nodes(*y, nodes)};
    };
    keep_places({"x", "y"}, best_over_nodes(&CfSource::likeness_to_x),
                best_over_nodes(&CfSource::likeness_to_y));
    keep_places({"longitude", "latitude"}, best_over_nodes(&CfSource::likeness_to_longitude),
                best_over_nodes(&CfSource::likeness_to_latitude));
    const NetcdfVariable* names = best_over_nodes(&CfSource::likeness_to_names);
    if (names != nullptr && names->shape[0] == nodes) info.nodes = input_.texts(*names, 0, nodes);
  }

  std::string label(std::size_t observation) const override {
    if (times_ == nullptr) return "";
    std::string stored = shared_times_.empty() ? input_.texts(*times_, observation, 1)[0] : "";
    if (!dates_ && shared_times_.empty()) return stored;
    const double raw = shared_times_.empty() ? simple_number(stored, DecimalMark::point) : NAN;
    double count = shared_times_.empty() ? raw : shared_times_[observation];
    if (shared_times_.empty()) time_packing_.value().unpack({&count, 1});
    if (dates_ && time_packing_.value().gives_floats() && std::abs(count) < 1e30) {
      const auto single = static_cast<float>(count);
      const double rounding = (std::nextafter(std::abs(single), HUGE_VALF) - std::abs(single)) / 2;
      if (std::string date = dates_->text(single, rounding); !date.empty()) return date;
    }
    std::int64_t whole = 0;
    const char* end = stored.data() + stored.size();
    const auto [stop, error] = std::from_chars(stored.data(), end, whole);
    const bool is_exact = error == std::errc() && stop == end && count == raw;
    const bool is_whole = is_exact || (count == std::floor(count) && std::abs(count) < 9e18);
    if (is_whole && !is_exact) whole = std::llround(count);
    const std::string date = !dates_ ? "" : is_whole ? dates_->exact_text(whole) : dates_->text(count);
    return date.empty() && !std::isnan(count) ? fmt::format("{}", count) : date;
  }

 private:
  std::string attribute(const NetcdfVariable& variable, const char* name) const {
    return input_.text_attribute(variable, name);
  }

  /// The variables that an attribute such as "coordinates" lists.
  std::set<std::string> listed_in(const NetcdfVariable& variable, const char* name) const {
    std::istringstream words(attribute(variable, name));
    std::set<std::string> names;
    for (std::string word; words >> word;) names.insert(word);
    return names;
  }

  /// Bounds, coordinates and quality flags are not data, and a series in time beats a climatology or a mask.
  const NetcdfVariable& choose_table(const InputFile& file, const std::string& wanted) const {
    std::set<std::string> helpers;
    for (const NetcdfVariable& variable : input_.variables()) {
      for (const char* name :
           {"bounds", "climatology", "coordinates", "ancillary_variables", "cell_measures"}) {
        helpers.merge(listed_in(variable, name));
      }
    }
    std::vector<Variable> choices;
    for (const NetcdfVariable& variable : input_.variables()) {
      const std::string name(base_name(variable.name));
      const bool helper = helpers.contains(name) || name.ends_with("_bnds") || standing_by_name(name) == 0;
      choices.push_back({variable.name, variable.shape, variable.numeric,
                         helper                ? 0
                         : time_axis(variable) ? 2
                                               : 1});
    }
    return input_.variables()[choose_variable(file, choices, wanted)];
  }

  const NetcdfVariable* coordinate_variable(const NetcdfDimension& dimension) const {
    const auto found = std::ranges::find_if(input_.variables(), [&](const NetcdfVariable& variable) {
      return variable.dimensions.size() == 1 && variable.dimensions[0].id == dimension.id &&
             (base_name(variable.name) == dimension.name || is_time_name(base_name(variable.name)));
    });
    return found == input_.variables().end() ? nullptr : &*found;
  }

  bool holds_times(const NetcdfVariable& variable) const {
    return attribute(variable, "axis") == "T" || attribute(variable, "standard_name") == "time" ||
           attribute(variable, "units").find(" since ") != std::string::npos;
  }

  bool is_time(const NetcdfDimension& dimension) const {
    if (is_one_of(dimension.name, {"time", "t", "date", "valid_time"})) return true;
    const NetcdfVariable* values = coordinate_variable(dimension);
    return values != nullptr && holds_times(*values);
  }

  /// The times that a table lists among its coordinates, if they run along this axis (CF, appendix H.2).
  const NetcdfVariable* listed_times(const NetcdfVariable& table, std::size_t axis) const {
    const std::set<std::string> listed = listed_in(table, "coordinates");
    const NetcdfVariable* times = nullptr;
    bool counts_stations = false;
    for (const NetcdfVariable& variable : input_.variables()) {
      if (std::ranges::count(variable.dimensions, table.dimensions[axis].id, &NetcdfDimension::id) == 0)
        continue;
      const bool is_listed = listed.contains(std::string(base_name(variable.name)));
      if (variable.dimensions.size() == 1) {
        if (is_listed && holds_times(variable)) return &variable;
        counts_stations = counts_stations ||
                          likeness_to_latitude(variable) + likeness_to_names(variable) > 0 ||
                          !attribute(variable, "cf_role").empty();
      } else if (is_listed && variable.numeric && variable.shape == table.shape && holds_times(variable) &&
                 std::ranges::equal(variable.dimensions, table.dimensions, {}, &NetcdfDimension::id,
                                    &NetcdfDimension::id)) {
        times = &variable;
      }
    }
    return counts_stations ? nullptr : times;
  }

  std::optional<std::size_t> time_axis(const NetcdfVariable& variable) const {
    // A forecast may have one reference time beside its many steps.
    std::optional<std::size_t> longest;
    for (const bool by_dimension : {true, false}) {
      for (std::size_t axis = 0; axis < variable.dimensions.size(); ++axis) {
        if (longest && variable.shape[axis] <= variable.shape[*longest]) continue;
        if (by_dimension ? is_time(variable.dimensions[axis]) : listed_times(variable, axis) != nullptr)
          longest = axis;
      }
      if (longest) break;
    }
    return longest;
  }

  void find_times(std::size_t axis, TableInfo& info) {
    times_ = coordinate_variable(table_.dimensions[axis]);
    const NetcdfVariable* listed = listed_times(table_, axis);
    if (listed != nullptr && (times_ == nullptr || listed->dimensions.size() > 1)) times_ = listed;
    if (times_ == nullptr) return;
    info.label_column = base_name(times_->name);
    const std::string units = attribute(*times_, "units");
    if (times_->numeric) dates_ = CfTime::of(units, attribute(*times_, "calendar"));
    if (!dates_ && units.find(" since ") != std::string::npos)
      info.notes.push_back(
          fmt::format("{} gives no dates in its calendar, so the times stay numbers", in_quotes(units)));
    const Packing& packing = time_packing_.emplace(input_.packing(*times_));
    if (times_->dimensions.size() == 1) return;
    if (table_.shape[axis] > max_values_in_memory)
      file_.fail(fmt::format("has more than the limit of {} times for each station", max_values_in_memory));
    std::vector<double> own(element_count(Slab{axis, 0, 1}.extents(table_.shape)));
    for (std::size_t t = 0; t < table_.shape[axis]; ++t) {
      input_.read(*times_, {axis, t, 1}, own);
      packing.unpack(own);
      double& shared = shared_times_.emplace_back(NAN);
      for (const double time : own) {
        if (std::isnan(shared)) shared = time;
        if (std::isnan(time) || time == shared) continue;
        file_.fail(
            fmt::format("observation {}: the stations' times differ ({} and {}), so they share no row; "
                        "save a long table of time, station and value",
                        t + 1, shared, time));
      }
    }
  }

  int likeness_to_degrees(const NetcdfVariable& variable, std::string_view standard_name, bool by_name,
                          std::initializer_list<std::string_view> units) const {
    if (!variable.numeric) return 0;
    const bool stated = attribute(variable, "standard_name") == standard_name ||
                        is_one_of(attribute(variable, "units"), units);
    return stated ? 2 : by_name ? 1 : 0;
  }
  int likeness_to_longitude(const NetcdfVariable& variable) const {
    return likeness_to_degrees(
        variable, "longitude", is_longitude_name(base_name(variable.name)),
        {"degrees_east", "degree_east", "degree_e", "degrees_e", "degreee", "degreese"});
  }
  int likeness_to_latitude(const NetcdfVariable& variable) const {
    return likeness_to_degrees(
        variable, "latitude", is_latitude_name(base_name(variable.name)),
        {"degrees_north", "degree_north", "degree_n", "degrees_n", "degreen", "degreesn"});
  }
  int likeness_to_axis(const NetcdfVariable& variable, std::string_view axis) const {
    const bool is_axis =
        is_one_of(attribute(variable, "axis"), {axis}) || is_one_of(base_name(variable.name), {axis});
    return variable.numeric && is_axis ? 1 : 0;
  }
  int likeness_to_x(const NetcdfVariable& variable) const { return likeness_to_axis(variable, "x"); }
  int likeness_to_y(const NetcdfVariable& variable) const { return likeness_to_axis(variable, "y"); }
  int likeness_to_names(const NetcdfVariable& variable) const {
    if (variable.dimensions.size() != 1) return 0;
    if (attribute(variable, "cf_role") == "timeseries_id") return 5;
    return variable.numeric ? 0 : likeness_to_node_names(base_name(variable.name));
  }

  /// The table's axis for a dimension, if it counts nodes.
  std::optional<std::size_t> node_axis(const NetcdfDimension& dimension) const {
    const auto found =
        std::ranges::find(node_axes_, dimension.id, [&](std::size_t i) { return table_.dimensions[i].id; });
    return found == node_axes_.end() ? std::nullopt : std::optional(*found);
  }

  /// Among the variables that vary with the nodes alone. Those that the table calls its coordinates go first.
  const NetcdfVariable* best_over_nodes(int (CfSource::*likeness)(const NetcdfVariable&) const) const {
    const std::set<std::string> own = listed_in(table_, "coordinates");
    const NetcdfVariable* best = nullptr;
    int best_merit = 0;
    for (const NetcdfVariable& variable : input_.variables()) {
      std::set<std::optional<std::size_t>> axes;
      for (const NetcdfDimension& dimension : variable.dimensions) axes.insert(node_axis(dimension));
      if (axes.empty() || axes.contains(std::nullopt) || axes.size() < variable.dimensions.size()) continue;
      const int merit =
          (this->*likeness)(variable) * (own.contains(std::string(base_name(variable.name))) ? 2 : 1);
      if (merit > best_merit) best = &variable;
      best_merit = std::max(best_merit, merit);
    }
    return best;
  }

  /// Repeats a variable along the axes that it lacks, as a grid's latitudes are along its longitudes.
  std::vector<double> at_nodes(const NetcdfVariable& variable, std::size_t nodes) const {
    std::vector<double> stored(element_count(variable.shape));
    input_.read(variable, {0, 0, variable.shape[0]}, stored);
    input_.packing(variable).unpack(stored);
    Extents strides(table_.shape.size(), 0);
    for (std::size_t i = variable.shape.size(), stride = 1; i-- > 0; stride *= variable.shape[i]) {
      strides[node_axis(variable.dimensions[i]).value_or(0)] = stride;
    }
    std::vector<double> values(nodes);
    for (std::size_t node = 0; node < nodes; ++node) {
      std::size_t offset = 0;
      for (std::size_t k = node_axes_.size(), rest = node; k-- > 0; rest /= table_.shape[node_axes_[k]]) {
        offset += rest % table_.shape[node_axes_[k]] * strides[node_axes_[k]];
      }
      values[node] = stored[offset];
    }
    return values;
  }

  InputFile file_;
  NetcdfInput input_;
  const NetcdfVariable& table_;
  Packing packing_;
  std::vector<std::size_t> node_axes_;
  const NetcdfVariable* times_ = nullptr;
  std::optional<Packing> time_packing_;
  std::optional<CfTime> dates_;
  /// Where each station has times of its own.
  std::vector<double> shared_times_;
};

}  // namespace

std::unique_ptr<ArraySource> open_netcdf(const InputFile& file, const std::string& variable) {
  return std::make_unique<CfSource>(file, variable);
}

}  // namespace figlearn::tables

#else

std::unique_ptr<figlearn::tables::ArraySource> figlearn::tables::open_netcdf(const InputFile& file,
                                                                             const std::string&) {
  file.fail(
      "this build cannot read NetCDF; build it with netCDF-C (libnetcdf-mpi-dev), or save the table as CSV "
      "or NPY");
}

#endif
