#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/parameters.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// h and its derivative, as functions of an eigenvalue.
struct Curve {
  std::function<double(double)> gain;
  std::function<double(double)> slope;
};

/// Whether the gain falls or rises with the eigenvalue.
enum class Trend { falling, rising };

struct FilterKind {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// Some filters place themselves by the graph's ascending eigenvalues; most ignore them.
  Curve (*curve)(const Parameters& parameters, const Array& eigenvalues);
};

const std::vector<FilterKind>& filter_kinds();

/// A kind with a value for each of its options.
struct Filter {
  const FilterKind* kind = nullptr;
  Parameters parameters;

  Curve curve(const Array& eigenvalues) const { return kind->curve(parameters, eigenvalues); }
  /// h at each eigenvalue.
  Array response(const Array& eigenvalues) const;
};

/// `make_filter("heat", {"scale=0.2"})`. Throws InputError with the likely fix.
Filter make_filter(std::string_view kind, const std::vector<std::string>& settings = {});

}  // namespace figlearn
