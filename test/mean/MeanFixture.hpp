#pragma once

#include <Teuchos_UnitTestHarness.hpp>
#include <Tpetra_Core.hpp>

#include "HiSchur.hpp"
#include "problem/Problem.hpp"

namespace HiSchur::Testing {

/// Diffusion in an orthonormal basis, so that the mean-based preconditioner is M_0 on every block.
/// Its 84 blocks fill several panels, and the last only in part.
struct MeanFixture {
  explicit MeanFixture(int elements, double scale = 1) {
    Teuchos::ParameterList list;
    list.sublist("Problem").set("Elements per Side", elements);
    list.sublist("Basis").set("Dimension", 6).set("Order", 3).set("Normalize", true);
    problem = createProblem(list, Tpetra::getDefaultComm());
    for (const auto& K : problem.matrices) {
      const auto values = Teuchos::rcp_const_cast<CrsMatrix>(K)->getLocalMatrixHost().values;
      for (std::size_t p = 0; p < values.extent(0); ++p) values(p) *= scale;
    }
    A = Teuchos::rcp(new GalerkinOperator(problem.basis, problem.tensor, problem.matrices));
    B = Teuchos::rcp(new MultiVector(A->getSpatialMap(), problem.basis->size()));
    B->randomize();
  }

  Teuchos::RCP<CrsMatrix> K0() const {
    return Teuchos::rcp_const_cast<CrsMatrix>(problem.matrices[0]);
  }

  Teuchos::RCP<Preconditioner> mean(const std::string& package,
                                    const Teuchos::ParameterList& parameters = {},
                                    const std::string& precision = "Double") const {
    Teuchos::ParameterList list;
    list.set("Preconditioner Method", "Mean-based")
        .set("Mean Preconditioner Type", package)
        .set("Precision", precision);
    list.sublist("Mean Preconditioner Parameters").setParameters(parameters);
    auto M = createPreconditioner(A, list);
    M->compute();
    return M;
  }

  /// M_0 B
  Teuchos::RCP<MultiVector> solved(const Preconditioner& M) const {
    const auto x = A->createVector();
    A->fromCoefficients(*B, *x);
    M.apply(*x, *x);
    return A->toCoefficients(*x);
  }

  /// The same by an operator on the spatial map.
  Teuchos::RCP<MultiVector> solvedBy(const Operator& inverse) const {
    auto X = Teuchos::rcp(new MultiVector(B->getMap(), B->getNumVectors()));
    inverse.apply(*B, *X);
    return X;
  }

  /// The largest relative difference of a column; NaN if there is one.
  static double difference(const MultiVector& actual, const MultiVector& expected) {
    MultiVector error(actual, Teuchos::Copy);
    error.update(-1, expected, 1);
    double worst = 0;
    for (std::size_t j = 0; j < error.getNumVectors(); ++j) {
      const double relative = error.getVector(j)->norm2() / expected.getVector(j)->norm2();
      if (std::isnan(relative)) return relative;
      worst = std::max(worst, relative);
    }
    return worst;
  }

  /// That of K_0 M_0 B and B.
  double residual(const Preconditioner& M) const {
    MultiVector product(B->getMap(), B->getNumVectors());
    K0()->apply(*solved(M), product);
    return difference(product, *B);
  }

  Problem problem;
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<MultiVector> B;
};

}  // namespace HiSchur::Testing
