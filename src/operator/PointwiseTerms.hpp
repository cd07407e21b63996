#pragma once

#include <map>
#include <optional>

#include "operator/PointFactors.hpp"
#include "operator/TermTiles.hpp"

namespace HiSchur {

/// What a matrix in the pointwise form consists of.
struct PointwiseParts {
  /// K_0, whose pattern holds all other entries.
  Teuchos::RCP<const CrsMatrix> mean;
  /// Their entries are in this rank's rows. There is one layer unless there are `others`.
  std::vector<PointMatrices> layers;
  std::shared_ptr<const OtherVariables> others;
  /// The matrix K_c,j of each of their fixed terms.
  TermMatrices fixed;
};

/// A lognormal coefficient without its expansion: the small matrix of each point, and its shift g.
/// Shifts explains the product. The terms that Snapshot names are those of Coupling::pointwise().
class PointwiseTerms final : public RandomPart {
 public:
  /// `ordered` lists this rank's rows in our order. Collective.
  PointwiseTerms(PointwiseParts parts, const Map& ordered);

  const std::shared_ptr<const OtherVariables>& otherVariables() const { return others_; }

  const Teuchos::RCP<const CrsMatrix>& mean() const { return mean_; }
  const std::shared_ptr<const RowStructure>& structure() const { return outline_->structure(); }

  /// The K_i of some `terms`, of which the first is the constant. Collective.
  TermMatrices expansion(const std::vector<Hermite>& terms) const;
  /// Collective.
  PointwiseParts transposed() const;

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
  /// The coefficient of a term in the factor of a point's layer.
  double factorOf(int point, int term) const {
    return others_ ? others_->factors[layerOf_[point]][term] : 1;
  }
  template <class T>
  const Tiles<T>& tiles(std::size_t layer) const;
  template <class T>
  double runLayer(std::size_t layer, const Shifts& shifts, const ProductCall<T>& given,
                  const T* ghosts) const;
  template <class T>
  double run(const BlockProduct& P, const ProductCall<T>& given) const;

  Teuchos::RCP<const CrsMatrix> mean_;
  int variables_;
  std::shared_ptr<const OtherVariables> others_;
  TermMatrices fixedTerms_;
  std::size_t layers_;
  std::vector<int> layerOf_;
  /// K_0 alone, which numbers the rows and ghosts of the factors.
  RowStructure numbering_;
  PointFactors factors_;
  std::vector<double> g_;
  /// K_c
  SparseRows fixed_;
  /// K_0, one matrix like a typical fluctuation, and the K_c,j. They suffice to find the Dirichlet
  /// rows and the components.
  std::optional<TermTiles> outline_;
  std::optional<TermMeasures> measures_;

  /// These are made on first use. The diagonals are those of the linear terms, as [row][variable].
  mutable std::tuple<std::map<std::size_t, Tiles<double>>, std::map<std::size_t, Tiles<float>>>
      tiles_;
  mutable std::vector<double> diagonals_;
  mutable std::unique_ptr<const PointwiseTerms> transposes_;
  mutable Buffer ghosts_;
  mutable Buffer scratch_;
};

}  // namespace HiSchur
