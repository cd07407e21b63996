#pragma once

#include <optional>

#include "mean/MeanFacts.hpp"
#include "mean/MeanProbe.hpp"
#include "mean/MeanSolver.hpp"
#include "operator/Assembly.hpp"

namespace HiSchur {

/// The M_0 of one snapshot, and what was measured on them. Each is built once, whether to be
/// measured or to be used. Settings hold no Auto, and all calls are collective.
class MeanSolvers {
 public:
  /// What came of an M_0 that was tried.
  struct Trial {
    MeanProbe probe;
    /// Why it could not be built; empty if it was.
    std::string error;
  };

  explicit MeanSolvers(SharedSnapshot snapshot) : snapshot_(std::move(snapshot)) {}

  /// Which columns of K_0 the packages see. A change discards all that was built.
  void useColumns(Columns columns);

  const MeanInverse& inverse(const MeanSettings& settings) { return *built(settings).inverse; }
  std::shared_ptr<MeanSolver> solver(const MeanSettings& settings, bool trySingle);

  /// Builds and probes it, unless that was done before. Throws no Error.
  Trial trial(const MeanSettings& settings, bool trySingle);

  /// Frees one that will not be used, and keeps its trial.
  void release(const MeanSettings& settings);

  /// See slowModes().
  Teuchos::RCP<MultiVector> slowModesOf(const MeanSettings& settings, int perNode);

  const MeanFacts& facts();
  const FactorCost& directCost();

 private:
  struct Entry {
    MeanSettings settings;
    std::shared_ptr<const MeanInverse> inverse;
    std::shared_ptr<MeanSolver> solver;
    bool triedSingle = false;
    std::optional<Trial> trial;
    Teuchos::RCP<MultiVector> slowModes;
  };

  Entry& entry(const MeanSettings& settings);
  Entry& built(const MeanSettings& settings);

  SharedSnapshot snapshot_;
  Columns columns_ = Columns::All;
  std::vector<Entry> entries_;
  std::optional<MeanFacts> facts_;
  std::optional<FactorCost> directCost_;
};

}  // namespace HiSchur
