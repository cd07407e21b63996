#pragma once

/// \file
/// Krylov methods for Stokhos' operators, from a zero guess. Each returns its iterations.

#include <AztecOO.h>
#include <Epetra_Vector.h>

#include <cmath>
#include <deque>
#include <vector>

#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {

constexpr int epetraRestartLength = 30;

inline double dotOf(const Epetra_Vector& x, const Epetra_Vector& y) {
  double dot = 0;
  x.Dot(y, &dot);
  return dot;
}

inline int aztecSolve(Epetra_Operator& A, Epetra_Operator& M, Epetra_Vector& b, Epetra_Vector& x,
                      bool symmetric) {
  AztecOO solver(&A, &x, &b);
  solver.SetPrecOperator(&M);
  solver.SetAztecOption(AZ_solver, symmetric ? AZ_cg : AZ_gmres);
  solver.SetAztecOption(AZ_kspace, epetraRestartLength);
  solver.SetAztecOption(AZ_conv, AZ_rhs);
  solver.SetAztecOption(AZ_output, AZ_none);
  solver.Iterate(trialIterationLimit, trialTolerance);
  return solver.NumIters();
}

inline int plainCG(const Epetra_Operator& A, const Epetra_Operator& M, const Epetra_Vector& b,
                   Epetra_Vector& x) {
  Epetra_Vector r(b);
  Epetra_Vector p(b.Map());
  Epetra_Vector z(b.Map(), false);  // and then A p
  const double goal = trialTolerance * trialTolerance * dotOf(b, b);
  double lastRz = INFINITY;
  for (int iteration = 1;; ++iteration) {
    M.ApplyInverse(r, z);
    const double rz = dotOf(r, z);
    p.Update(1, z, rz / lastRz);
    lastRz = rz;
    A.Apply(p, z);
    const double alpha = rz / dotOf(p, z);
    x.Update(alpha, p, 1);
    r.Update(-alpha, z, 1);
    if (dotOf(r, r) <= goal || iteration == trialIterationLimit) return iteration;
  }
}

/// Restarted GCR, whose iterates are those of GMRES, and which needs no further M at the end.
inline int plainGcr(const Epetra_Operator& A, const Epetra_Operator& M, const Epetra_Vector& b,
                    Epetra_Vector& x) {
  Epetra_Vector r(b);
  std::deque<Epetra_Vector> directions;
  std::deque<Epetra_Vector> images;
  std::vector<double> squares(epetraRestartLength);
  const double goal = trialTolerance * trialTolerance * dotOf(b, b);
  for (int iteration = 1;; ++iteration) {
    const std::size_t k = (iteration - 1) % epetraRestartLength;
    if (k == images.size()) {
      directions.emplace_back(b.Map(), false);
      images.emplace_back(b.Map(), false);
    }
    M.ApplyInverse(r, directions[k]);
    A.Apply(directions[k], images[k]);
    for (std::size_t j = 0; j < k; ++j) {
      const double share = dotOf(images[k], images[j]) / squares[j];
      images[k].Update(-share, images[j], 1);
      directions[k].Update(-share, directions[j], 1);
    }
    squares[k] = dotOf(images[k], images[k]);
    const double alpha = dotOf(r, images[k]) / squares[k];
    x.Update(alpha, directions[k], 1);
    r.Update(-alpha, images[k], 1);
    if (dotOf(r, r) <= goal || iteration == trialIterationLimit) return iteration;
  }
}

}  // namespace HiSchur::Benchmark
