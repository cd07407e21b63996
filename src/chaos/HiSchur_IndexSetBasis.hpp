#pragma once

/// \file
/// A basis with any set of polynomials.

#include <Stokhos_ProductBasis.hpp>
#include <map>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// A Stokhos product basis with any set of polynomials, downward closed or not. No call
/// communicates.
class IndexSetBasis : public Stokhos::ProductBasis<int, double> {
 public:
  /// The orthogonal polynomials of each variable.
  using Families = Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>>;

  /// Builds the basis from a list of multi-indices.
  /// \param families The family of each variable. Their orders do not matter.
  /// \param indices Polynomial j has the degree `indices[j][d]` in variable d. Stokhos' own classes
  ///   expect the constant to come first.
  /// \throws Error unless the multi-indices are distinct, and one of them is the constant.
  IndexSetBasis(const Families& families, const MultiIndices& indices);

  /// The largest total degree.
  int order() const override { return order_; }
  /// The number of variables.
  int dimension() const override { return families_.length(); }
  /// The number of polynomials.
  int size() const override { return norms_.length(); }
  /// E[psi_j^2] for all polynomials.
  const Teuchos::Array<double>& norm_squared() const override { return norms_; }
  /// E[psi_j^2] for polynomial `j`.
  const double& norm_squared(int j) const override { return norms_[j]; }

  /// The tensor for a coefficient whose terms are the polynomials of this basis.
  Teuchos::RCP<TripleProduct> computeTripleProductTensor() const override;

  /// The tensor for the constant and one term for each variable, whether or not the basis has
  /// those.
  Teuchos::RCP<TripleProduct> computeLinearTripleProductTensor() const override;

  /// The value of polynomial `j` at xi = 0.
  double evaluateZero(int j) const override;

  /// Evaluates all polynomials.
  /// \param point One value for each variable.
  /// \param values It gets one value for each polynomial.
  void evaluateBases(const Teuchos::ArrayView<const double>& point,
                     Teuchos::Array<double>& values) const override;
  /// Writes a description of the basis to `out`.
  void print(std::ostream& out) const override;
  /// The name "Index set basis".
  const std::string& getName() const override { return name_; }

  /// The multi-index of polynomial `j`.
  const Stokhos::MultiIndex<int>& term(int j) const override { return terms_[j]; }

  /// The number of a polynomial in this basis.
  /// \param term Its multi-index.
  /// \throws Error if the basis lacks it.
  int index(const Stokhos::MultiIndex<int>& term) const override;
  /// The family of each variable.
  Families getCoordinateBases() const override { return families_; }
  /// The highest degree in each variable.
  Stokhos::MultiIndex<int> getMaxOrders() const override;

 private:
  Families families_;
  std::vector<Stokhos::MultiIndex<int>> terms_;
  std::map<std::vector<int>, int> numbers_;
  Teuchos::Array<double> norms_;
  int order_ = 0;
  std::string name_ = "Index set basis";
};

}  // namespace HiSchur
