#include "solver/Diagnosis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// CG on a symmetric K_0, scaled by its diagonal D, with a pseudo-random right-hand side. It cannot
/// converge without meeting any direction p in which p^T K_0 p is negative, or zero beside p^T D p.
Definiteness examineMean(const Snapshot& K, double mostSteps) {
  const int n = K.rows();
  std::vector<double> diagonal(n);
  std::vector<double> r(n);
  std::array<double, 3> counts = {0, 0, 0};  // rows: with a diagonal up to 0, empty, all others
  for (int i = 0; i < n; ++i) {
    diagonal[i] = K.diagonal(0, i);
    bool empty = true;
    for (int s = 0; s < K.layout().length(i); ++s) empty = empty && K.value(0, i, s) == 0;
    ++counts[empty ? 1 : diagonal[i] <= 0 ? 0 : 2];
    r[i] = std::sqrt(std::abs(diagonal[i])) *
           probeValue(K.space().order().orderedMap()->getGlobalElement(i), 0);
  }
  sumOverRanks(K.comm(), counts.data(), 3);
  if (counts[0] > 0) return Definiteness::Indefinite;
  if (counts[1] > 0) return Definiteness::Singular;

  const auto sumOverRows = [&](const auto& term) {
    double total = 0;
    for (int i = 0; i < n; ++i) total += term(i);
    return sumOverRanks(K.comm(), total);
  };
  const auto squares = [&] {
    return sumOverRows([&](int i) { return r[i] * r[i] / diagonal[i]; });
  };
  const BlockProduct mean({{0, 0, 0, 1.0}}, {0, 1}, {0, 1});
  std::vector<double> p(n, 0.0);
  std::vector<double> Kp(n);
  const double first = squares();
  double rz = first;
  double beta = 0;
  for (int step = 0; step < mostSteps; ++step) {
    for (int i = 0; i < n; ++i) p[i] = r[i] / diagonal[i] + beta * p[i];
    K.multiply(mean, Mode::Plain, 1, {p.data(), 1}, 0, {}, {Kp.data(), 1});
    const double curvature = sumOverRows([&](int i) { return p[i] * Kp[i]; });
    const double size = sumOverRows([&](int i) { return p[i] * diagonal[i] * p[i]; });
    if (std::abs(curvature) <= 1e-14 * size) return Definiteness::Singular;
    if (curvature < 0) return Definiteness::Indefinite;
    for (int i = 0; i < n; ++i) r[i] -= rz / curvature * Kp[i];
    const double next = squares();
    if (next <= 1e-20 * first) return Definiteness::Positive;
    beta = next / rz;
    rz = next;
  }
  return Definiteness::Unknown;
}

std::string whyIndefinite(Definiteness mean, bool inPreconditioner) {
  const char* otherwise = " If that is intended, set \"Solver/Type\" to GMRES.";
  if (mean == Definiteness::Indefinite) {
    return concat(
        "K_0 is not positive definite, as CG needs. Check its sign and its boundary conditions.",
        otherwise);
  }
  const char* meanState =
      mean == Definiteness::Positive ? "K_0 is, so" : "Unless K_0 is indefinite,";
  if (inPreconditioner) {
    return concat("The preconditioner is not positive definite, as CG needs. ", meanState,
                  " either the Galerkin matrix is not positive definite (lower the coefficient's "
                  "variance) or "
                  "the mean preconditioner is not (try Amesos2).",
                  otherwise);
  }
  return concat("The Galerkin matrix is not positive definite, as CG needs. ", meanState,
                " the random coefficient takes negative values: lower its variance.", otherwise);
}

/// Whether the second half of the iterations still gained, or there were too few to tell.
bool wasProgressing(const SolveResult& result) {
  const std::vector<double>& history = result.residualHistory;
  return result.iterations < 20 || result.relativeResidual < history[history.size() / 2] / 2;
}

}  // namespace

Definiteness Diagnosis::meanMatrix(int iterations) {
  if (!snapshot_->isSymmetric()) return Definiteness::Unknown;
  // A step on K_0 is one block's share of a product, so this costs about as much as the solve did.
  const double steps = 2.0 * iterations * snapshot_->space().levels().blocks();
  if (!mean_) mean_ = examineMean(*snapshot_, std::clamp(steps, 500.0, 20000.0));
  return *mean_;
}

std::string Diagnosis::explain(const FailedSolve& solve) {
  const SolveResult& result = solve.result;
  const std::string state =
      concat("a relative residual of ", std::setprecision(3), result.relativeResidual,
             ", above the tolerance ", solve.tolerance, ".");
  const Breakdown breakdown = solve.last.breakdown;
  const bool atLimit = result.iterations >= solve.mostIterations;
  const bool cutShort = atLimit && breakdown == Breakdown::None && wasProgressing(result);
  const Definiteness mean = cutShort ? Definiteness::Unknown : meanMatrix(result.iterations);
  if (mean == Definiteness::Singular) {
    return concat("K_0 is singular to working precision, and the solver stopped at ", state,
                  " Check the boundary conditions, and that no row is empty.");
  }
  if (breakdown == Breakdown::NotFinite) {
    return "NaN or Inf arose during the solve. Check the mean preconditioner, and that K_0 is not "
           "singular.";
  }
  if (!solve.unsound.empty()) return concat("The solver stopped at ", state, " ", solve.unsound);
  if (breakdown != Breakdown::None)
    return whyIndefinite(mean, breakdown == Breakdown::IndefinitePreconditioner);
  if (!solve.last.complaint.empty()) return solve.last.complaint;

  const char* aside =
      mean == Definiteness::Indefinite
          ? " K_0 is indefinite, which most mean preconditioners cannot cope with; try Amesos2."
          : "";
  if (atLimit) {
    return concat("The iteration limit of ", solve.mostIterations, " was reached at ", state,
                  " Raise \"Solver/Maximum Iterations\", or choose a stronger preconditioner.",
                  aside);
  }
  return concat("The iteration stagnated at ", state, " ",
                result.relativeResidual < 1e-9
                    ? "Rounding errors allow no less: loosen \"Solver/Convergence Tolerance\"."
                    : "The matrix may be singular. If not, choose a stronger preconditioner or, "
                      "for GMRES, a longer \"Solver/Restart Length\".",
                aside);
}

}  // namespace HiSchur
