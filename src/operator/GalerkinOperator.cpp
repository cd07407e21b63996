#include <algorithm>

#include "HiSchur_GalerkinOperator.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "operator/Assembly.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {
namespace {

void requireStochasticColumn(const MultiVector& X, const Map& map, int column) {
  requireMapOnEachRank(X, map, "The stochastic vector", "getDomainMap(), or with createVector()");
  requireSame(*map.getComm(), column, "columns of the stochastic vector");
  collectively(*map.getComm(), [&] {
    if (column >= 0 && static_cast<std::size_t>(column) < X.getNumVectors()) return;
    fail("The stochastic vector has no column ", column, ". Give one from 0 to ",
         X.getNumVectors() - 1, ".");
  });
}

/// Calls visit(application's row, polynomial, place in a stochastic vector), a few rows at a time
/// so that both layouts stay in cache.
template <class Visit>
void forCoefficients(const Space& space, int polynomials, const Visit& visit) {
  constexpr int rowsAtOnce = 64;
  const Levels& levels = space.levels();
  const std::vector<int>& rowOf = space.order().rowOf();
  for (int first = 0; first < space.rows(); first += rowsAtOnce) {
    for (int b = 0; b < polynomials; ++b) {
      for (int r = first; r < std::min(first + rowsAtOnce, space.rows()); ++r) {
        visit(r, levels.polynomial(b), static_cast<std::size_t>(rowOf[r]) * levels.blocks() + b);
      }
    }
  }
}

}  // namespace

GalerkinOperator::GalerkinOperator(const Teuchos::RCP<const Basis>& basis,
                                   const Teuchos::RCP<const TripleProduct>& tensor,
                                   const Matrices& matrices)
    : system_(std::make_shared<GalerkinSystem>(basis, tensor.get(), matrices)) {}

GalerkinOperator::GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices)
    : GalerkinOperator(basis, Teuchos::null, matrices) {}

GalerkinOperator::GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices,
                                   const MultiIndices& terms)
    : system_(std::make_shared<GalerkinSystem>(basis, nullptr, matrices, &terms)) {}

void GalerkinOperator::compute() const { system_->compute(); }

void GalerkinOperator::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                             double alpha, double beta) const {
  system_->latestOperator().apply(X, Y, mode, alpha, beta);
}

Teuchos::RCP<const Map> GalerkinOperator::getDomainMap() const { return system_->space().map(); }

Teuchos::RCP<const Map> GalerkinOperator::getSpatialMap() const {
  return system_->space().order().applicationMap();
}

Teuchos::RCP<const Basis> GalerkinOperator::getBasis() const { return system_->basis(); }

bool GalerkinOperator::isSymmetric() const { return system_->isSymmetric(); }

Teuchos::RCP<MultiVector> GalerkinOperator::createVector(int columns) const {
  if (columns < 1) fail("A vector cannot have ", columns, " columns. Ask for at least one.");
  auto X = allocateVector(system_->space().map(), columns);
  X->putScalar(0);
  return X;
}

void GalerkinOperator::fromCoefficients(const MultiVector& coefficients, MultiVector& stochastic,
                                        int column) const {
  requireMapOnEachRank(coefficients, *getSpatialMap(), "The MultiVector of coefficients",
                       "the row map of the K_i");
  requireStochasticColumn(stochastic, *system_->space().map(), column);
  const int blocks = system_->space().levels().blocks();
  const int given = static_cast<int>(coefficients.getNumVectors());
  requireSame(system_->space().comm(), given, "numbers of columns of coefficients");
  if (given != 1 && given != blocks) {
    fail("The MultiVector of coefficients has ", given,
         " columns. Give 1 for a deterministic load, or ", blocks, ", one for each polynomial.");
  }
  double* to = writeColumn(stochastic, column);
  std::vector<const double*> from(blocks);
  for (int j = 0; j < blocks; ++j) from[j] = readColumn(coefficients, given == 1 ? 0 : j);
  double factor = 1;
  if (given < blocks) {
    std::fill_n(to, stochastic.getLocalLength(), 0.0);
    const int constant = system_->space().levels().polynomial(0);
    factor = getBasis()->norm_squared(constant) / getBasis()->evaluateZero(constant);  // E[psi_0]
  }
  forCoefficients(system_->space(), given,
                  [&](int r, int j, std::size_t at) { to[at] = factor * from[j][r]; });
}

Teuchos::RCP<MultiVector> GalerkinOperator::toCoefficients(const MultiVector& stochastic,
                                                           int column) const {
  requireStochasticColumn(stochastic, *system_->space().map(), column);
  const int blocks = system_->space().levels().blocks();
  auto coefficients = allocateVector(getSpatialMap(), blocks);
  const double* from = readColumn(stochastic, column);
  std::vector<double*> to(blocks);
  for (int j = 0; j < blocks; ++j) to[j] = writeColumn(*coefficients, j);
  forCoefficients(system_->space(), blocks,
                  [&](int r, int j, std::size_t at) { to[j][r] = from[at]; });
  return coefficients;
}

Teuchos::RCP<CrsMatrix> GalerkinOperator::assemble() const {
  const Range all = system_->space().allBlocks();
  const SharedSnapshot snapshot = system_->expanded("assemble()");
  return HiSchur::assemble(snapshot->entries("assemble()"), snapshot->coupling().entries(all, all),
                           all, system_->space().map());
}

std::string GalerkinOperator::description() const {
  return concat("HiSchur::GalerkinOperator{rows: ", getSpatialMap()->getGlobalNumElements(),
                ", blocks: ", system_->space().levels().blocks(),
                ", levels: ", system_->space().levels().count(),
                ", terms: ", system_->space().coupling().terms(), "}");
}

}  // namespace HiSchur
