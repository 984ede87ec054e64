// advecta._core: the bare bindings. The package around it converts, checks and documents.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/string.h>

#include <advecta/advecta.hpp>
#include <algorithm>

#include "src/python/strided_plan.h"

namespace advecta::python {
namespace {

namespace nb = nanobind;

using Line = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using ConstLine = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Array>
auto span_of(const Array& array) {
  return std::span(array.data(), array.size());
}

auto to_numpy(const std::vector<double>& values) {
  auto* const data = new double[values.size()];
  const nb::capsule owner(data,
                          [](void* memory) noexcept { delete[] static_cast<double*>(memory); });
  std::ranges::copy(values, data);
  return nb::ndarray<nb::numpy, double, nb::ndim<1>>(data, {values.size()}, owner);
}

void translate(const std::exception_ptr& exception, void* /*payload*/) {
  try {
    std::rethrow_exception(exception);
  } catch (const Error& error) {
    PyErr_SetString(error.status() == ADVECTA_OUT_OF_MEMORY    ? PyExc_MemoryError
                    : error.status() == ADVECTA_INTERNAL_ERROR ? PyExc_RuntimeError
                                                               : PyExc_ValueError,
                    error.what());
  }
}

void bind_plan(nb::module_& module) {
  nb::class_<StridedPlan>(module, "StridedPlan")
      .def("__init__",
           [](StridedPlan* self, nb::handle like, int axis, const std::string& options) {
             new (self) StridedPlan(like.ptr(), axis, options);
           })
      .def("shift",
           [](StridedPlan& self, nb::handle in, nb::handle out, nb::handle shifts, bool is_carry) {
             return self.shift(in.ptr(), out.ptr(), shifts.ptr(), is_carry);
           })
      .def("add_carry",
           [](StridedPlan& self, nb::handle data, nb::handle carry, nb::handle addend) {
             return self.add_carry(data.ptr(), carry.ptr(), addend.ptr());
           })
      .def("description", &StridedPlan::description);
  module.attr("NOT_READY") = StridedPlan::kNotReady;
  module.def("check", [](int status) { detail::check(static_cast<advecta_status>(status)); });
}

void bind_grid(nb::module_& module) {
  nb::class_<Grid>(module, "Grid")
      .def(nb::init<int64_t, double, double, const std::string&>())
      .def("spacing", &Grid::spacing)
      .def("coordinates", [](const Grid& grid) { return to_numpy(grid.coordinates()); })
      .def("sample",
           [](const Grid& grid, const Grid::Function& f) { return to_numpy(grid.sample(f)); })
      .def("project",
           [](const Grid& grid, const Grid::Function& f) { return to_numpy(grid.project(f)); })
      .def("evaluate", [](const Grid& grid, const ConstLine& line, const ConstLine& x) {
        return to_numpy(grid.evaluate(span_of(line), span_of(x)));
      });
  module.def("to_legendre",
             [](int degree, const Line& cells) { to_legendre(degree, span_of(cells)); });
  module.def("to_nodal", [](int degree, const Line& cells) { to_nodal(degree, span_of(cells)); });
}

void bind_splitting(nb::module_& module) {
  module.def("split", [](const nb::callable& outer, const nb::callable& inner, double dt,
                         int64_t steps, int order) { split(outer, inner, dt, steps, order); });
  using Released = nb::call_guard<nb::gil_scoped_release>;
  nb::class_<SourceAdvection>(module, "SourceAdvection")
      .def(nb::init<const Grid&, double, const Grid::Function&>())
      .def(
          "advance",
          [](const SourceAdvection& self, const Line& u, double dt, int64_t steps, int order) {
            self.advance(span_of(u), dt, steps, order);
          },
          Released())
      .def(
          "advance_carry",
          [](const SourceAdvection& self, const Line& u, const Line& carry, double dt,
             int64_t steps,
             int order) { self.advance(span_of(u), span_of(carry), dt, steps, order); },
          Released());
}

}  // namespace
}  // namespace advecta::python

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NB_MODULE(_core, module) {
  nanobind::set_leak_warnings(false);  // cached plans live until the process ends
  nanobind::register_exception_translator(advecta::python::translate);
  advecta::python::bind_plan(module);
  advecta::python::bind_grid(module);
  advecta::python::bind_splitting(module);
  module.def("version", advecta_version);
  module.def("targets", advecta_targets);
}
