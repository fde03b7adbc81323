#pragma once

#include <nanobind/nanobind.h>

namespace figlearn::python {

void bind_models(nanobind::module_& module);
void bind_filling(nanobind::module_& module);
void bind_sweeps(nanobind::module_& module);

}  // namespace figlearn::python
