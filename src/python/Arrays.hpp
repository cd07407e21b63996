#pragma once

/// \file
/// Between NumPy's arrays and Tpetra's objects. All of them are copies.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "HiSchur_Csr.hpp"
#include "core/HostData.hpp"

namespace HiSchur::Python {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using SharedComm = Teuchos::RCP<const Comm>;

/// This rank's rows of the first column.
inline Array arrayOf(const MultiVector& X) {
  return Array(static_cast<py::ssize_t>(X.getLocalLength()), readColumn(X, 0));
}

inline Array tableOf(const MultiVector& X) {
  Array table({X.getLocalLength(), X.getNumVectors()});
  double* values = table.mutable_data();
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const double* column = readColumn(X, j);
    for (std::size_t r = 0; r < X.getLocalLength(); ++r)
      values[r * X.getNumVectors() + j] = column[r];
  }
  return table;
}

/// `table` has two dimensions. Collective.
inline Teuchos::RCP<MultiVector> vectorsOf(const Array& table, const SharedComm& comm) {
  return ArrayRows(table.shape(0), comm).vectors(table.data(), table.shape(1));
}

inline Teuchos::RCP<Vector> vectorOf(const Array& values, const SharedComm& comm) {
  return ArrayRows(values.size(), comm).vector(values.data());
}

/// Each of these adds its part to the module.
void bindInputs(py::module_& module);
void bindStudy(py::module_& module);
void bindResults(py::module_& module);
void bindFiles(py::module_& module);

/// Starts MPI and Kokkos, unless the process has done so. They end with the interpreter.
void startRuntime();

/// A nested dict as a list.
Teuchos::ParameterList parametersOf(const py::dict& settings);

}  // namespace HiSchur::Python
