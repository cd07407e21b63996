#pragma once

#include "panel/Panel.hpp"
#include "plan/Plan.hpp"
#include "preconditioner/NodalEntries.hpp"

namespace HiSchur {

/// At each spatial row r, a factor L_r of N_r = sum_i (K_i[r,r] / K_0[r,r]) S G_i S: the dense one
/// of Cholesky, or the sparse one of symmetric Gauss-Seidel. Where K_0 has no diagonal
/// entry, N_r is the identity.
class NodalFactors {
 public:
  /// `single` concerns dense factors only. Collective.
  NodalFactors(SharedSnapshot snapshot, const PartPlan& part, bool single);

  /// T is double or float.
  template <class T = double>
  void solve(const NodalApplyOf<T>& call);

  /// On all ranks, the rows whose N_r is not positive definite, and whose dense L_r is the
  /// identity.
  double unfactoredRows() const { return unfactoredRows_; }

 private:
  void renumberTerms();

  void factor(bool single);
  void splitOffDiagonal();
  std::size_t ratiosPerTile() const { return terms_.size() * kernels_.lanes; }
  NodalMatrices matrices(const double* ratios, std::size_t tileStride) const;

  SharedSnapshot snapshot_;
  const Kernels& kernels_;
  int size_;
  int tiles_;
  bool dense_;
  bool rereads_;
  std::vector<NodalEntry> entries_;
  std::vector<NodalEntry> diagonal_;
  /// For each term of the entries, its number among the K_i.
  std::vector<int> terms_;
  double unfactoredRows_ = 0;
  Buffer ratios_;
  RealBuffer factors_;
  Buffer scratch_;
};

}  // namespace HiSchur
