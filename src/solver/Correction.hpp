#pragma once

#include "krylov/Krylov.hpp"
#include "krylov/OperatorWrappers.hpp"
#include "operator/SnapshotOperator.hpp"
#include "preconditioner/PreconditionerCore.hpp"
#include "preconditioner/SchurReduction.hpp"

namespace HiSchur {

/// One run of the Krylov method that the preconditioner's present plan names.
class Correction {
 public:
  /// Bring ||weights r|| from `norm` down to `goal`.
  struct Task {
    const RowFactors& weights;
    double norm;
    double goal;
    int mostIterations;
    const KrylovMonitor& report;
    /// A vector that the method may overwrite, which may be r; null if there is none to spare.
    Teuchos::RCP<MultiVector> scratch;
    /// Computes r anew for the present x.
    std::function<void(MultiVector& r)> recompute;
  };

  /// `core` is computed. It and `pool` must outlive this.
  Correction(const SharedSnapshot& snapshot, PreconditionerCore& core,
             const SolverSettings& settings, VectorPool& pool);

  /// Adds to x a solution of A e = r. Collective.
  KrylovOutcome improve(const MultiVector& r, MultiVector& x, const Task& task);

  /// Says so if GMRES had to restart sooner than asked, for lack of memory.
  const std::string& warning() const { return warning_; }

 private:
  const Plan& plan() const { return core_.built()->plan(); }
  void fitRestarts(bool single);
  KrylovOutcome iterateOnComplement(const MultiVector& r, MultiVector& x, const Task& task);
  KrylovOutcome iterateInSingle(const MultiVector& r, MultiVector& x, const Task& task);
  KrylovOutcome iterate(const Operator& matrix, const MultiVector& r, MultiVector& x,
                        const Task& task);

  SnapshotOperator A_;

  PreconditionerCore& core_;
  VectorPool& pool_;
  int rows_;
  double sign_;
  /// Where M r must be exactly zero, whatever M_0 makes of it.
  std::vector<int> solvedRows_;
  Krylov krylov_;
  std::optional<SchurReduction> schur_;
  int askedRestarts_;
  std::string warning_;
};

/// ||weights r||. Collective.
double weightedNorm(const MultiVector& r, const RowFactors& weights, VectorPool& pool);

}  // namespace HiSchur
