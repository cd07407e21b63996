#pragma once

#include "HiSchur_Model.hpp"
#include "chaos/Quadrature.hpp"
#include "model/MatrixSums.hpp"

namespace HiSchur {

/// K(xi) and f(xi) in some polynomials, summed from assembled systems as in ArraySums. Sizes and
/// errors are measured against the diagonal of K_0, so units do not matter. All calls are
/// collective.
class Expansion {
 public:
  /// The first of `terms` is the constant.
  Expansion(Polynomials terms, const Teuchos::RCP<const Map>& rows);

  const Polynomials& terms() const { return terms_; }

  void add(const LinearSystem& system, const std::vector<double>& weights);

  /// Ends the sums, with `factor` times the first system in the constant term. Drops the terms that
  /// are rounding errors, or below `tolerance` times the largest random one.
  void finish(double factor, double tolerance);

  /// The size of that largest one, over the mean.
  double fluctuation() const { return fluctuation_; }

  /// The largest relative difference between `system` and the sum of values[i] times term i.
  double misfit(const LinearSystem& system, const std::vector<double>& values);

  /// Fills in all but the figures and the warnings.
  GalerkinModel model(const Teuchos::RCP<const Basis>& basis) const;

 private:
  struct Scales {
    /// The K_0 that they are of. A pattern that grows replaces it.
    Teuchos::RCP<const CrsMatrix> mean;
    /// Of each entry: the inverse of what counts as large there.
    std::vector<double> entries;
    /// Of each row of the load, likewise but for a common factor.
    std::vector<double> rows;
    /// Where each row starts, and its diagonal entry if that holds the unknown as a Dirichlet row
    /// or a penalty does; else -1.
    std::vector<std::size_t> start;
    std::vector<std::ptrdiff_t> constraints;
  };

  /// After the sums have ended.
  const Scales& scales();
  std::vector<int> termsAbove(std::vector<double> sizes, double tolerance);

  Polynomials terms_;
  MatrixSums matrices_;
  MultiVector loads_;
  ArraySums loadSums_;
  Scales scales_;
  /// The terms that are kept.
  std::vector<int> ofMatrix_;
  std::vector<int> ofLoad_;
  double fluctuation_ = 0;
};

}  // namespace HiSchur
