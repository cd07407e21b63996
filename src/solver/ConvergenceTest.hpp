#pragma once

#include "solver/ComponentNorms.hpp"

namespace HiSchur {

/// Decides whether x solves A x = b. The *plain* test ||r|| <= tolerance ||b|| cannot tell that
/// alone: a few large entries of b satisfy it at once, and rounding in large rows can keep it from
/// ever holding. So the residual must also be small beside the load of the free rows, and beside
/// the load of each component. That last limit is tighter for a component whose fluctuation is
/// small beside its mean. A test that rounding errors alone would fail is waived. doc/method.md has
/// the formulas.
class ConvergenceTest {
 public:
  struct Assessment {
    /// ||b - A x||
    double norm = 0;
    /// Whether all tests but the plain one hold.
    bool componentsPass = false;
    bool passes = false;
    /// Whether it passes once further iterations have proved useless.
    bool passesIfStagnant = false;
    /// By what factor the worst test fails, and the worst of each component.
    double excess = 0;
    std::vector<double> excesses;
    /// The largest residual of a failing component, over its load.
    double failingResidual = 0;

    ResidualSquares squares;
    /// The levels of rounding error. Zero unless they were needed.
    MagnitudeSquares floors;
  };

  /// What a Krylov method is to do next: bring ||weights r|| down to `goal`.
  struct Target {
    /// One for each spatial row; empty for ones.
    std::optional<std::vector<double>> weights;
    double goal = 0;
    /// For each component, whether its mean and its fluctuation hold nothing but rounding errors,
    /// which would distract the method from the other components.
    std::vector<std::array<bool, 2>> finished;
  };

  /// `snapshot` and `b` must outlive this. All calls are collective. A residual that comes from
  /// quadrature has, in each part, `noise` times the rounding errors of the whole.
  ConvergenceTest(const Snapshot& snapshot, const double* b, double tolerance, double noise = 0)
      : snapshot_(snapshot), norms_(snapshot, b), tolerance_(tolerance), noise_(noise) {}

  double loadNorm() const { return norms_.loadNorm(); }

  /// r is the residual of x. No test is waived for an x that is only a guess.
  Assessment assess(const double* x, const double* r, bool isGuess) const;
  Assessment assessZero() const { return withoutWaivers(norms_.measureZero()); }

  Target target(const Assessment& status, bool isGuess) const;

 private:
  Assessment withoutWaivers(ResidualSquares squares) const;
  void decide(Assessment& status) const;
  long double componentGoal(const ComponentSquares& component, const FreeSquares& free,
                            bool ofLargerPart) const;
  bool plainIsHopeless(const Assessment& status) const;
  std::vector<double> componentWeights(const Assessment& status, bool isGuess,
                                       Target& target) const;

  const Snapshot& snapshot_;
  ComponentNorms norms_;
  double tolerance_;
  double noise_;
};

}  // namespace HiSchur
