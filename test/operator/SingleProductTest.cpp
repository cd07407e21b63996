#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "operator/GalerkinSystem.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

/// Rounds x to single precision, and sets y = A x in that precision. Returns x . y.
double multiplyInSingle(const GalerkinOperator& A, MultiVector& x, MultiVector& y) {
  const std::size_t n = x.getLocalLength();
  const std::vector<float> in(readColumn(x, 0), readColumn(x, 0) + n);
  std::vector<float> product(n, NAN);
  const double dot =
      SnapshotOperator(GalerkinSystem::of(A).compute()).applySingle(in.data(), product.data());
  std::copy(in.begin(), in.end(), writeColumn(x, 0));
  std::copy(product.begin(), product.end(), writeColumn(y, 0));
  return sumOverRanks(*x.getMap()->getComm(), dot);
}

TEUCHOS_UNIT_TEST(SingleProduct, EqualsTheAssembledMatrixInEveryShapeAndInstructionSet) {
  for (const CaseSpec& spec : shapeCases()) {
    out << spec << '\n';
    const Case system(spec);
    const auto x = system.scatter(randomDense(system.size(), 1, 3));
    const auto y = system.op()->createVector();
    forEachInstructionSet(out, [&] {
      const double dot = multiplyInSingle(*system.op(), *x, *y);
      const Dense expected = system.A() * system.gather(*x);
      TEST_COMPARE(relativeError(system.gather(*y), expected), <, 2e-6);
      TEST_FLOATING_EQUALITY(dot, (transposed(system.gather(*x)) * expected)(0, 0), 1e-5);
    });
  }
}

// Summed as they stand, the terms of a row would leave an error of 1e-4 of this load.
TEUCHOS_UNIT_TEST(SingleProduct, KeepsItsDigitsWhereASmoothVectorMakesTheTermsCancel) {
  const ModelProblem model({{"Problem/Elements per Side", "128"}, {"Basis/Order", "1"}});
  TEST_ASSERT(model.solve().converged);
  const auto y = model.A->createVector();
  multiplyInSingle(*model.A, *model.x, *y);
  model.A->apply(*model.x, *y, Teuchos::NO_TRANS, -1, 1);
  TEST_COMPARE(y->getVector(0)->norm2() / model.b->getVector(0)->norm2(), <, 1e-5);
}

}  // namespace
}  // namespace HiSchur::Testing
