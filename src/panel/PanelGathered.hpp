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

  bool readsBlocks() const override { return false; }

  /// All slices of a row travel together, and stay together on rank 0.
  void solve(ConstPanel b, Panel x, PanelSink* /*sink*/) override {
    const int slices = slicesOf(format_, x);
    const std::size_t bytes = rowBytes(format_, x);
    const Panel mine = slices > 1 ? interleaved(mine_, rows_.ownRows(), x) : x;
    const Panel all = interleaved(all_, rows_.gatheredRows(), x);
    if (slices > 1) copyRows(b, mine);
    rows_.gather(slices > 1 ? bytesOf(mine) : bytesOf(b), bytesOf(all), slices * bytes);
    if (onRoot_) onRoot_->solve(all, all, nullptr);
    rows_.scatter(bytesOf(all), bytesOf(mine), slices * bytes);
    if (slices > 1) copyRows(mine, x);
  }

 private:
  Panel interleaved(RealBuffer& buffer, int rows, ConstPanel like) const {
    Panel panel = buffer.panel(format_, rows, like);
    panel.pitch = panel.stride;
    panel.stride *= slicesOf(format_, like);
    return panel;
  }

  void copyRows(ConstPanel from, Panel to) const {
    const std::size_t size = numberBytes(format_);
    for (int s = 0; s < slicesOf(format_, to); ++s) {
      for (int r = 0; r < rows_.ownRows(); ++r) {
        std::memcpy(bytesOf(to) + (s * to.pitch + r * to.stride) * size,
                    bytesOf(from) + (s * from.pitch + r * from.stride) * size,
                    rowBytes(format_, to));
      }
    }
  }

  RootGather rows_;
  std::unique_ptr<PanelSolver> onRoot_;
  const PanelKernels& format_;
  RealBuffer mine_;
  RealBuffer all_;
};

}  // namespace HiSchur
