#include "operator/GalerkinSystem.hpp"
#include "operator/Grids.hpp"
#include "preconditioner/Factory.hpp"
#include "preconditioner/NodalFactors.hpp"
#include "preconditioner/UncoupledSmoother.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

/// The result of work(x, y) on the blocks of `x`.
template <class Work>
Dense throughBlocks(const Case& system, const Dense& x, const Work& work) {
  const auto from = system.scatter(x);
  const auto to = system.op()->createVector();
  const std::size_t stride = system.blocks();
  work(ConstBlocks{readColumn(*from, 0), stride}, Blocks{writeColumn(*to, 0), stride});
  return system.gather(*to);
}

TEUCHOS_UNIT_TEST(Grids, ACoarseGridHoldsTheGalerkinProjectionOfEveryTerm) {
  for (const Layout layout : {Layout::Contiguous, Layout::Scattered, Layout::LastRankOnly}) {
    const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General, false,
                       Pattern::Differing, layout, 21});
    // Any sparse matrix will do, such as this square one.
    const Dense& spatial = system.K()[1];
    Dense P(system.size(), system.size());
    addKronecker(identity(system.blocks()), spatial, P);
    const Dense x = randomDense(system.size(), 1, 2);
    forEachInstructionSet(out, [&] {
      const SharedSnapshot fine = GalerkinSystem::of(*system.op()).compute();
      const Grid grid =
          coarsen(*fine, *system.spatialMatrix(spatial), {}, fine->coupling().terms());
      const Kernels& kernels = fine->kernels();
      TEST_DENSE_EQUAL(throughBlocks(system, x,
                                     [&](ConstBlocks from, Blocks to) {
                                       grid.prolongation->apply(from, from, to, system.blocks(),
                                                                kernels);
                                     }),
                       x + P * x);
      TEST_DENSE_EQUAL(throughBlocks(system, x,
                                     [&](ConstBlocks from, Blocks to) {
                                       grid.restriction->apply(from, {}, to, system.blocks(),
                                                               kernels);
                                     }),
                       transposed(P) * x);
      // A coarse row that nothing reaches is one of the identity, so its entry is left out.
      const Dense reached = transposed(P) * x;
      TEST_DENSE_EQUAL(throughBlocks(system, reached,
                                     [&](ConstBlocks from, Blocks to) {
                                       grid.snapshot->multiply(fine->space().wholeProduct(),
                                                               Mode::Plain, 1, from, 0, {}, to);
                                     }),
                       transposed(P) * (system.A() * (P * reached)));
    });
  }
}

TEUCHOS_UNIT_TEST(Grids, TheCoarsestSolveCopesWithASingularMatrix) {
  const Case system(
      {isotropic(Family::Hermite, 2, 2), Coefficient::General, true, Pattern::Laplacian});
  GalerkinOperator::Matrices matrices;
  Dense A(system.size(), system.size());
  for (std::size_t i = 0; i < system.K().size(); ++i) {
    Dense K = system.K()[i];
    const int last = system.rows() - 1;
    K(0, 0) = -K(0, 1);
    K(last, last) = -K(last, last - 1);
    matrices.push_back(system.spatialMatrix(K));
    addKronecker(system.G()[i], K, A);
  }
  const GalerkinOperator neumann(system.basis(), matrices);
  const auto solver =
      makeCoarsestSolve(*GalerkinSystem::of(neumann).compute(), {0, system.blocks()});
  const Dense b = A * randomDense(system.size(), 1, 3);
  const Dense x =
      throughBlocks(system, b, [&](ConstBlocks r, Blocks u) { solver->apply(r, u, Mode::Plain); });
  TEST_COMPARE(relativeResidual(A, x, b), <=, 1e-6);
}

TEUCHOS_UNIT_TEST(Grids, FactorsThatAreReadAnewEqualThoseThatAreKept) {
  const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General, true,
                     Pattern::Differing, Layout::Scattered, 21});
  const SharedSnapshot snapshot = GalerkinSystem::of(*system.op()).compute();
  const auto solvedWith = [&](bool rereads) {
    PartPlan part = {{0, system.blocks()}};
    part.rereadsFactors = rereads;
    return throughBlocks(system, randomDense(system.size(), 1, 4), [&](ConstBlocks x, Blocks y) {
      NodalFactors(snapshot, part, false).solve({snapshot->rows(), false, nullptr, x, y});
    });
  };
  TEST_DENSE_EQUAL(solvedWith(true), solvedWith(false));
}

TEUCHOS_UNIT_TEST(Grids, TheUncoupledSmootherIsSymmetricGaussSeidel) {
  const Case system({isotropic(Family::Hermite, 2, 3), Coefficient::Constant, true, Pattern::Shared,
                     Layout::LastRankOnly});
  Dense lower = system.A();
  for (int c = 0; c < system.size(); ++c) std::fill_n(lower[c], c, 0.0);
  const Dense rhs = randomDense(system.size(), 1, 5);
  Dense expected = solved(lower, rhs);
  for (const Dense& triangle : {transposed(lower), lower, transposed(lower)})
    expected = expected + solved(triangle, rhs - system.A() * expected);
  forEachInstructionSet(out, [&] {
    const SharedSnapshot snapshot = GalerkinSystem::of(*system.op()).compute();
    const Range all = {0, system.blocks()};
    UncoupledSmoother smoother(snapshot, all, 2, UncoupledSmoother::kernelsFor(*snapshot, all),
                               std::make_shared<WorkCount>());
    const int lanes = snapshot->kernels().lanes;
    const std::size_t padded = std::size_t((all.size() + lanes - 1) / lanes) * lanes;
    std::vector<double> b(padded * system.rows(), 0.0);
    std::vector<double> x = b;
    TEST_DENSE_EQUAL(
        throughBlocks(
            system, rhs,
            [&](ConstBlocks from, Blocks to) {
              copyBlocks(from, {b.data(), padded}, snapshot->rows(), all.size());
              smoother.start({b.data(), padded}, {x.data(), padded}, true, {}, Mode::Plain);
              smoother.finish({b.data(), padded}, {x.data(), padded}, {}, to, Mode::Plain);
            }),
        expected);
  });
}

}  // namespace
}  // namespace HiSchur::Testing
