#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <string>

namespace HiSchur {

/// Why a Krylov method could not go on.
enum class Breakdown { None, NotFinite, IndefiniteMatrix, IndefinitePreconditioner };

/// The breakdown that a number shows which should be positive.
inline Breakdown breakdownAt(double positive, Breakdown otherwise) {
  if (!std::isfinite(positive)) return Breakdown::NotFinite;
  return positive > 0 ? Breakdown::None : otherwise;
}

/// What came of one run of a Krylov method.
struct KrylovOutcome {
  int iterations = 0;
  /// Whether the method's own residual has reached the goal. The true residual may differ.
  bool reachedGoal = true;
  std::optional<double> conditionEstimate;
  Breakdown breakdown = Breakdown::None;
  /// What Belos threw, if that was no breakdown that we know.
  std::string complaint;
  /// Whether vectors in single precision proved too coarse.
  bool tooCoarse = false;
};

/// Is called after each iteration with the method's own residual norm.
using KrylovMonitor = std::function<void(double residualNorm)>;

/// The residual of GMRES never grows, so a standstill is final. That of CG may wander for long.
class StagnationTest {
 public:
  explicit StagnationTest(int patience) : patience_(patience) {}

  /// For GMRES.
  static StagnationTest withRestartsAfter(int length) {
    return StagnationTest(3 * std::max(length, 30));
  }

  void note(int iteration, double norm) {
    latest_ = iteration;
    if (!(norm < 0.999 * best_)) return;
    best_ = norm;
    bestAt_ = iteration;
  }
  int latest() const { return latest_; }
  bool isFinal() const { return latest_ - bestAt_ >= patience_; }

 private:
  int patience_;
  int latest_ = 0;
  int bestAt_ = 0;
  double best_ = INFINITY;
};

}  // namespace HiSchur
