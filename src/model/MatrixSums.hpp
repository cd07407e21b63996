#pragma once

#include <functional>
#include <memory>

#include "HiSchur_GalerkinOperator.hpp"
#include "chaos/IndexList.hpp"
#include "model/ArraySums.hpp"
#include "model/SharedPattern.hpp"

namespace HiSchur {

/// ArraySums for matrices, on the union of their patterns. All calls are collective.
class MatrixSums {
 public:
  /// Sets `count` sums to zero. They stay the same objects for as long as the pattern does.
  void start(int count);
  void add(const CrsMatrix& K, const std::vector<double>& weights);
  /// Adds `factor` times the first matrix to sum 0.
  void finish(double factor) { sums_.finish(0, factor); }

  /// After finish(): the values of `K` on the pattern of the sums, which may grow for it.
  std::vector<double> valuesOf(const CrsMatrix& K);
  /// After finish(): frees all other sums.
  void keep(const std::vector<int>& chosen);

  GalerkinOperator::Matrices matrices() const { return {matrices_.begin(), matrices_.end()}; }
  const std::vector<double*>& values() const { return values_; }
  std::size_t entries() const { return pattern_->entries(); }

 private:
  void read(const CrsMatrix& K, const std::function<double*()>& where);
  void widen(const CrsMatrix& K);

  std::unique_ptr<SharedPattern> pattern_;
  std::vector<Teuchos::RCP<CrsMatrix>> matrices_;
  std::vector<double*> values_;
  ArraySums sums_;
};

/// The operator for these terms. It uses the faster way to build the tensor if they are in total
/// order.
Teuchos::RCP<const GalerkinOperator> operatorOf(const Teuchos::RCP<const Basis>& basis,
                                                const GalerkinOperator::Matrices& matrices,
                                                const MultiIndices& terms);

}  // namespace HiSchur
