#include "mean/MeanProbe.hpp"

#include <cmath>
#include <iomanip>
#include <optional>

#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "krylov/BlockIteration.hpp"

namespace HiSchur {

double MeanProbe::effort() const {
  if (reachedGoal()) return 1.0 * iterations * mostEffort / mostIterations();
  return reduction < 1 ? -3 * iterations / std::log10(reduction) : INFINITY;
}

std::string MeanProbe::outcome() const {
  if (!std::isfinite(reduction)) return "gives NaN or Inf";
  const std::string steps = concat(iterations, iterations == 1 ? " iteration" : " iterations");
  if (reachedGoal()) return concat("reduces a residual ", 1 / goal(), "-fold in ", steps);
  return concat("leaves ", std::setprecision(2), reduction, " of a residual after ", steps);
}

MeanProbe probeMean(const Snapshot& snapshot, const std::function<void(ConstBlocks, Blocks)>& solve,
                    ProbeDepth depth) {
  const RowStructure& structure = snapshot.structure();
  const auto K0 = [&](ConstBlocks p, Blocks q) { snapshot.multiplyByMean(p, q); };
  BlockIteration iteration(snapshot.comm(), snapshot.rows());
  std::vector<double> r(snapshot.rows());

  // CG is measured in the norm of M_0, since the plain residual of an ill-conditioned K_0 grows for
  // many steps while the error falls. It gives up if K_0 or M_0 turns out indefinite. GCR works on
  // the scaled rows.
  const auto run = [&](bool conjugate) -> std::optional<MeanProbe> {
    for (int i = 0; i < snapshot.rows(); ++i) {
      const double noise = probeValue(structure.patterns->map().getGlobalElement(i), 0);
      r[i] = structure.isDirichlet(i) ? 0 : (1 + noise / 2) / structure.weights[i];
    }
    iteration.start(
        {K0, solve, 1, conjugate, false, conjugate ? nullptr : structure.weights.data()},
        {r.data(), 1});
    const auto squares = [&] {
      return (conjugate ? iteration.preconditionedSquares() : iteration.squares())[0];
    };
    const double first = squares();
    if (first == 0 && !conjugate) return MeanProbe{0, 0, depth};
    MeanProbe probe = {0, 1, depth};
    while (probe.iterations < probe.mostIterations() && probe.reduction > probe.goal()) {
      iteration.step();
      const double ratio = squares() / first;
      if (conjugate &&
          !(iteration.curvatures()[0] / first > 0 && ratio > -probe.goal() * probe.goal()))
        return std::nullopt;
      probe = {iteration.steps(), std::sqrt(std::abs(ratio)), depth};
    }
    return probe;
  };
  const std::optional<MeanProbe> definite =
      snapshot.isSymmetricWhereFree() ? run(true) : std::nullopt;
  return definite ? *definite : run(false).value_or(MeanProbe());
}

}  // namespace HiSchur
