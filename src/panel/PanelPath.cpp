#include "panel/PanelPath.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

int partsOf(int whole, int part) { return (whole + part - 1) / part; }

Reals realsAt(double* numbers) { return {nullptr, numbers}; }
Reals realsAt(float* numbers) { return {numbers, nullptr}; }
ConstReals realsAt(const double* numbers) { return {nullptr, numbers}; }
ConstReals realsAt(const float* numbers) { return {numbers, nullptr}; }

/// Blocks as a panel with the slices of `like`, whose rows are `like.stride` wide.
template <class T>
auto asPanel(BlocksOf<T> blocks, ConstPanel like) {
  return PanelOf<decltype(realsAt(blocks.data))>{realsAt(blocks.data), like.vectors, like.count,
                                                 blocks.stride, like.stride};
}

}  // namespace

PanelPath::PanelPath(std::unique_ptr<PanelSolver> solver, const PanelKernels& format,
                     Teuchos::RCP<const Map> map)
    : solver_(std::move(solver)),
      format_(format),
      map_(std::move(map)),
      threads_(static_cast<int>(minOverRanks(*map_->getComm(), threadCount()))) {}

/// Returns the factor that it applied. A power of two changes no digit, so the scale that fitted
/// the last panel is tried first and the blocks are read a second time only if it does not fit.
double PanelPath::gather(PanelCopy copy, ConstBlocks r, Panel panel) {
  const int slices = slicesOf(format_, panel);
  double* ofSlice = largest_.reserve(slices);
  const auto read = [&] {
    copy.factor = inputScale_;
    sumOverTasks(slices, [&](int s) { return ofSlice[s] = format_.gather(copy, r, panel, s); });
  };
  read();
  if (!isSingle()) return 1;
  const double largest =
      maxOverRanks(*map_->getComm(), *std::max_element(ofSlice, ofSlice + slices));
  if (!std::isnormal(largest) || std::abs(std::ilogb(largest) + std::ilogb(inputScale_)) <= 30)
    return inputScale_;
  inputScale_ = std::ldexp(1.0, -std::ilogb(largest));
  read();
  return inputScale_;
}

double PanelPath::gather(PanelCopy copy, ConstSingles r, Panel panel) {
  sumOverTasks(slicesOf(format_, panel), [&](int slice) {
    format_.gatherSingles(copy, r, panel, slice);
    return 0.0;
  });
  return 1;
}

void PanelPath::scatter(const PanelCopy& copy, ConstPanel panel, Blocks u) const {
  sumOverTasks(slicesOf(format_, panel), [&](int slice) {
    format_.scatter(copy, panel, u, slice);
    return 0.0;
  });
}

void PanelPath::scatter(const PanelCopy& copy, ConstPanel panel, Singles u) const {
  sumOverTasks(slicesOf(format_, panel), [&](int slice) {
    format_.scatterSingles(copy, panel, u, slice);
    return 0.0;
  });
}

/// Blocks in the precision and the order of the panel are read and written where they lie.
template <class T>
std::optional<double> PanelPath::solvePanel(const BlocksToSolveOf<T>& call, int vectors) {
  const int n = localSize(*map_);
  const Panel x = x_.panel(format_, n + solver_->ghosts(), {{}, vectors, call.count});
  PanelSink sink = {asPanel(call.u, x), {n, call.rowOf, call.factor, call.blockScale}, {}};
  if (sizeof(T) == numberBytes(format_) && call.rowOf == nullptr && solver_->readsBlocks()) {
    solver_->solve(asPanel(call.r, x), x, &sink);
  } else {
    const Panel b = b_.panel(format_, n, x);
    sink.copy.factor /= gather(sink.copy, call.r, b);
    solver_->solve(b, x, nullptr);
  }
  if (!sink.dot) scatter(sink.copy, x, call.u);
  return sink.dot;
}

template <class T>
std::optional<double> PanelPath::solveAll(const BlocksToSolveOf<T>& call) {
  const FlushSubnormals flush(isSingle());
  const int allVectors = partsOf(call.count, format_.lanes);
  const int slices = threads_ * partsOf(allVectors, threads_ * maxPanelVectors);
  const int vectors = partsOf(allVectors, slices);
  const bool together = solver_->wantsAllBlocks() && map_->getComm()->getSize() > 1;
  const int width = (together ? slices : threads_) * vectors * format_.lanes;
  std::optional<double> dot = 0;
  for (int first = 0; first < call.count; first += width) {
    const std::optional<double> part = solvePanel<T>(
        {call.r.from(first), call.u.from(first), std::min(width, call.count - first), call.factor,
         call.blockScale != nullptr ? call.blockScale + first : nullptr, call.rowOf},
        vectors);
    dot = dot && part ? std::optional(*dot + *part) : std::nullopt;
  }
  return dot;
}

std::optional<double> PanelPath::solve(const BlocksToSolve& call) { return solveAll(call); }
std::optional<double> PanelPath::solve(const BlocksToSolveOf<float>& call) {
  return solveAll(call);
}

}  // namespace HiSchur
