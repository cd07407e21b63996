#pragma once

#include <optional>

#include "core/Collective.hpp"
#include "krylov/BlockIteration.hpp"
#include "mean/MeanSolver.hpp"

namespace HiSchur {

/// Measures the corrections z = K_0^-1 r of many residuals r: by z^T K_0 z or, for a system that is
/// not symmetric and definite, by the diagonal of K_0 alone. All calls are collective.
class MeanNorm {
 public:
  /// An interval around the eigenvalues of M_0 K_0.
  struct Spectrum {
    double low;
    double high;
  };

  /// `sign` is that of K_0 if it is definite. Each of the rows `held` is corrected by itself, and
  /// does not count in the norm.
  /// `iteration` lends its memory, and must outlive this.
  MeanNorm(SharedSnapshot snapshot, std::shared_ptr<MeanSolver> meanSolver, double sign,
           std::vector<int> held, BlockIteration& iteration);

  /// Empty if K_0 or M_0 turns out indefinite, or the iteration too slow to tell.
  std::optional<Spectrum> probe();

  /// Without a spectrum, it measures by the diagonal.
  void use(const std::optional<Spectrum>& spectrum) { spectrum_ = spectrum; }

  /// Whether one application of M_0 gives a correction to within a small factor.
  bool isClose();
  /// Makes corrections() iterate on K_0, in double precision.
  void iterate() { iterates_ = true; }
  /// Whether corrections() are those of K_0 itself.
  bool isExact() const { return iterates_ || meanSolver_->inverse().isExact(); }

  /// The corrections z of `count` residuals, with M_0 in the place of K_0^-1 unless it iterates. It
  /// does that down to `tolerance`. r loses what the held rows settle by themselves.
  template <class T>
  BlocksOf<T> corrections(BlocksOf<T> r, int count, double tolerance);

  /// The measures of those corrections. A negative one shows that K_0 is not definite.
  template <class T>
  std::vector<double> roughSquares(InputOf<T> r, InputOf<T> z, int count);

  /// With a spectrum, their sum is right to 1%. Destroys r.
  std::vector<double> squares(Blocks r, int count);

 private:
  template <class T>
  std::vector<T> release(BlocksOf<T> r, int count);
  BlockIteration::Action freeMeanMatrix(int count) const;
  void solve(ConstBlocks r, Blocks z, int count, double tolerance);
  std::vector<double> smoothLoad() const;
  template <class T>
  void precondition(InputOf<T> r, BlocksOf<T> z, int count);
  template <class T>
  void clearHeld(BlocksOf<T> r, int count) const;
  template <class Done>
  bool conjugateGradients(const BlockIteration::Action& K0, Blocks r, std::vector<double>& energies,
                          const Done& isDone);

  SharedSnapshot snapshot_;
  std::shared_ptr<MeanSolver> meanSolver_;
  int rows_;
  double sign_;
  std::vector<int> held_;
  BlockDots dots_;
  BlockIteration& iteration_;
  std::optional<Spectrum> spectrum_;
  bool iterates_ = false;
  WorkBlocks iterated_;
};

/// K_0 on each of `count` blocks.
BlockProduct meanOnEach(int count);

/// For each of `count` blocks, the sum of |K_0[r,r]| z_r^2 over the rows that are not `leftOut`.
/// Collective.
template <class T>
std::vector<double> squaresByDiagonal(const Snapshot& snapshot, InputOf<T> z, int count,
                                      const std::vector<int>& leftOut = {}) {
  std::vector<double> sums(count, 0.0);
  auto next = leftOut.begin();
  for (int r = 0; r < snapshot.rows(); ++r) {
    if (next != leftOut.end() && *next == r) {
      ++next;
      continue;
    }
    const double root = 1 / snapshot.structure().weights[r];
    for (int j = 0; j < count; ++j) sums[j] += (root * z.row(r)[j]) * (root * z.row(r)[j]);
  }
  sumOverRanks(snapshot.comm(), sums.data(), count);
  return sums;
}

}  // namespace HiSchur
