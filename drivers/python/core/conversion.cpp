#include "conversion.hpp"

#include <algorithm>

namespace figlearn::python {
namespace {

Eigen::Map<const Matrix> view_of(nb::handle packed) {
  const auto rows = nb::cast<Index>(packed[0]);
  const auto columns = nb::cast<Index>(packed[1]);
  const auto bytes = nb::cast<nb::bytes>(packed[2]);
  if (bytes.size() != rows * columns * sizeof(double)) throw std::logic_error("a matrix of the wrong size");
  return {static_cast<const double*>(bytes.data()), rows, columns};
}

}  // namespace

Matrix matrix_from(nb::handle packed) {
  return view_of(packed);
}

MemoryTable table_from(nb::handle fields) {
  using Texts = std::vector<std::string>;
  const auto values = view_of(fields["values"]);
  MemoryTable table{field<std::string>(fields, "name"),      field<std::string>(fields, "format"),
                    static_cast<std::size_t>(values.cols()), values_of(values),
                    field<Texts>(fields, "names"),           field<Texts>(fields, "labels")};
  if (const auto axes = field<Texts>(fields, "axes"); !axes.empty()) {
    table.coordinates = {{axes.at(0), axes.at(1)},
                         field<std::vector<double>>(fields, "x"),
                         field<std::vector<double>>(fields, "y")};
  }
  return table;
}

TableOptions table_options_from(nb::handle fields) {
  TableOptions options;
  options.missing = field<std::vector<std::string>>(fields, "missing");
  options.coordinates = field<std::filesystem::path>(fields, "coordinates_file");
  return options;
}

nb::str to_python(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

nb::list to_python(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
}

nb::tuple to_python(const Matrix& matrix) {
  return nb::make_tuple(matrix.rows(), matrix.cols(),
                        nb::bytearray(matrix.data(), values_of(matrix).size_bytes()));
}

nb::list to_python(const std::vector<GraphChange>& changes, const Indices& places) {
  const auto placed = [&](std::vector<NodePair> pairs) {
    for (NodePair& pair : pairs) pair = {places.at(pair.first), places.at(pair.second)};
    return pairs;
  };
  nb::list list;
  for (const GraphChange& change : changes) {
    list.append(nb::make_tuple(change.row, change.lowest_row, change.highest_row, placed(change.appeared),
                               placed(change.vanished)));
  }
  return list;
}

void PythonMonitor::begin(const std::string& stage) {
  stage_ = stage;
  report(0);
}

void PythonMonitor::step(double fraction) {
  if (!stage_.empty() && std::chrono::steady_clock::now() >= next_report_) report(fraction);
}

void PythonMonitor::report(double fraction) {
  next_report_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  const nb::gil_scoped_acquire acquired;
  report_(to_python(stage_), std::clamp(fraction, 0.0, 1.0));
}

}  // namespace figlearn::python
