// The plan for a random part that answers only its narrow interface.

#include <Teuchos_UnitTestHarness.hpp>

#include "operator/GalerkinSystem.hpp"
#include "preconditioner/BuiltPlan.hpp"
#include "support/Checks.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {
namespace {

class WithoutEntries : public RandomPart {
 public:
  explicit WithoutEntries(const RandomPart& inner) : inner_(inner) {}

  double multiply(const BlockProduct& P, const ProductCall<double>& call) const override {
    return inner_.multiply(P, call);
  }
  double multiply(const BlockProduct& P, const ProductCall<float>& call) const override {
    return inner_.multiply(P, call);
  }
  void addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                     double* y) const override {
    inner_.addMagnitudes(C, x, y);
  }
  void diagonals(const std::vector<int>& terms, int tile, double* values) const override {
    inner_.diagonals(terms, tile, values);
  }
  bool sumsToZero(int row) const override { return inner_.sumsToZero(row); }
  const TermMeasures& measures() const override { return inner_.measures(); }
  const Kernels& kernels() const override { return inner_.kernels(); }

 private:
  const RandomPart& inner_;
};

TEUCHOS_UNIT_TEST(Entries, AMethodEitherDoesWithoutThemOrIsRefusedByName) {
  const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General});
  const SharedSnapshot full = GalerkinSystem::of(*system.op()).compute();
  const auto bare = std::make_shared<Snapshot>(
      std::shared_ptr<const Space>(full, &full->space()), full->entries("The test").structure(),
      std::make_shared<WithoutEntries>(full->randomPart()));
  const auto applied = [&](const SharedSnapshot& snapshot, const char* method, const char* levels) {
    const auto list =
        Teuchos::ParameterList().set("Preconditioner Method", method).set("Level Solve", levels);
    const BuiltPlan built(readPreconditionerSettings(list), {}, {}, snapshot, MeanSolvers(snapshot),
                          std::make_shared<WorkCount>());
    const auto r = system.scatter(randomDense(system.size(), 1, 1));
    const auto u = system.op()->createVector();
    const std::size_t stride = system.blocks();
    built.method().apply({readColumn(*r, 0), stride}, {writeColumn(*u, 0), stride}, Mode::Plain);
    return system.gather(*u);
  };
  for (const char* method : {"Auto", "Hierarchical Schur", "Hierarchical Gauss-Seidel",
                             "Mean-based", "Scaled Mean", "Block Jacobi"}) {
    for (const char* levels : {"Auto", "Mean", "Scaled Mean", "Krylov"})
      TEST_DENSE_EQUAL(applied(bare, method, levels), applied(full, method, levels));
  }
  TEST_DENSE_EQUAL(applied(bare, "Block Gauss-Seidel", "Auto"),
                   applied(full, "Block Gauss-Seidel", "Scaled Mean"));
  TEST_REFUSED(applied(bare, "Kronecker Product", "Auto"), "Kronecker Product needs the entries");
  TEST_REFUSED(applied(bare, "Hierarchical Schur", "Direct"), "or choose Scaled Mean");
  if (haveMueLu())
    TEST_REFUSED(applied(bare, "Coupled Multigrid", "Auto"), "Coupled Multigrid needs the entries");
}

}  // namespace
}  // namespace HiSchur::Testing
