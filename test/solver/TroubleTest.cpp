#include <cmath>

#include "HiSchur_Solver.hpp"
#include "core/Text.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

constexpr int troubleRows = 24;

/// tridiag(-1, 2 - shift, -1); with free ends and no shift it is singular.
Dense shiftedLaplacian(double shift, bool freeEnds = false) {
  Dense K(troubleRows, troubleRows);
  for (int r = 0; r < troubleRows; ++r) {
    K(r, r) = (freeEnds && (r == 0 || r == troubleRows - 1) ? 1 : 2) - shift;
    if (r > 0) K(r, r - 1) = K(r - 1, r) = -1;
  }
  return K;
}

/// Scales its input, and returns NaN on the last rank from some call on.
class SpoilingOperator : public Operator {
 public:
  SpoilingOperator(Teuchos::RCP<const Map> map, int goodCalls)
      : map_(std::move(map)), goodCalls_(goodCalls) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    Y.update(alpha / 2, X, beta);
    if (--goodCalls_ < 0 && map_->getComm()->getRank() == map_->getComm()->getSize() - 1)
      Y.putScalar(NAN);
  }

 private:
  Teuchos::RCP<const Map> map_;
  mutable int goodCalls_;
};

struct Trouble {
  Dense K0 = shiftedLaplacian(0);
  /// K_1 is this multiple of the Laplacian.
  double variation = 0.3;
  std::string type = "Auto";
  std::string method = "Hierarchical Schur";
  std::string mean = "Amesos2";
  int goodCalls = -1;
  int limit = 300;

  /// The Error's text, or the result's failure, or else its warnings. Checks `converged` against
  /// the dense matrix.
  std::string message(Teuchos::FancyOStream& out, bool& success) const {
    const Case line({isotropic(Family::Legendre, 1, 3), Coefficient::Linear, true,
                     Pattern::Laplacian, Layout::Contiguous, troubleRows});
    const Dense K1 = variation * shiftedLaplacian(0);
    const auto A = Teuchos::rcp(
        new GalerkinOperator(line.basis(), {line.spatialMatrix(K0), line.spatialMatrix(K1)}));
    Teuchos::ParameterList list;
    list.sublist("Solver").set("Type", type).set("Maximum Iterations", limit);
    auto& own = list.sublist("Preconditioner")
                    .set("Preconditioner Method", method)
                    .set("Mean Preconditioner Type", mean);
    if (mean == "Ifpack2") own.sublist("Mean Preconditioner Parameters").set("Type", "RELAXATION");
    const Dense f = randomDense(troubleRows, line.blocks(), 4);
    const auto b = A->createVector();
    const auto x = A->createVector();
    A->fromCoefficients(*line.spatialVector(f), *b);
    SolveResult result;
    std::string thrown = errorFrom([&] {
      Solver solver(A, list);
      if (goodCalls >= 0)
        solver.getPreconditioner()->setMeanPreconditioner(
            Teuchos::rcp(new SpoilingOperator(line.map(), goodCalls)));
      result = solver.solve(*b, *x);
    });
    if (!thrown.empty()) return thrown;
    const Dense u = line.gatherSpatial(*A->toCoefficients(*x));
    const double residual =
        (f - K0 * u * line.G()[0] - K1 * u * line.G()[1]).normFrobenius() / f.normFrobenius();
    TEST_ASSERT(std::isfinite(residual));
    TEST_EQUALITY(result.converged, residual <= 1e-8);
    return result.converged ? "converged. " + join(result.warnings, " ") : result.failure;
  }
};

#define TEST_NAMED(trouble, words) \
  TEST_ASSERT(mentions((trouble).message(out, success), words, out))

TEUCHOS_UNIT_TEST(Trouble, ASingularMeanMatrixIsNamedWithEveryPackageAndSolver) {
  Trouble trouble;
  trouble.K0 = shiftedLaplacian(0, true);
  trouble.variation = 0;
  for (const char* mean : {"Amesos2", "Ifpack2", "None"}) {
    for (const char* type : {"CG", "GMRES"}) {
      trouble.mean = mean;
      trouble.type = type;
      TEST_NAMED(trouble, "K_0 is singular");
    }
  }
}

TEUCHOS_UNIT_TEST(Trouble, AnIndefiniteMeanMatrixIsNamedUnderCgAndAutoAndGmresSolveIt) {
  Trouble trouble;
  trouble.variation = 0.001;
  for (const Dense& K0 : {shiftedLaplacian(0.1), -1.0 * shiftedLaplacian(0)}) {
    trouble.K0 = K0;
    trouble.type = "CG";
    for (const char* mean : {"None", "Ifpack2", "Amesos2"}) {
      trouble.mean = mean;
      // With a nearly exact preconditioner, CG may reach the right answer before it breaks down.
      if (trouble.mean == "Amesos2" && K0(0, 0) > 0) continue;
      TEST_NAMED(trouble, "K_0 is not positive definite");
    }
    for (const char* type : {"GMRES", "Auto"}) {
      trouble.type = type;
      TEST_EQUALITY(trouble.message(out, success), "converged. ");
    }
  }
}

TEUCHOS_UNIT_TEST(Trouble, AnIndefiniteGalerkinMatrixIsToldFromAnIndefiniteMeanMatrix) {
  Trouble trouble;
  trouble.variation = 2;
  for (const char* method :
       {"Hierarchical Schur", "Mean-based", "Scaled Mean", "Block Gauss-Seidel", "Auto"}) {
    trouble.method = method;
    trouble.type = "CG";
    TEST_NAMED(trouble, "Galerkin matrix is not positive definite");
    TEST_NAMED(trouble, "K_0 is, so");
    trouble.type = "Auto";
    TEST_NAMED(trouble, "converged");
    TEST_NAMED(trouble, "takes negative values");
  }
}

TEUCHOS_UNIT_TEST(Trouble, NanInAMatrixOrMidSolveIsNamedAndTheIterateStaysFinite) {
  Trouble trouble;
  trouble.method = "Mean-based";
  trouble.goodCalls = 4;
  for (const char* type : {"CG", "Flexible CG", "GMRES", "Flexible GMRES", "BiCGStab"}) {
    trouble.type = type;
    TEST_NAMED(trouble, "NaN or Inf arose");
  }
  trouble.K0(3, 3) = NAN;
  TEST_NAMED(trouble, "K_0 holds NaN");
}

TEUCHOS_UNIT_TEST(Trouble, CgOnANonsymmetricMatrixIsNamed) {
  Trouble trouble;
  for (int r = 1; r < troubleRows; ++r) trouble.K0(r, r - 1) = -2;
  trouble.type = "CG";
  trouble.mean = "None";
  TEST_NAMED(trouble, "the matrix is nonsymmetric");
}

TEUCHOS_UNIT_TEST(Trouble, AFailureSaysWhetherTheMeanPreconditionerIsToBlame) {
  Trouble trouble;
  trouble.limit = 1;
  TEST_NAMED(trouble, "M_0 (Amesos2 KLU2) is not to blame");
  trouble.mean = "None";
  TEST_NAMED(trouble, "M_0 (None) is to blame");
  TEST_NAMED(trouble, "Amesos2 is exact");
}

TEUCHOS_UNIT_TEST(Trouble, StagnationIsToldFromTheIterationLimit) {
  Trouble trouble;
  trouble.mean = "None";
  trouble.limit = 2;
  TEST_NAMED(trouble, "iteration limit of 2");
  trouble.K0 = shiftedLaplacian(0, true);
  trouble.K0(0, 1) = -0.5;  // nonsymmetric, and the constants still are its null space
  trouble.K0(0, 0) = 0.5;
  trouble.variation = 0;
  trouble.limit = 5000;
  TEST_NAMED(trouble, "stagnated");
}

}  // namespace
}  // namespace HiSchur::Testing
