#pragma once

#include <vector>

#include "chaos/Levels.hpp"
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

  const Levels& levels() const { return levels_; }
  int terms() const { return static_cast<int>(termDegree_.size()); }

  /// The total degree of the polynomial that K_term multiplies; 0 if G_term is zero.
  int termDegree(int term) const { return termDegree_[term]; }

  /// (G_0)_jj, which is E[psi_j^2].
  double meanWeight(int block) const { return meanWeight_[block]; }

  /// Whether that is one for all of `blocks`.
  bool isNormalised(Range blocks) const;

  /// The nonzeros in some rows and columns, sorted by row, column and term.
  std::vector<TripleEntry> entries(Range rows, Range columns) const;

  Structure structure(Range blocks) const;

 private:
  void requireTerms(const Basis& basis, int terms) const;
  void sortByBlock();
  void requireNorms(const Basis& basis);
  void dropNoise(int terms);

  Levels levels_;
  std::vector<TripleEntry> entries_;
  std::vector<int> termDegree_;
  std::vector<double> meanWeight_;
};

}  // namespace HiSchur
