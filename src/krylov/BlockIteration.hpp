#pragma once

/// \file
/// Krylov iterations on many blocks, which share each product, mean solve and reduction. Each block
/// may have its own step lengths and stop on its own; Belos cannot do that, since its columns must
/// share one operator.

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "core/Buffer.hpp"
#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

/// The blocks of some rows, in memory of their own.
class WorkBlocks {
 public:
  Blocks operator()(int rows, int blocks) { return of<double>(rows, blocks); }

  template <class T>
  BlocksOf<T> of(int rows, int blocks) {
    return {buffer_.reserve<T>(static_cast<std::size_t>(rows) * blocks),
            static_cast<std::size_t>(blocks)};
  }

 private:
  Buffer buffer_;
};

template <class T = double>
void copyBlocks(InputOf<T> from, BlocksOf<T> to, int rows, int blocks) {
  for (int r = 0; r < rows; ++r) {
    for (int j = 0; j < blocks; ++j) to.row(r)[j] = from.row(r)[j];
  }
}

/// x_j . y_j for each of some blocks.
class BlockDots {
 public:
  BlockDots(const Comm& comm, int rows) : comm_(comm), rows_(rows) {}

  /// Computes the products of as many blocks as `result` has entries. Collective.
  template <class T = double>
  void compute(InputOf<T> x, InputOf<T> y, std::vector<double>& result) {
    const int count = static_cast<int>(result.size());
    const std::size_t stride = result.size() + 8;  // threads share no cache line
    const std::size_t all = stride * threadCount();
    double* parts = parts_.reserve(all);
    std::fill_n(parts, all, 0.0);
    forShares(0, rows_, [&](int first, int last, int thread) {
      kernels().on<T>().blockDots(x, y, first, last, count, parts + thread * stride);
    });
    std::fill(result.begin(), result.end(), 0.0);
    for (std::size_t at = 0; at < all; at += stride) {
      for (int j = 0; j < count; ++j) result[j] += parts[at + j];
    }
    sumOverRanks(comm_, result.data(), count);
  }

 private:
  const Comm& comm_;
  int rows_;
  Buffer parts_;
};

/// Each step makes its direction orthogonal to some earlier ones and minimises along it. With
/// <p, q> = p^T D q and one earlier direction this is flexible CG; with (D p)^T (D q) and many it
/// is GCR, whose iterates are those of GMRES.
///
/// It serves the level solves, and all work on K_0 alone. Its memory is kept from one start() to
/// the next. All calls but the getters are collective.
class BlockIteration {
 public:
  using Action = std::function<void(ConstBlocks, Blocks)>;

  /// The system D, and its preconditioner M.
  struct System {
    Action D;
    Action M;
    int count = 1;
    bool conjugate = true;
    /// Whether D joins the blocks, so that they are one system.
    bool coupled = false;
    /// For GCR, a factor for each row of the residual, or null. M must then work in place.
    const double* weights = nullptr;
  };

  BlockIteration(const Comm& comm, int rows) : dots_(comm, rows), rows_(rows) {}

  /// Starts from zero. `r` holds the load and then the residual. `u` gets the iterates, unless it
  /// is empty.
  void start(System system, Blocks r, Blocks u = {});
  void step();

  /// Solves D u = b, where b may be u. Returns whether all blocks have reached the tolerance.
  bool solve(System system, ConstBlocks b, Blocks u, double tolerance, int mostSteps);

  int steps() const { return steps_; }
  /// r . r and r . M r for each block. The next step uses the M r of the second.
  const std::vector<double>& squares();
  const std::vector<double>& preconditionedSquares();

  /// Of the latest step, for each block: <p, p> and the step length.
  const std::vector<double>& curvatures() const { return slot(steps_ - 1).size; }
  const std::vector<double>& lengths() const { return lengths_; }
  /// Its direction p, and the multiple of the one before that CG has put into the first block.
  ConstBlocks direction() { return slot(steps_ - 1).p(rows_, system_.count); }
  double beta() const { return beta_; }

  /// Memory that is free between two iterations.
  WorkBlocks& spare() { return directions_[0].p; }

 private:
  struct Direction {
    WorkBlocks p;
    WorkBlocks Dp;
    std::vector<double> size;  // <p, p>
  };

  int kept() const { return system_.conjugate ? 2 : static_cast<int>(directions_.size()); }
  Direction& slot(int step) const { return directions_[step % kept()]; }
  Blocks precondition();
  void weigh(ConstBlocks from, Blocks to, bool inverse) const;
  void dots(ConstBlocks x, ConstBlocks y, std::vector<double>& result);
  void divideLengths(const std::vector<double>& size);
  void add(double sign, ConstBlocks x, Blocks y) const;

  BlockDots dots_;
  int rows_;
  System system_;
  Blocks r_;
  Blocks u_;
  int steps_ = 0;
  bool preconditioned_ = false;
  double beta_ = 0;
  mutable std::array<Direction, 30> directions_;
  std::vector<bool> active_;
  std::vector<double> goals_;
  std::vector<double> squares_;
  std::vector<double> rz_;
  std::vector<double> lengths_;
  WorkBlocks residual_;
};

}  // namespace HiSchur
