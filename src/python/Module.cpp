/// \file
/// The extension hischur._core, and the life of MPI within an interpreter. The package beside this
/// file checks the types and shapes of all arguments, and only it is public.

#include <Teuchos_DefaultMpiComm.hpp>
#include <cstdlib>

#include "HiSchur_config.h"
#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "python/Arrays.hpp"

namespace HiSchur::Python {
namespace {

bool ownsMpi = false;

bool mpiHas(int (*query)(int*)) {
  int flag = 0;
  query(&flag);
  return flag != 0;
}

/// It runs after the interpreter has freed its objects, which may hold Tpetra's.
void endRuntime() {
  Tpetra::finalize();
  if (ownsMpi && !mpiHas(MPI_Finalized)) MPI_Finalize();
}

/// `handle` is that of mpi4py's py2f(). Without one, it is all ranks.
SharedComm communicatorOf(std::optional<int> handle) {
  if (handle && !mpiHas(MPI_Initialized))
    fail("mpi4py runs on another MPI library than HiSchur does. Build both with the same one.");
  startRuntime();
  if (!handle) return Tpetra::getDefaultComm();
  // The result may outlive the caller's communicator.
  return Teuchos::MpiComm<int>(MPI_Comm_f2c(*handle)).duplicate();
}

}  // namespace

void startRuntime() {
  if (mpiHas(MPI_Finalized)) fail("MPI has been finalized. Call HiSchur before that.");
  if (Tpetra::isInitialized()) return;
  ownsMpi = !mpiHas(MPI_Initialized);
  if (ownsMpi) {
    // Without a launcher, Open MPI would start a daemon that a Ctrl-C in the terminal kills.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  }
  int count = 0;
  char* none = nullptr;
  char** arguments = &none;
  Tpetra::initialize(&count, &arguments, MPI_COMM_WORLD);
  Py_AtExit(endRuntime);
}

Teuchos::ParameterList parametersOf(const py::dict& settings) {
  Teuchos::ParameterList list;
  for (const auto& [key, value] : settings) {
    const auto name = key.cast<std::string>();
    if (py::isinstance<py::dict>(value)) {
      list.sublist(name).setParameters(parametersOf(value.cast<py::dict>()));
    } else if (py::isinstance<py::bool_>(value)) {
      list.set(name, value.cast<bool>());
    } else if (py::isinstance<py::int_>(value)) {
      list.set(name, value.cast<int>());
    } else if (py::isinstance<py::float_>(value)) {
      list.set(name, value.cast<double>());
    } else if (py::isinstance<py::str>(value)) {
      list.set(name, value.cast<std::string>());
    } else {
      list.set(name, Teuchos::Array<double>(value.cast<std::vector<double>>()));
    }
  }
  return list;
}

}  // namespace HiSchur::Python

PYBIND11_MODULE(_core, module) {
  using namespace HiSchur;
  using namespace HiSchur::Python;
  // An older pybind11 would misread the arrays of NumPy 2 without a word.
  if (PYBIND11_VERSION_MAJOR * 100 + PYBIND11_VERSION_MINOR < 212 &&
      std::stoi(py::module_::import("numpy").attr("__version__").cast<std::string>()) >= 2)
    throw py::import_error(
        "This build of hischur is for NumPy 1. Build it again with pybind11 2.12 or later.");
  module.attr("version") = HISCHUR_VERSION;
  const auto& error = py::register_exception<Error>(module, "Error", PyExc_ValueError);
  error.attr("__module__") = "hischur";
  error.attr("__doc__") = "Bad input. The message names the cause and a remedy.";
  py::class_<SharedComm>(module, "Communicator")
      .def(py::init(&communicatorOf))
      .def_property_readonly("size", [](const SharedComm& comm) { return comm->getSize(); })
      .def("share_failure", [](const SharedComm& comm, const std::string& message) {
        collectively(*comm, [&] {
          if (!message.empty()) fail("On rank ", comm->getRank(), ": ", message);
        });
      });
  bindInputs(module);
  bindResults(module);
  bindStudy(module);
  bindFiles(module);
}
