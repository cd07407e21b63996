#include <cmath>

#include "HiSchur_CoupledMultigrid.hpp"
#include "core/Compatibility.hpp"
#include "operator/GalerkinSystem.hpp"
#include "preconditioner/BuiltPlan.hpp"
#include "preconditioner/NodalSmoother.hpp"
#include "support/Checks.hpp"
#include "support/Conditional.hpp"

namespace HiSchur::Testing {
namespace {

BuiltPlan builtFor(const Case& system, const Teuchos::ParameterList& list) {
  const SharedSnapshot snapshot = GalerkinSystem::of(*system.op()).compute();
  return {readPreconditionerSettings(list), {}, {}, snapshot, MeanSolvers(snapshot),
          std::make_shared<WorkCount>()};
}

/// I (x) P for the first prolongator of a part.
Dense denseProlongator(const Case& system, const BuiltPlan& built, const PartPlan& part) {
  MeanSolvers meanSolvers = built.meanSolvers();
  const auto P = meanSolvers.inverse(built.plan().meanSolvers[part.meanSolver].settings)
                     .prolongators()
                     .value_or(MeanPackage::Prolongators())
                     .at(0);
  const Map& coarse = *P->getDomainMap();
  const int columns = static_cast<int>(coarse.getGlobalNumElements());
  MultiVector unit(P->getDomainMap(), columns);
  for (int r = 0; r < localSize(coarse); ++r)
    unit.replaceLocalValue(r, coarse.getGlobalElement(r), 1);
  MultiVector image(P->getRangeMap(), columns);
  P->apply(unit, image);
  Dense all(system.size(), columns * system.blocks());
  const Dense spatial = system.gatherSpatial(image);
  for (int j = 0; j < system.blocks(); ++j)
    Dense(Teuchos::View, all, system.rows(), columns, j * system.rows(), j * columns)
        .assign(spatial);
  return all;
}

/// The inverse of the entries of A that join a spatial row to itself.
Dense nodalInverse(const Case& system) {
  Dense B(system.size(), system.size());
  for (int r = 0; r < system.rows(); ++r) {
    Indices node;
    for (int j = 0; j < system.blocks(); ++j) node.push_back(j * system.rows() + r);
    setBlock(B, node, node, inverse(block(system.A(), node, node)));
  }
  return B;
}

UNIT_TEST_IF(haveMueLu(), CoupledMultigrid, TwoGridsEqualTheDenseCycle) {
  for (const Layout layout : {Layout::Contiguous, Layout::FirstRankEmpty}) {
    const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General,
                       layout == Layout::Contiguous, Pattern::Laplacian, layout, 70});
    const BuiltPlan built = builtFor(
        system, Teuchos::ParameterList().set("Preconditioner Method", "Coupled Multigrid"));
    const PartPlan& part = built.plan().parts.at(0);
    TEST_ASSERT(part.grids == 2 && part.smoothingDegree == 2 && part.coarsestDegree == 0);
    const SharedSnapshot& snapshot = built.snapshot();
    const double top =
        NodalSmoother(snapshot,
                      {snapshot, snapshot->space().wholeProduct(), std::make_shared<WorkCount>()},
                      part, 2, false)
            .top();
    // On a line, the largest eigenvalue of block Jacobi is just below two.
    TEST_ASSERT(top > 2 && top < 2.3);

    const Dense& A = system.A();
    const Dense B = nodalInverse(system);
    const Dense P = denseProlongator(system, built, part);
    const Dense coarse = transposed(P) * (A * P);
    const Dense b = randomDense(system.size(), 2, 5);
    const auto cycle = [&](const auto& op) {
      Dense x(b.numRows(), b.numCols());
      const auto smooth = [&] {
        // The roots of Chebyshev's polynomial of degree two on [top / 6, top].
        for (const double sign : {1, -1})
          x = x + 12 / (top * (7 + sign * 5 * std::sqrt(0.5))) * (B * (b - op(A) * x));
      };
      smooth();
      x = x + P * solved(op(coarse), transposed(P) * (b - op(A) * x));
      smooth();
      return x;
    };
    CoupledMultigrid M(system.op());
    M.compute();
    TEST_COMPARE(relativeError(system.applied(M, b), cycle([](const Dense& a) { return a; })), <=,
                 1e-10);
    TEST_COMPARE(relativeError(system.applied(M, b, Teuchos::TRANS), cycle(transposed)), <=, 1e-10);
  }
}

UNIT_TEST_IF(haveMueLu(), CoupledMultigrid, ASmallSystemIsSolvedDirectly) {
  const Case system({isotropic(Family::Jacobi, 2, 2), Coefficient::General, false,
                     Pattern::Differing, Layout::Scattered});
  CoupledMultigrid M(system.op());
  M.compute();
  checkApplyContract(system, M, inverse(system.A()), out, success);
}

UNIT_TEST_IF(haveMueLu(), CoupledMultigrid, ThePostCorrectionGoesOnFromThePreCorrection) {
  // A level of two blocks is coupled, and one of a single block is not.
  for (const int variables : {1, 2}) {
    const Case system({isotropic(Family::Hermite, variables, 1), Coefficient::General, true,
                       Pattern::Laplacian, Layout::Contiguous, 410 / variables});
    Teuchos::ParameterList list;
    list.set("Level Solve", "Coupled Multigrid")
        .sublist("Bottom Solve")
        .set("Level Solve", "Direct");
    const BuiltPlan built = builtFor(system, list);
    const int part = built.plan().stages.at(1).solve;
    TEST_EQUALITY(built.plan().parts[part].uncoupled, (variables == 1));
    const Indices low = system.levels()[0];
    const auto levelSolve = [&](const Dense& r) {
      const auto u = system.scatter(r);
      const Blocks level = Blocks{writeColumn(*u, 0), std::size_t(system.blocks())}.from(1);
      built.part(part)->apply(level, level, Mode::Plain);
      Dense result = system.gather(*u);
      setBlock(result, low, {0}, Dense(system.rows(), 1));
      return result;
    };
    // Each of the three steps corrects the residual that the one before it leaves.
    const Dense& A = system.A();
    const Dense r = randomDense(system.size(), 1, 6);
    Dense u = levelSolve(r);
    setBlock(u, low, {0}, solved(block(A, low, low), block(r - A * u, low, {0})));
    u = u + levelSolve(r - A * u);
    const auto M = createPreconditioner(system.op(), list);
    M->compute();
    TEST_COMPARE(relativeError(system.applied(*M, r), u), <=, 1e-9);
  }
}

/// y^T M x over x^T M^T y.
double adjointRatio(const Case& system, const Operator& M) {
  const Dense x = randomDense(system.size(), 1, 7);
  const Dense y = randomDense(system.size(), 1, 8);
  return (transposed(y) * system.applied(M, x))(0, 0) /
         (transposed(x) * system.applied(M, y, Teuchos::TRANS))(0, 0);
}

UNIT_TEST_IF(haveMueLu(), CoupledMultigrid, ItsLevelSolvesTransposeWithEveryInstructionSet) {
  for (const bool symmetric : {true, false}) {
    const Case system({isotropic(Family::Legendre, 2, 2), Coefficient::Linear, symmetric,
                       Pattern::Laplacian, Layout::Contiguous, 140});
    forEachInstructionSet(out, [&] {
      for (const char* sublist : {"", "Pre-correction"}) {
        auto list = Teuchos::ParameterList().set("Mean Preconditioner Type", "Amesos2");
        (*sublist == 0 ? list : list.sublist(sublist)).set("Level Solve", "Coupled Multigrid");
        const auto M = createPreconditioner(system.op(), list);
        M->compute();
        TEST_FLOATING_EQUALITY(adjointRatio(system, *M), 1.0, 1e-9);
      }
    });
  }
}

UNIT_TEST_IF(haveMueLu(), CoupledMultigrid, AnIndefiniteNodalMatrixGetsAWarning) {
  const Case system({isotropic(Family::Hermite, 1, 2), Coefficient::General, true,
                     Pattern::Laplacian, Layout::Contiguous, 140});
  std::vector<Dense> K = system.K();
  K[1](30, 30) = 0.7 * K[0](30, 30);
  GalerkinOperator::Matrices matrices;
  for (const Dense& term : K) matrices.push_back(system.spatialMatrix(term));
  CoupledMultigrid M(Teuchos::rcp(new GalerkinOperator(system.basis(), matrices)));
  M.compute();
  TEST_ASSERT(M.getWarnings().size() == 1 &&
              M.getWarnings()[0].find("smooths 1 ") != std::string::npos);
  TEST_FLOATING_EQUALITY(adjointRatio(system, M), 1.0, 1e-9);
}

}  // namespace
}  // namespace HiSchur::Testing
