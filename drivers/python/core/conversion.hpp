#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "data/memory_table.hpp"
#include "graph/changes.hpp"
#include "model/preparation.hpp"

namespace figlearn::python {

namespace nb = nanobind;

// Only Python's plain types cross this border, so that they can be pickled without NumPy. A matrix is the
// tuple (rows, columns, bytes).

template <typename Type>
Type field(nb::handle fields, const char* name) {
  return nb::cast<Type>(fields[name]);
}

Matrix matrix_from(nb::handle packed);
/// It refers to the bytes in `fields`.
MemoryTable table_from(nb::handle fields);
TableOptions table_options_from(nb::handle fields);

/// Bytes that are not UTF-8, as in some paths, become U+FFFD.
nb::str to_python(std::string_view text);
nb::list to_python(const std::vector<std::string>& texts);
nb::tuple to_python(const Matrix& matrix);
/// `places` gives the number by which Python knows each node.
nb::list to_python(const std::vector<GraphChange>& changes, const Indices& places);

template <typename Work>
auto without_gil(Work work) {
  const nb::gil_scoped_release released;
  return work();
}

/// Calls report(stage, fraction) at the start of each stage and ten times a second. It takes the GIL for
/// that.
class PythonMonitor : public StageMonitor {
 public:
  explicit PythonMonitor(nb::handle report) : report_(report) {}

  void begin(const std::string& stage) override;
  void step(double fraction) override;

 private:
  void report(double fraction);

  nb::handle report_;
  std::string stage_;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace figlearn::python
