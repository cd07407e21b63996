#pragma once

#include "chaos/IndexList.hpp"
#include "kernel/Blocks.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

/// A load by its polynomials, for any basis.
class IndexedLoad {
 public:
  /// No load at all.
  explicit IndexedLoad(int dimension) : terms_(dimension) {}

  /// Without `terms`, the columns are those of fromCoefficients(). They must outlive this.
  /// The load of a pointwise model also gets the polynomials that its columns lack. Collective.
  IndexedLoad(const GalerkinSystem& system, const MultiVector& columns, const MultiIndices& terms);

  const IndexList& terms() const { return terms_; }

  /// For each variable, how strongly it leads to polynomials of the load that terms() lacks.
  std::vector<double> variations() const {
    return others_ != nullptr ? others_->variations() : std::vector<double>(terms_.dimension());
  }

  /// Adds factors[j] E[f psi] to block j, for the polynomial indices[chosen[j]].
  template <class T>
  void addTo(BlocksOf<T> blocks, const IndexList& indices, const std::vector<int>& chosen,
             const std::vector<double>& factors) const {
    IndexList lacking(terms_.dimension());
    std::vector<std::size_t> places;
    for (std::size_t j = 0; j < chosen.size(); ++j) {
      const int term = terms_.find(indices[chosen[j]]);
      if (term < 0 && others_ != nullptr) {
        lacking.add(indices[chosen[j]]);
        places.push_back(j);
      }
      if (term < 0) continue;

      for (std::size_t r = 0; r < rowOf_.size(); ++r)
        blocks.row(rowOf_[r])[j] += static_cast<T>(factors[j] * columns_[term][r]);
    }
    if (places.empty()) return;
    others_->forEntries(lacking, [&](int row, double value, const std::vector<double>& own) {
      for (std::size_t k = 0; k < places.size(); ++k)
        blocks.row(rowOf_[row])[places[k]] += static_cast<T>(factors[places[k]] * value * own[k]);
    });
  }

  /// The right-hand side of `system`. Collective.
  Teuchos::RCP<MultiVector> vectorFor(const GalerkinSystem& system) const;

  /// The rows with a boundary condition whose statistics need no watching: those with a penalty,
  /// which their neighbours follow, and Dirichlet rows that impose a fixed value. `terms` are those
  /// of the K_i, and `families` those of the variables.
  std::vector<int> settledRows(const Snapshot& snapshot, const IndexList& terms,
                               const Families& families) const;

 private:
  IndexList terms_;
  std::vector<const double*> columns_;
  std::vector<int> rowOf_;
  const PointLoad* others_ = nullptr;
};

/// The polynomials of an operator, in the order of its blocks.
IndexList blocksOf(const GalerkinSystem& system);

}  // namespace HiSchur
