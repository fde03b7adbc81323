// The extension module. Only figlearn/_helper.py imports it, in a process of its own.

#include "base/errors.hpp"
#include "base/hdf5_handle.hpp"
#include "bindings.hpp"
#include "conversion.hpp"
#include "linalg/runtime.hpp"

namespace {

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const figlearn::InputError& error) {
    PyErr_SetObject(PyExc_ValueError, figlearn::python::to_python(error.what()).ptr());
  }
}

}  // namespace

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own signature
  figlearn::return_large_blocks();
  figlearn::hdf5::start_library();
  nanobind::register_exception_translator(raise_in_python);
  figlearn::python::bind_models(module);
  figlearn::python::bind_filling(module);
  figlearn::python::bind_sweeps(module);
}
