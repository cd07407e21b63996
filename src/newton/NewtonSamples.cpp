#include "newton/NewtonSamples.hpp"

#include <Stokhos_LegendreBasis.hpp>
#include <cmath>

#include "HiSchur_TripleProduct.hpp"
#include "core/HostData.hpp"
#include "statistics/Measure.hpp"

namespace HiSchur {
namespace {

/// The operator I (x) K_0 on `count` blocks. Its polynomials have no meaning.
Teuchos::RCP<const GalerkinOperator> meanOnBlocks(const Teuchos::RCP<const CrsMatrix>& K0,
                                                  int count) {
  const Families families(count - 1,
                          Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(1, true)));
  const auto basis = Teuchos::rcp(new IndexSetBasis(families, coefficientTerms(count - 1, 1)));
  return Teuchos::rcp(new GalerkinOperator(basis, {K0}, coefficientTerms(count - 1, 0)));
}

}  // namespace

std::optional<ErrorSamples> sampleErrors(const NonlinearProblem& problem, NewtonSystem& system,
                                         const double* u) {
  constexpr int count = 64;
  constexpr double tolerance = 1e-2;
  MultiVector F(problem.rows, count);
  MultiVector scales(problem.rows, count);
  ErrorSamples samples = {count, {}, {}};
  {
    MultiVector values(problem.rows, count);
    if (!system.projection().sample(u, randomPoints(problem.families, count), F, scales, values))
      return std::nullopt;
    samples.values = entriesOf(values);
  }
  Vector diagonal(problem.rows);
  system.meanMatrix()->getLocalDiagCopy(diagonal);
  const double* mean = readColumn(diagonal, 0);
  for (int s = 0; s < count; ++s) {
    double* scale = writeColumn(scales, s);
    for (std::size_t r = 0; r < F.getLocalLength(); ++r) {
      const double ratio = mean[r] / scale[r];
      scale[r] = std::isfinite(ratio) && ratio > 0 ? std::sqrt(ratio) : 1;
    }
  }
  const auto rescale = [&](MultiVector& X) {
    for (int s = 0; s < count; ++s) {
      double* x = writeColumn(X, s);
      std::transform(x, x + X.getLocalLength(), readColumn(scales, s), x, std::multiplies<>());
    }
  };
  rescale(F);

  const SolverCore& like = system.solver();
  const auto A = meanOnBlocks(system.meanMatrix(), count);
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(F, *b);
  const auto solver = like.successor(
      A, tolerance,
      like.preconditioner().built() ? std::optional(like.preconditioner().legacy()) : std::nullopt);
  if (const SolveResult solved = solver->solve(*b, *x, tolerance); !solved.converged)
    fail("The error could not be checked at random points. ", solved.failure);
  const auto errors = A->toCoefficients(*x);
  rescale(*errors);
  samples.errors = entriesOf(*errors);
  return samples;
}

}  // namespace HiSchur
