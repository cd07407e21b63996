#pragma once

#include <optional>

#include "operator/PointFactors.hpp"
#include "operator/TermTiles.hpp"

namespace HiSchur {

/// A lognormal coefficient without its expansion: the small matrix of each point, and its shift g.
/// Shifts explains the product. The terms that Snapshot names are those of Coupling::pointwise().
class PointwiseTerms final : public RandomPart {
 public:
  /// `mean` is K_0, whose pattern holds all entries of `points`. Those are in this rank's rows,
  /// which `ordered` lists in our order. Collective.
  PointwiseTerms(Teuchos::RCP<const CrsMatrix> mean, PointMatrices points, const Map& ordered);

  const Teuchos::RCP<const CrsMatrix>& mean() const { return mean_; }
  const std::shared_ptr<const RowStructure>& structure() const { return outline_->structure(); }

  /// The K_i of some `terms`, of which the first is the constant. Collective.
  TermMatrices expansion(const std::vector<Hermite>& terms) const;
  /// The transposed K_0 and points. Collective.
  std::pair<Teuchos::RCP<const CrsMatrix>, PointMatrices> transposed() const;

  /// A product without shifts may only have K_0 in it.
  double multiply(const BlockProduct& P, const ProductCall<double>& call) const override {
    return run(P, call);
  }
  double multiply(const BlockProduct& P, const ProductCall<float>& call) const override {
    return run(P, call);
  }
  void addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                     double* y) const override;
  void diagonals(const std::vector<int>& terms, int tile, double* values) const override;
  bool sumsToZero(int row, const std::vector<bool>& columns) const override {
    return outline_->sumsToZero(row, columns);
  }
  const TermMeasures& measures() const override { return measures_.value(); }
  const Kernels& kernels() const override { return outline_->kernels(); }

 private:
  /// The factors in the lanes of the precision T.
  template <class T>
  struct Tiles {
    std::vector<PointTile> tiles;
    std::vector<int> indices;
    std::vector<T> values;
    std::vector<int> points;
    int mostColumns = 0;
  };

  /// Calls visit(point, row, place among the values of K_0, value) for each entry of each point.
  template <class Visit>
  void forEntries(const Visit& visit) const;
  Teuchos::RCP<CrsMatrix> emptyMatrix() const;
  template <class T>
  const Tiles<T>& tiles() const;
  template <class T>
  double run(const BlockProduct& P, const ProductCall<T>& given) const;

  Teuchos::RCP<const CrsMatrix> mean_;
  int variables_;
  /// K_0 alone, which numbers the rows and ghosts of the factors.
  RowStructure numbering_;
  PointFactors factors_;
  std::vector<double> g_;
  /// K_c
  SparseRows fixed_;
  /// K_0, and one matrix like a typical fluctuation. They tell what the rows are.
  std::optional<TermTiles> outline_;
  std::optional<TermMeasures> measures_;

  /// These are made on first use. The diagonals are those of the linear terms, as [row][variable].
  mutable std::tuple<std::optional<Tiles<double>>, std::optional<Tiles<float>>> tiles_;
  mutable std::vector<double> diagonals_;
  mutable std::unique_ptr<const PointwiseTerms> transposes_;
  mutable Buffer ghosts_;
  mutable Buffer scratch_;
};

}  // namespace HiSchur
