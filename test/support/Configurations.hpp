#pragma once

/// \file
/// Parameter lists that between them take every path through a Solver, and a check of its answer.

#include "HiSchur_Solver.hpp"
#include "mean/MeanPackage.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {

constexpr double configuredTolerance = 1e-10;

/// A list for a Solver, from pairs of a path such as "Solver/Type" and a value.
inline Teuchos::ParameterList configured(const std::map<std::string, std::string>& settings) {
  Teuchos::ParameterList list;
  list.sublist("Solver").set("Convergence Tolerance", configuredTolerance);
  std::string name;
  for (const auto& [path, value] : settings) {
    Teuchos::ParameterList* inner = &list;
    std::size_t begin = 0;
    for (std::size_t end = 0; (end = path.find('/', begin)) != std::string::npos; begin = end + 1)
      inner = &inner->sublist(path.substr(begin, end - begin));
    inner->set(path.substr(begin), value);
    name.append(path.substr(begin)).append(" = ").append(value).append("; ");
  }
  return list.setName(name);
}

/// Hierarchical Schur with each package for M_0, by the panel kernels and by the package's apply().
inline std::vector<Teuchos::ParameterList> everyMeanPackage() {
  const std::string package = "Preconditioner/Mean Preconditioner Type";
  const std::string own = "Preconditioner/Mean Preconditioner Parameters/";
  const std::string precision = "Preconditioner/Precision";
  std::vector<Teuchos::ParameterList> lists = {
      configured({{package, "None"}}),
      configured({{package, "Amesos2"}}),
      configured({{package, "Amesos2"}, {own + "IsContiguous", "true"}}),
      configured({{package, "Ifpack2"}, {own + "Type", "RILUK"}}),
      configured({{package, "Ifpack2"}, {own + "Type", "RILUK"}, {own + "Overlap", "1"}}),
      configured({{package, "Ifpack2"}, {own + "Type", "ILUT"}, {precision, "Single"}}),
      configured({{package, "Ifpack2"}, {own + "Type", "RELAXATION"}}),
      configured({{package, "Ifpack2"}, {own + "Type", "CHEBYSHEV"}})};
  if (!haveMueLu()) return lists;
  const std::string coarsest = own + "coarse: max size";
  lists.push_back(configured({{package, "MueLu"}, {precision, "Single"}}));
  lists.push_back(configured({{package, "MueLu"}, {coarsest, "4"}}));
  lists.push_back(configured({{package, "MueLu"}, {coarsest, "4"}, {own + "cycle type", "W"}}));
  lists.push_back(
      configured({{package, "MueLu"}, {coarsest, "4"}, {own + "coarse: type", "SCHWARZ"}}));
  return lists;
}

/// Each method, level solve and kind of outer iteration, with the default M_0.
inline std::vector<Teuchos::ParameterList> everyMethod() {
  const std::string method = "Preconditioner/Preconditioner Method";
  const std::string levels = "Preconditioner/Level Solve";
  std::vector<Teuchos::ParameterList> lists;
  for (const char* name :
       {"Auto", "Mean-based", "Block Gauss-Seidel", "Hierarchical Gauss-Seidel", "Block Jacobi",
        "Kronecker Product", "Scaled Mean", "Coupled Multigrid", "None"}) {
    lists.push_back(configured({{method, name}}));
  }
  for (const char* name : {"Direct", "Krylov", "Scaled Mean", "Coupled Multigrid"})
    lists.push_back(configured({{levels, name}}));
  for (const char* name : {"Direct", "Krylov"})
    lists.push_back(configured({{levels, name}, {"Solver/Schur Reduction", "true"}}));
  for (const char* name : {"Hierarchical Schur", "Scaled Mean"})
    lists.push_back(configured({{method, name}, {"Preconditioner/Precision", "Single"}}));
  lists.push_back(configured({{"Solver/Type", "GMRES"}}));
  return lists;
}

inline std::vector<Teuchos::ParameterList> everyConfiguration() {
  std::vector<Teuchos::ParameterList> lists = everyMethod();
  for (const Teuchos::ParameterList& list : everyMeanPackage()) lists.push_back(list);
  return lists;
}

/// Solves from a zero guess and compares with a dense solve. The solver's matrices are those of
/// `system` times `scale`.
inline SolveResult checkAgainstDense(const Case& system, Solver& solver, Teuchos::FancyOStream& out,
                                     bool& success, double scale = 1) {
  const Dense b = randomDense(system.size(), 1, 40);
  const auto x = system.op()->createVector();
  SolveResult result;
  const std::string error = errorFrom([&] { result = solver.solve(*system.scatter(b), *x); });
  TEST_EQUALITY(error + result.failure, "");
  TEST_ASSERT(result.converged);
  const Dense answer = scale * system.gather(*x);
  TEST_COMPARE(relativeResidual(system.A(), answer, b), <=, configuredTolerance);
  TEST_COMPARE(relativeError(answer, solved(system.A(), b)), <=, 1e-7);
  return result;
}

inline void checkEachSolves(const Case& system, const std::vector<Teuchos::ParameterList>& lists,
                            Teuchos::FancyOStream& out, bool& success) {
  for (const Teuchos::ParameterList& list : lists) {
    out << "With " << list.name() << "\n";
    Solver solver(system.op(), list);
    checkAgainstDense(system, solver, out, success);
  }
}

}  // namespace HiSchur::Testing
