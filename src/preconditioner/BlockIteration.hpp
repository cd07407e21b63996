#pragma once

/// \file
/// Krylov iterations on many blocks, which share each product, mean solve and reduction. Each block
/// may have its own step lengths and stop on its own; Belos cannot do that, since its columns must
/// share one operator.

#include <algorithm>
#include <functional>
#include <vector>

#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// x_j . y_j for each of some blocks.
class BlockDots {
 public:
  BlockDots(const Comm& comm, int rows) : comm_(comm), rows_(rows) {}

  /// For as many blocks as `result` has room. Collective.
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

/// y_j += sign steps_j x_j
void addBlocks(int rows, double sign, const std::vector<double>& steps, ConstBlocks x, Blocks y);

/// Each step makes its direction orthogonal to some earlier ones and minimises along it. With
/// <p, q> = p^T D q and one earlier direction this is flexible CG; with (D p)^T (D q) and many it
/// is GCR, whose iterates are those of GMRES.
class BlockIteration {
 public:
  using Action = std::function<void(ConstBlocks, Blocks)>;

  struct Settings {
    int count;
    /// Whether D joins the blocks, so that they are one system.
    bool coupled;
    bool conjugate;
    double tolerance;
    int mostIterations;
  };

  BlockIteration(const Comm& comm, int rows, const Settings& settings);

  /// Solves D u = b from zero, with the preconditioner M. b may be u. Returns whether all blocks
  /// have reached the tolerance. Collective.
  template <class Product, class Inverse>
  bool solve(const Product& D, const Inverse& M, ConstBlocks b, Blocks u) {
    return run(std::cref(D), std::cref(M), b, u);
  }

 private:
  struct Direction {
    WorkBlocks p;
    WorkBlocks Dp;
    std::vector<double> size;  // <p, p>
  };

  bool run(const Action& D, const Action& M, ConstBlocks b, Blocks u);
  bool isActive(int j) const { return squares_[j] > goal_[j]; }
  bool anyActive() const;
  void dots(ConstBlocks x, ConstBlocks y, std::vector<double>& result);
  void steps(ConstBlocks x, ConstBlocks y, const std::vector<double>& size);

  BlockDots dots_;
  int rows_;
  Settings settings_;
  std::vector<Direction> directions_;
  std::vector<double> goal_;
  std::vector<double> squares_;
  std::vector<double> step_;
  WorkBlocks residual_;
};

}  // namespace HiSchur
