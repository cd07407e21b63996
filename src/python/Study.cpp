#include "HiSchur_Study.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"
#include "python/Arrays.hpp"

namespace HiSchur::Python {
namespace {

/// A Study whose callbacks are Python's. It serves one solve.
class PythonStudy {
 public:
  PythonStudy(const SharedComm& comm, const py::dict& settings)
      : comm_(comm), study_(comm, parametersOf(settings)) {}

  void addField(const std::string& name, const RandomField& field) {
    study_.addField(name, field);
    inputs_.emplace_back(name, true);
  }
  void addVariable(const std::string& name, const RandomVariable& variable) {
    study_.addVariable(name, variable);
    inputs_.emplace_back(name, false);
  }
  void correlate(const std::string& name, const std::string& other, double coefficient) {
    study_.correlate(name, other, coefficient);
  }
  void addWeights(const std::string& name, const Array& weights) {
    study_.addQuantity(name, *vectorOf(weights, comm_));
  }
  void addCallback(const std::string& name, const py::function& value) {
    study_.addQuantity(name, [this, value](const Vector& u, const Inputs& in) {
      double number = 0;
      guarded([&] { number = value(arrayOf(u), dictOf(in)).cast<double>(); });
      return number;
    });
  }

  /// `constrain` may be None. `geometry` holds the coordinates, the null space and the labels.
  void setOptions(const py::object& constrain, const py::function& progress,
                  const py::function& checkpoint,
                  const std::array<std::optional<Array>, 3>& geometry);
  StudyResult solve(const py::function& assemble);
  StudyResult solveNonlinear(const py::function& residual, const py::function& jacobian,
                             const Array& guess);

 private:
  void guarded(const std::function<void()>& call);
  StudyResult withOwnException(const std::function<StudyResult()>& solve);
  py::dict dictOf(const Inputs& in) const;
  Teuchos::RCP<const CrsMatrix> matrixOf(const py::tuple& csr, const char* remedy);

  SharedComm comm_;
  Study study_;
  /// Each name, and whether it is that of a field.
  std::vector<std::pair<std::string, bool>> inputs_;
  StudyOptions options_;
  std::optional<ArrayRows> rows_;
  /// The first exception of a callback. The library sees only its text.
  std::exception_ptr raised_;
};

void PythonStudy::guarded(const std::function<void()>& call) {
  if (raised_) fail("An earlier callback has failed.");
  try {
    call();
  } catch (const py::error_already_set&) {
    raised_ = std::current_exception();
    throw;
  }
}

StudyResult PythonStudy::withOwnException(const std::function<StudyResult()>& solve) {
  try {
    StudyResult result = solve();
    if (!raised_) return result;
  } catch (const Error&) {
    if (!raised_) throw;
  }
  std::rethrow_exception(std::exchange(raised_, {}));
}

py::dict PythonStudy::dictOf(const Inputs& in) const {
  py::dict values;
  for (const auto& [name, isField] : inputs_)
    values[py::str(name)] =
        isField ? py::object(arrayOf(in.field(name))) : py::object(py::float_(in.value(name)));
  return values;
}

void copyInto(const Array& values, Vector& u, const char* what, const char* rows = "rows") {
  if (static_cast<std::size_t>(values.size()) != u.getLocalLength())
    fail(what, " has ", values.size(), " entries. Give one for each of the ", u.getLocalLength(),
         " ", rows, ".");
  std::copy_n(values.data(), values.size(), writeColumn(u, 0));
}

/// `csr` holds the starts, the columns, the values and the number of columns. Collective.
Teuchos::RCP<const CrsMatrix> PythonStudy::matrixOf(const py::tuple& csr, const char* remedy) {
  const auto rows = static_cast<std::size_t>(py::len(csr[0]) - 1);
  const ArrayRows& known = rows_ ? *rows_ : rows_.emplace(rows, comm_);
  const auto values = csr[2].cast<Array>();
  collectively(*comm_, [&] {
    const auto columns = csr[3].cast<std::size_t>();
    const std::size_t all = known.map()->getGlobalNumElements();
    if (rows != static_cast<std::size_t>(localSize(*known.map())) || columns != all) {
      fail("The matrix has the shape (", rows, ", ", columns, "), but must have (",
           localSize(*known.map()), ", ", all, "). ", remedy);
    }
  });
  const auto convert = [&](auto index) {
    using Indices = py::array_t<decltype(index), py::array::c_style | py::array::forcecast>;
    return rows_.value().matrix(csr[0].cast<Indices>().data(), csr[1].cast<Indices>().data(),
                                values.data(), values.size());
  };
  const auto isShort = [](const py::handle& array) {
    return py::isinstance<py::array_t<std::int32_t>>(array);
  };
  return isShort(csr[0]) && isShort(csr[1]) ? convert(std::int32_t()) : convert(std::int64_t());
}

void PythonStudy::setOptions(const py::object& constrain, const py::function& progress,
                             const py::function& checkpoint,
                             const std::array<std::optional<Array>, 3>& geometry) {
  const auto vectors = [&](const std::optional<Array>& table) {
    return table ? vectorsOf(*table, comm_) : Teuchos::null;
  };
  options_.coordinates = vectors(geometry[0]);
  options_.nullSpace = vectors(geometry[1]);
  options_.componentLabels = vectors(geometry[2]);
  options_.progress = [this, progress](const std::string& line) {
    guarded([&] { progress(line); });
  };
  options_.checkpoint = [this, checkpoint] { guarded([&] { checkpoint(); }); };
  if (constrain.is_none()) return;
  options_.constrain = [this, constrain](Vector& u) {
    guarded([&] { copyInto(constrain(arrayOf(u)).cast<Array>(), u, "The constrained vector"); });
  };
}

// All ranks must know that the callback has returned before they build a matrix together.
StudyResult PythonStudy::solve(const py::function& assemble) {
  const auto system = [&](const Inputs& in) {
    py::tuple parts;
    collectively(*comm_, [&] { guarded([&] { parts = assemble(dictOf(in)); }); });
    const auto K = matrixOf(parts[0], "Give each unknown one column, and one row on one rank.");
    const auto f = Teuchos::rcp(new Vector(K->getRowMap(), false));
    copyInto(parts[1].cast<Array>(), *f, "The load");
    return LinearSystem{K, f};
  };
  return withOwnException([&] { return study_.solve(system, options_); });
}

StudyResult PythonStudy::solveNonlinear(const py::function& residual, const py::function& jacobian,
                                        const Array& guess) {
  NonlinearSystem system;
  system.residual = [&](const Vector& u, const Inputs& in, Vector& F) {
    guarded([&] {
      copyInto(residual(arrayOf(u), dictOf(in)).cast<Array>(), F, "The residual",
               "entries of the guess");
    });
  };
  system.jacobian = [&](const Vector& u, const Inputs& in) {
    py::tuple csr;
    collectively(*comm_, [&] { guarded([&] { csr = jacobian(arrayOf(u), dictOf(in)); }); });
    return matrixOf(csr, "Give it a row and a column for each entry of the guess, or mend that.");
  };
  const auto start = rows_.emplace(guess.size(), comm_).vector(guess.data());
  return withOwnException([&] { return study_.solve(system, *start, options_); });
}

}  // namespace

void bindStudy(py::module_& module) {
  py::class_<PythonStudy>(module, "Study")
      .def(py::init<const SharedComm&, const py::dict&>())
      .def("add_field", &PythonStudy::addField)
      .def("add_variable", &PythonStudy::addVariable)
      .def("correlate", &PythonStudy::correlate)
      .def("add_weights", &PythonStudy::addWeights)
      .def("add_callback", &PythonStudy::addCallback)
      .def("set_options", &PythonStudy::setOptions)
      .def("solve", &PythonStudy::solve)
      .def("solve_nonlinear", &PythonStudy::solveNonlinear);
}

}  // namespace HiSchur::Python
