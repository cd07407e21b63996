#pragma once

#include <Stokhos_ProductBasis.hpp>
#include <map>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// A Stokhos product basis with any set of polynomials, downward closed or not.
class IndexSetBasis : public Stokhos::ProductBasis<int, double> {
 public:
  using Families = Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>>;

  /// Polynomial j has the degree `indices[j][d]` in variable d, whose family is `families[d]`. The
  /// orders of the families do not matter. Throws an Error unless the multi-indices are distinct
  /// and one of them is the constant. Stokhos' own classes expect that one first.
  IndexSetBasis(const Families& families, const MultiIndices& indices);

  /// The largest total degree.
  int order() const override { return order_; }
  int dimension() const override { return families_.length(); }
  int size() const override { return norms_.length(); }
  const Teuchos::Array<double>& norm_squared() const override { return norms_; }
  const double& norm_squared(int j) const override { return norms_[j]; }

  /// For a coefficient whose terms are the polynomials of this basis.
  Teuchos::RCP<TripleProduct> computeTripleProductTensor() const override;
  /// For the constant and one term for each variable, whether or not the basis has those.
  Teuchos::RCP<TripleProduct> computeLinearTripleProductTensor() const override;

  double evaluateZero(int j) const override;
  void evaluateBases(const Teuchos::ArrayView<const double>& point,
                     Teuchos::Array<double>& values) const override;
  void print(std::ostream& out) const override;
  const std::string& getName() const override { return name_; }

  const Stokhos::MultiIndex<int>& term(int j) const override { return terms_[j]; }
  /// Throws an Error if the basis lacks `term`.
  int index(const Stokhos::MultiIndex<int>& term) const override;
  Families getCoordinateBases() const override { return families_; }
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
