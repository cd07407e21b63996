#include <pybind11/functional.h>

#include "HiSchur_RandomField.hpp"
#include "HiSchur_RandomVariable.hpp"
#include "python/Arrays.hpp"

namespace HiSchur::Python {

void bindInputs(py::module_& module) {
  py::class_<RandomField>(module, "Field")
      .def(py::init([](const SharedComm& comm, const Array& points, const Array& weights,
                       const py::dict& settings) {
        return RandomField(*vectorsOf(points, comm), *vectorOf(weights, comm),
                           parametersOf(settings));
      }))
      .def("eigenvalues", &RandomField::eigenvalues)
      .def("variance_share", &RandomField::varianceShare)
      .def("modes", [](const RandomField& field) { return tableOf(*field.modes()); })
      .def("realization", [](const RandomField& field, const std::vector<double>& xi) {
        return arrayOf(*field.realization(xi));
      });

  py::class_<RandomVariable>(module, "Variable")
      .def_static("uniform", &uniform)
      .def_static("log_uniform", &logUniform)
      .def_static("normal", py::overload_cast<double, double>(&normal))
      .def_static("lognormal", &lognormal)
      .def_static("beta", &beta)
      .def_static("sample", &sample)
      .def_static("density", &density)
      .def_static("transformed_normal", &transformedNormal);
}

}  // namespace HiSchur::Python
