#pragma once

#include <memory>
#include <vector>

#include "chaos/IndexList.hpp"
#include "chaos/Levels.hpp"
#include "chaos/Shifts.hpp"
#include "chaos/TripleEntries.hpp"

namespace HiSchur {

/// The symmetric matrices G_i, with rows and columns numbered by block.
class Coupling {
 public:
  /// What a diagonal part of the Galerkin matrix consists of.
  enum class Structure { MeanMultiples, BlockDiagonal, Coupled };

  /// Throws an Error unless `tensor` fits the basis and the number of K_i. If it is null, builds
  /// the one that does.
  Coupling(const Basis& basis, const TripleProduct* tensor, int terms);

  /// For K_i that multiply the polynomials `terms`, the first of which is the constant.
  Coupling(const Basis& basis, std::shared_ptr<const IndexList> terms);

  /// For a lognormal coefficient that is not expanded, on Hermite polynomials. It lists only the
  /// constant and the linear terms, which tell how the coefficient varies. Products need shifts().
  /// If there are `others`, it lists their terms.
  static Coupling pointwise(const Basis& basis, std::shared_ptr<const OtherVariables> others);
  const OtherVariables* otherVariables() const { return others_.get(); }
  bool isPointwise() const { return !polynomials_.empty(); }

  /// The number of random variables. Only a pointwise coupling knows it.
  int variables() const { return variables_; }
  /// The polynomials of some blocks. Only a pointwise coupling knows them.
  std::vector<Hermite> polynomials(Range blocks) const {
    return {polynomials_.begin() + blocks.begin, polynomials_.begin() + blocks.end};
  }
  /// The product from the blocks `columns` to any polynomials `rows`, each times its factor.
  std::shared_ptr<const Shifts> shifts(const std::vector<Hermite>& rows, Range columns,
                                       const std::vector<double>& factors = {}) const {
    return std::make_shared<Shifts>(variables_, others_.get(), rows, polynomials(columns), factors);
  }

  /// The polynomials that the K_i multiply. Of an application's tensor they are known if it is that
  /// of total order, or of the polynomials of `basis` itself; otherwise null.
  std::shared_ptr<const IndexList> termList(const Basis& basis) const;

  const Levels& levels() const { return levels_; }
  int terms() const { return static_cast<int>(termDegree_.size()); }

  /// The total degree of the polynomial that K_term multiplies; 0 if G_term is zero.
  int termDegree(int term) const { return termDegree_[term]; }

  /// (G_0)_jj, which is E[psi_j^2].
  double squaredNorm(int block) const { return squaredNorms_[block]; }

  /// Whether that is one for all of `blocks`.
  bool isNormalised(Range blocks) const;

  /// The nonzeros in some rows and columns, sorted by row, column and term.
  std::vector<TripleEntry> entries(Range rows, Range columns) const;

  Structure structure(Range blocks) const;

 private:
  void requireTerms(const Basis& basis, int terms) const;
  void arrange(const Basis& basis, int terms);
  void takeDegreesFrom(const IndexList& terms);
  bool equals(const Coupling& other) const;
  void sortByBlock();
  void requireNorms(const Basis& basis);
  void dropNoise(int terms);

  Levels levels_;
  bool ofTensor_ = false;
  std::shared_ptr<const IndexList> givenTerms_;
  std::vector<TripleEntry> entries_;
  std::vector<int> termDegree_;
  std::vector<double> squaredNorms_;
  /// Only the pointwise form sets the next three members.
  std::vector<Hermite> polynomials_;
  int variables_ = 0;
  std::shared_ptr<const OtherVariables> others_;
};

}  // namespace HiSchur
