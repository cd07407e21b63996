#pragma once

#include <memory>

#include "core/RootGather.hpp"
#include "panel/Panel.hpp"

namespace HiSchur {

/// A solver that lives on rank 0, for panels that lie on all ranks.
class GatheredPanelSolver : public PanelSolver {
 public:
  /// `onRoot` is null on the other ranks.
  GatheredPanelSolver(RootGather rows, std::unique_ptr<PanelSolver> onRoot,
                      const PanelKernels& format)
      : rows_(std::move(rows)), onRoot_(std::move(onRoot)), format_(format) {}

  void solve(ConstPanel b, Panel x) override {
    const Panel all = all_.panel(format_, rows_.gatheredRows(), x.vectors);
    rows_.gather(bytesOf(b), bytesOf(all), rowBytes(format_, x));
    if (onRoot_) onRoot_->solve(all, all);
    rows_.scatter(bytesOf(all), bytesOf(x), rowBytes(format_, x));
  }

 private:
  RootGather rows_;
  std::unique_ptr<PanelSolver> onRoot_;
  const PanelKernels& format_;
  RealBuffer all_;
};

}  // namespace HiSchur
