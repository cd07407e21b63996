#include <pybind11/functional.h>

#include "HiSchur_RandomField.hpp"
#include "HiSchur_RandomVariable.hpp"
#include "core/Collective.hpp"
#include "python/Arrays.hpp"

namespace HiSchur::Python {

void bindInputs(py::module_& module) {
  py::class_<RandomField>(module, "Field")
      .def(py::init([](const SharedComm& comm, const Array& points, const Array& weights,
                       const py::dict& settings) {
        const auto cloud = vectorsOf(points, comm);
        // Many codes keep a column for each point, and NumPy would broadcast so short a field.
        if (const auto rows = cloud->getGlobalLength(); rows <= 3 && cloud->getNumVectors() > 3) {
          fail("points has the shape (", rows, ", ", cloud->getNumVectors(),
               "). Transpose it, so that each point has a row.");
        }
        return RandomField(*cloud, *vectorOf(weights, comm), parametersOf(settings));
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
