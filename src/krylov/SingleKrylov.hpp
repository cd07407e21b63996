#pragma once

/// \file
/// CG and flexible GMRES on work vectors in single precision, which halve the memory traffic and
/// double the lanes. The solution stays in double precision. Rounding makes the method's own
/// residual drift from the true one, so it is replaced by that before the drift matters.

#include <optional>

#include "krylov/KrylovRun.hpp"
#include "krylov/VectorPool.hpp"

namespace HiSchur {

/// The residual in single precision before the first iteration, times `scale`, and as many floats
/// to work in.
struct SingleStart {
  float* r;
  double scale;
  float* spare;
};

/// The task of adding to x a solution of A e = r, until the residual norm is `goal`. All callbacks
/// are collective.
struct SingleTask {
  const Comm& comm;
  std::size_t length;
  /// y = A x and z = M r. They return this rank's part of x . y, and of r . z if asked to.
  std::function<double(const float* x, float* y)> multiply;
  std::function<double(const float* r, float* z, bool wantsDot)> precondition;
  /// It is -1 if A and M are both negative definite, and else 1.
  double sign;
  /// The drift, as a share of the residual that was last computed in double precision.
  double drift;

  const double* r;
  double norm;
  double* x;
  /// `length` doubles to work in, which may be r.
  double* scratch;
  /// Computes the true residual of the present x, and puts it in `scratch`.
  std::function<void()> recompute;

  double goal;
  int mostIterations;
  const KrylovMonitor& report;
  /// If there is one, it may improve x and the residual before the first iteration, and returns
  /// whether it has.
  std::function<bool(const SingleTask&, const SingleStart&)> start = {};
};

/// A rule by which GMRES ends a cycle before its restart length, in order to hold fewer vectors.
struct EarlyRestart {
  /// The cycle ends after so many steps, if the second half of them has divided the residual by
  /// `gain`, and the residual is still more than `distance` times the goal.
  int steps;
  double gain;
  double distance;
};

KrylovOutcome singleConjugateGradients(const SingleTask& task, VectorPool& pool);
KrylovOutcome singleGmres(const SingleTask& task, int restartLength,
                          const std::optional<EarlyRestart>& early, VectorPool& pool);

}  // namespace HiSchur
