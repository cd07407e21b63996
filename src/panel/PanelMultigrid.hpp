#pragma once

#include "panel/PanelRestriction.hpp"

namespace HiSchur {

/// A V- or W-cycle on panels.
class PanelMultigrid : public PanelSolver {
 public:
  /// A grid and its transfers to and from the next coarser one. Either smoother may be null.
  struct Grid {
    std::shared_ptr<const PanelMatrix> A;
    std::shared_ptr<PanelRestriction> restriction;
    std::shared_ptr<const PanelMatrix> prolongation;
    std::shared_ptr<PanelSmoother> pre;
    std::shared_ptr<PanelSmoother> post;
    /// Whether the coarser grid is visited twice.
    bool twice = false;
  };

  /// `grids` runs from fine to coarse, and leaves out the coarsest. On a rank that repartitioning
  /// has left without a share of some grid, they end before that, and `coarsest` is null.
  PanelMultigrid(std::vector<Grid> grids, std::shared_ptr<PanelSolver> coarsest);

  void solve(ConstPanel b, Panel x, PanelSink* sink) override { cycle(0, b, x, false, sink); }
  int ghosts() const override { return ghostsOn(0); }
  bool readsBlocks() const override;
  bool wantsAllBlocks() const override { return !grids_.empty(); }

 private:
  struct Work {
    RealBuffer coarseB;
    RealBuffer coarseX;
  };

  int ghostsOn(std::size_t level) const;
  void cycle(std::size_t level, ConstPanel b, Panel x, bool guess, PanelSink* sink);

  std::vector<Grid> grids_;
  std::shared_ptr<PanelSolver> coarsest_;
  std::vector<Work> work_;
};

}  // namespace HiSchur
