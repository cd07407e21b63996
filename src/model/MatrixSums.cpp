#include "model/MatrixSums.hpp"

#include "HiSchur_TripleProduct.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"

namespace HiSchur {

void MatrixSums::start(int count) {
  if (count != static_cast<int>(matrices_.size())) {
    pattern_.reset();
    matrices_.assign(count, Teuchos::null);
    values_.assign(count, nullptr);
  }
  sums_.start(values_, pattern_ ? entries() : 0);
}

void MatrixSums::widen(const CrsMatrix& K) {
  sums_.flush();
  auto wider = std::make_unique<SharedPattern>(K, pattern_.get());
  std::vector<std::size_t> places;
  if (pattern_) wider->locate(*pattern_->graph(), places);
  for (std::size_t i = 0; i < matrices_.size(); ++i) {
    const auto matrix = Teuchos::rcp(new CrsMatrix(wider->graph()));
    matrix->fillComplete(K.getDomainMap(), K.getRangeMap());
    double* values = matrix->getLocalMatrixHost().values.data();
    for (std::size_t e = 0; e < places.size(); ++e) values[places[e]] = values_[i][e];
    matrices_[i] = matrix;
    values_[i] = values;
  }
  pattern_ = std::move(wider);
  sums_.move(values_, entries(), places);
}

void MatrixSums::read(const CrsMatrix& K, const std::function<double*()>& where) {
  if (onAllRanks(*K.getComm(), pattern_ && pattern_->read(K, where()))) return;
  widen(K);
  pattern_->read(K, where());
}

void MatrixSums::add(const CrsMatrix& K, const std::vector<double>& weights) {
  read(K, [&] { return sums_.slot(); });
  sums_.add(weights);
}

std::vector<double> MatrixSums::valuesOf(const CrsMatrix& K) {
  std::vector<double> values;
  read(K, [&] {
    values.resize(entries());
    return values.data();
  });
  return values;
}

void MatrixSums::keep(const std::vector<int>& chosen) {
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    matrices_[k] = matrices_[chosen[k]];
    values_[k] = values_[chosen[k]];
  }
  matrices_.resize(chosen.size());
  values_.resize(chosen.size());
}

Teuchos::RCP<const GalerkinOperator> operatorOf(const Teuchos::RCP<const Basis>& basis,
                                                const GalerkinOperator::Matrices& matrices,
                                                const MultiIndices& terms) {
  const std::optional<int> degree = degreeOfSize(basis->dimension(), terms.size());
  if (degree && terms == coefficientTerms(basis->dimension(), *degree))
    return Teuchos::rcp(new GalerkinOperator(basis, matrices));
  return Teuchos::rcp(new GalerkinOperator(basis, matrices, terms));
}

}  // namespace HiSchur
