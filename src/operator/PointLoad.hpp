#pragma once

#include <memory>

#include "chaos/OtherVariables.hpp"
#include "operator/PointMatrices.hpp"

namespace HiSchur {

/// The random part of a load that is affine in a lognormal coefficient. It has every polynomial,
/// since E[k_q He_a] = m_q g_q^a.
class PointLoad {
 public:
  /// Takes the entries of the load from `layers`. Those are in this rank's rows of `mean`. If
  /// `others` is null, there is one layer. Collective.
  PointLoad(const std::vector<PointMatrices>& layers, Teuchos::RCP<const MultiVector> mean,
            const Families& families, std::shared_ptr<const OtherVariables> others = {});

  bool isEmpty() const { return isEmpty_; }
  /// Whether `f` is the mean of this load. Collective.
  bool hasMean(const double* f) const;

  bool reaches(int row) const { return reached_[row]; }
  /// For each variable, the mean square of its shift over the points.
  const std::vector<double>& variations() const { return variations_; }

  /// Calls add(local row of the application, value, factors) for each entry. Its value times
  /// factors[j] is its part of E[f psi] for the polynomial indices[j]. That part is zero for a
  /// polynomial that has no variable of the field.
  template <class Add>
  void forEntries(const IndexList& indices, const Add& add) const {
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      const PointMatrices& own = layers_[layer];
      std::vector<Powers> shifted;
      const std::vector<double> scales = scalesOf(indices, layer, shifted);
      std::vector<double> powers(scales.size());
      for (int q = 0; q < own.points(); ++q) {
        for (int j = 0; j < indices.size(); ++j) {
          powers[j] = scales[j];
          for (const Power& p : shifted[j]) {
            for (int a = 0; a < p.degree; ++a) powers[j] *= own.shiftOf(q)[p.variable];
          }
        }
        for (std::size_t p = own.start[q]; p < own.start[q + 1]; ++p)
          add(static_cast<int>(own.entries[p].row), own.entries[p].value, powers);
      }
    }
  }

 private:
  /// The factor of g^a for each polynomial, whose part a goes into `shifted`.
  std::vector<double> scalesOf(const IndexList& indices, std::size_t layer,
                               std::vector<Powers>& shifted) const;

  /// Their rows are local.
  std::vector<PointMatrices> layers_;
  Teuchos::RCP<const MultiVector> mean_;
  Families families_;
  std::shared_ptr<const OtherVariables> others_;
  std::vector<bool> reached_;
  std::vector<double> variations_;
  bool isEmpty_;
};

}  // namespace HiSchur
