#pragma once

#include <map>
#include <optional>

#include "mean/MeanProbe.hpp"
#include "mean/MeanSolver.hpp"
#include "operator/Assembly.hpp"

namespace HiSchur {

/// All M_0 that have been built for one snapshot, and what was measured on them. Each is built
/// once, whether to be measured or to be used. Settings hold no Auto, and all calls are collective.
class MeanSolvers {
 public:
  /// What came of an M_0 that was tried.
  struct Trial {
    MeanProbe probe;
    /// Why it could not be built; empty if it was.
    std::string error;
  };

  /// K_0 as an iterative M_0 gets it.
  struct Interior {
    /// Whether it lacks linear constraints that K_0 has; see Elimination.
    bool isReduced;
    MatrixProperties properties;
    /// Whether it is symmetric outside the columns of the Dirichlet rows.
    bool symmetric;
  };

  explicit MeanSolvers(SharedSnapshot snapshot);

  /// For new values of K_0. It keeps as much of the `earlier` solvers as `reuse` says, and the
  /// results of their trials too. Nothing is kept if K_0 has another pattern, other constraints or
  /// other properties.
  MeanSolvers(const SharedSnapshot& snapshot, MeanSolvers earlier, Reuse reuse);

  /// A copy that does not keep the snapshot alive. It can only serve as the `earlier` argument
  /// above.
  MeanSolvers detached() const { return on(nullptr); }

  /// The same for a snapshot of the same values on another basis.
  MeanSolvers on(SharedSnapshot snapshot) const;

  /// How much was taken over from earlier values, in the M_0 that have been asked for so far.
  Reuse reused() const { return reused_; }
  /// Whether any M_0, or any trial that chose one, may be that of earlier values.
  bool isInherited() const { return reuse_ != Reuse::None; }

  /// Which columns of K_0 the packages see. A change discards all that was built.
  void useColumns(Columns columns);

  const MeanInverse& inverse(const MeanSettings& settings) { return *built(settings).inverse; }
  std::shared_ptr<MeanSolver> solver(const MeanSettings& settings, bool trySingle);

  /// Builds and probes it, unless that was done before. Throws no Error.
  Trial trial(const MeanSettings& settings, bool trySingle, ProbeDepth depth = ProbeDepth::Quick);

  /// Frees one that will not be used, and keeps its trial.
  void release(const MeanSettings& settings);

  /// See slowModes().
  Teuchos::RCP<MultiVector> slowModesOf(const MeanSettings& settings, int perNode);

  const FactorCost& directCost();
  const Interior& interior();

 private:
  struct Entry {
    MeanSettings settings;
    std::shared_ptr<const MeanInverse> inverse;
    std::shared_ptr<MeanSolver> solver;
    bool triedSingle = false;
    std::map<ProbeDepth, Trial> trials;
    Teuchos::RCP<MultiVector> slowModes;
    /// Whether `inverse` is that of earlier values.
    bool isStale = false;
  };

  Entry& entry(const MeanSettings& settings);
  Entry& built(const MeanSettings& settings);

  SharedSnapshot snapshot_;
  /// What another K_0 must share with this one. The number is a checksum of this rank's rows.
  MatrixProperties properties_;
  std::size_t pattern_ = 0;
  Reuse reuse_ = Reuse::None;
  Reuse reused_ = Reuse::None;
  Columns columns_ = Columns::All;
  std::vector<Entry> entries_;

  std::optional<FactorCost> directCost_;
  std::optional<Interior> interior_;
};

}  // namespace HiSchur
