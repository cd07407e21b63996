#pragma once

/// \file
/// What preconditioners are made of. Each part applies itself, and holds all that it needs.

#include <memory>
#include <optional>
#include <stdexcept>

#include "kernel/Blocks.hpp"
#include "krylov/BlockIteration.hpp"
#include "operator/Snapshot.hpp"

namespace HiSchur {

/// Work in units of one n x n block.
struct WorkCount {
  long long products = 0;
  long long solves = 0;
};

/// An approximate inverse of a diagonal part of the Galerkin matrix: of one level, or of all.
class BlockSolver {
 public:
  virtual ~BlockSolver() = default;

  /// u = M r, both from the first block of the part on. r may be u in a level solve. Collective.
  virtual void apply(ConstBlocks r, Blocks u, Mode mode) = 0;

  /// The same in single precision and without transposition, for the parts and methods that
  /// Plan::singleVectors allows. Returns this rank's part of r . u, if that came at no cost.
  virtual std::optional<double> applySingle(ConstSingles /*r*/, Singles /*u*/) {
    throw std::logic_error("The plan asks for single precision of a part that has none.");
  }

  /// Calls apply() or applySingle(), whichever fits the precision of the blocks.
  void solve(ConstBlocks r, Blocks u, Mode mode) { apply(r, u, mode); }
  void solve(ConstSingles r, Singles u, Mode /*plain*/) { applySingle(r, u); }

  /// u += M (r - D u), or u = M r if the solver has no use for a guess. r is not u. Collective.
  virtual void improve(ConstBlocks r, Blocks u, Mode mode) { apply(r, u, mode); }

  /// What it has met so far that the user should know.
  virtual std::vector<std::string> warnings() const { return {}; }
};

/// A solver that is written once for both precisions, as `Method::run<T>(r, u, mode)`.
template <class Method>
class InBothPrecisions : public BlockSolver {
 public:
  void apply(ConstBlocks r, Blocks u, Mode mode) final {
    static_cast<Method*>(this)->run(r, u, mode);
  }

  std::optional<double> applySingle(ConstSingles r, Singles u) final {
    static_cast<Method*>(this)->run(r, u, Mode::Plain);
    return std::nullopt;
  }
};

/// A rectangular part of the Galerkin matrix, such as B or C of a level, that counts its work.
class BlockMatrix {
 public:
  BlockMatrix(SharedSnapshot snapshot, BlockProduct product, std::shared_ptr<WorkCount> work)
      : snapshot_(std::move(snapshot)), product_(std::move(product)), work_(std::move(work)) {}

  /// y = P x
  void multiply(ConstBlocks x, Blocks y, Mode mode) const { run(1, x, {}, y, mode); }

  /// y = z - P x. z may be y, or empty for zero.
  template <class T = double>
  void subtract(InputOf<T> x, InputOf<T> z, BlocksOf<T> y, Mode mode) const {
    run<T>(-1, x, z, y, mode);
  }

 private:
  template <class T = double>
  void run(double alpha, InputOf<T> x, InputOf<T> z, BlocksOf<T> y, Mode mode) const {
    snapshot_->multiply(product_, mode, alpha, x, 1, z, y);
    work_->products += product_.nonzeroBlocks();
  }

  SharedSnapshot snapshot_;
  BlockProduct product_;
  std::shared_ptr<WorkCount> work_;
};

}  // namespace HiSchur
