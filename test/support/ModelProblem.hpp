#pragma once

#include <Tpetra_Core.hpp>

#include "problem/Problem.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {

/// The built-in diffusion problem, for sizes that no dense matrix can check.
struct ModelProblem {
  /// `settings` are those of configured(). The tolerance is the default one unless they say so.
  explicit ModelProblem(std::map<std::string, std::string> settings = {}) {
    settings.emplace("Solver/Convergence Tolerance", "1e-8");
    settings.emplace("Random Field/Operator Form", "Expansion");
    list = configured(settings);
    problem = createProblem(list, Tpetra::getDefaultComm());
    A = Teuchos::rcp(new GalerkinOperator(problem.basis, problem.tensor, problem.matrices));
    b = A->createVector();
    x = A->createVector();
    A->fromCoefficients(*problem.load, *b);
  }

  /// With more than the 100,000 unknowns from which Auto takes single precision.
  static ModelProblem large(std::map<std::string, std::string> settings) {
    settings.insert(
        {{"Problem/Elements per Side", "56"}, {"Basis/Dimension", "4"}, {"Basis/Order", "3"}});
    return ModelProblem(settings);
  }

  CrsMatrix& K(int term) const {
    return *Teuchos::rcp_const_cast<CrsMatrix>(problem.matrices[term]);
  }

  SolveResult solve(Solver& solver) const {
    x->putScalar(0);
    return solver.solve(*b, *x);
  }

  SolveResult solve() const {
    Solver solver(A, list);
    return solve(solver);
  }

  Teuchos::ParameterList list;
  Problem problem;
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<MultiVector> b;
  Teuchos::RCP<MultiVector> x;
};

}  // namespace HiSchur::Testing
