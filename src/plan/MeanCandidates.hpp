#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "mean/MeanSolvers.hpp"
#include "plan/Geometry.hpp"

namespace HiSchur {

/// MueLu's `parameters`, with whatever `geometry` can add to them. Collective.
Teuchos::ParameterList withGeometry(Teuchos::ParameterList parameters, const Geometry& geometry,
                                    const Snapshot& snapshot);

struct MeanCandidate {
  MeanSettings settings;
  /// Such as "MueLu with dropping at 0.26".
  std::string name;
};

/// The iterative M_0 that may suit K_0, the most promising first. All calls are collective.
class MeanCandidates {
 public:
  /// `coarseRows`, if given, bounds the coarsest grid.
  MeanCandidates(const Snapshot& snapshot, const MeanSolvers::Interior& interior,
                 const Geometry& geometry, MeanSolvers& meanSolvers,
                 std::optional<int> coarseRows = std::nullopt);

  /// A phrase for the property of K_0 that may trouble multigrid. It is empty if there is none.
  const std::string& trouble() const { return trouble_; }

  std::optional<MeanCandidate> next();

 private:
  void addMultigrid(const std::string& name, const Teuchos::ParameterList& changes);
  void addScalarHierarchies(const MatrixProperties& properties, const Geometry& geometry);
  void addSlowModes(MeanSolvers& meanSolvers, int perNode);

  Teuchos::ParameterList common_;
  bool eliminates_;
  std::string trouble_;
  /// The candidates to come. Some take work to make, so each is made only when its turn has come.
  std::deque<std::function<std::optional<MeanCandidate>()>> waiting_;
};

}  // namespace HiSchur
