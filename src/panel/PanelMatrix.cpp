#include "panel/PanelMatrix.hpp"

#include <cmath>

#include "core/Compatibility.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

PanelMatrix::PanelMatrix(const SparseRows& rows, int ownedColumns, const PanelKernels& format,
                         Halo halo)
    : format_(format), ownedColumns_(ownedColumns), halo_(std::move(halo)) {
  std::vector<double> values;
  std::vector<double> inverseDiagonal;
  values.reserve(rows.values.size());
  columns_.reserve(rows.values.size());
  for (int r = 0; r < rows.rows(); ++r) {
    const auto take = [&](const auto& wanted) {
      for (std::size_t p = rows.start[r]; p < rows.start[r + 1]; ++p) {
        if (!wanted(rows.columns[p]) || rows.values[p] == 0) continue;
        columns_.push_back(rows.columns[p]);
        values.push_back(rows.values[p]);
      }
      return static_cast<int>(columns_.size());
    };
    upperEnd_.push_back(take([&](int c) { return c > r; }));
    lowerBegin_.push_back(take([&](int c) { return c == r; }));
    diagonal_.push_back(lowerBegin_[r] > upperEnd_[r] ? values.back()
                                                      : 1.0);  // a unit factor has none
    inverseDiagonal.push_back(1 / diagonal_.back());
    ghostMagnitude_.push_back(0);
    for (int p = start_[r]; p < upperEnd_[r]; ++p) {
      if (columns_[p] >= ownedColumns) ghostMagnitude_[r] += std::abs(values[p]);
    }
    start_.push_back(take([&](int c) { return c < r; }));
  }
  measureReach();
  values_ = RealBuffer(values, format.single);
  inverseDiagonal_ = RealBuffer(inverseDiagonal, format.single);
}

/// Finds the reach that covers nine rows in ten, so that a few far entries do not count.
void PanelMatrix::measureReach() {
  if (rows() == 0) return;
  columnsPerRow_ = static_cast<double>(ownedColumns_) / rows();
  std::array<std::vector<int>, 2> reaches;
  for (int r = 0; r < rows(); r += 1 + rows() / 500) {
    const int centre = static_cast<int>(r * columnsPerRow_);
    std::array<int, 2> reach = {0, 0};
    for (int p = start_[r]; p < start_[r + 1]; ++p) {
      if (columns_[p] >= ownedColumns_) continue;
      reach = {std::max(reach[0], centre - columns_[p]), std::max(reach[1], columns_[p] - centre)};
    }
    for (const int side : {0, 1}) reaches[side].push_back(reach[side]);
  }
  for (const int side : {0, 1}) {
    const auto middle = reaches[side].begin() + std::ptrdiff_t(reaches[side].size() * 9 / 10);
    std::nth_element(reaches[side].begin(), middle, reaches[side].end());
    reach_[side] = *middle;
  }
}

std::shared_ptr<PanelMatrix> PanelMatrix::of(const CrsMatrix& matrix, const PanelKernels& format) {
  const Map& domain = *matrix.getDomainMap();
  LocalColumns columns(domain, {matrix.getColMap().get()});
  return std::make_shared<PanelMatrix>(rowsOf(matrix, columns.index[0]), localSize(domain), format,
                                       std::move(columns.halo));
}

PanelSweep PanelMatrix::relaxation(Part part, ConstPanel b, Panel x) const {
  PanelSweep sweep;
  sweep.rows = rows();
  sweep.begin = part == Part::Lower ? lowerBegin_.data() : start_.data();
  sweep.end = part == Part::Upper ? upperEnd_.data() : start_.data() + 1;
  if (part == Part::UpperAndDiagonal) sweep.end = lowerBegin_.data();
  sweep.columns = columns_.data();
  sweep.values = values_.reals();
  sweep.scale = inverseDiagonal_.reals();
  sweep.b = b;
  sweep.x = x;
  sweep.y = x;
  return sweep;
}

PanelSweep PanelMatrix::residual(ConstPanel b, Panel x, Panel y) const {
  fetchGhosts(x);
  PanelSweep sweep = relaxation(Part::All, b, x);
  sweep.scale = {};
  sweep.y = y;
  return sweep;
}

std::optional<RealBuffer> PanelMatrix::l1InverseDiagonal(double eta) const {
  std::vector<double> inverse(rows());
  bool changed = false;
  for (int r = 0; r < rows(); ++r) {
    const double boost = ghostMagnitude_[r] / 2;
    const bool weak = std::abs(diagonal_[r]) < eta * boost;
    inverse[r] = 1 / (diagonal_[r] + (weak ? boost : 0));
    changed = changed || weak;
  }
  if (!changed) return std::nullopt;
  return RealBuffer(inverse, format_.single);
}

void PanelMatrix::run(PanelSweep sweep, PanelSink* sink) const {
  if (sink != nullptr) {
    sweep.out = sink->out;
    sweep.copy = sink->copy;
  }
  // A triangular sweep reads no row before it has written it.
  const bool whole = sweep.begin == start_.data() && sweep.end == start_.data() + 1;
  sweep.xPerRow = columnsPerRow_;
  sweep.xLead = !whole ? 0 : sweep.backward ? -reach_[0] : reach_[1];
  const double dot = sumOverTasks(slicesOf(format_, sweep.y),
                                  [&](int slice) { return format_.sweep(sweep, slice); });
  if (sink != nullptr) sink->dot = dot;
}

void PanelMatrix::fetchGhosts(Panel x) const {
  const std::size_t bytes = rowBytes(format_, x);
  halo_.start(bytesOf(x), bytes, bytes, bytesOf(x) + ownedColumns_ * bytes, slicesOf(format_, x),
              x.pitch * numberBytes(format_));
  halo_.finish();
}

void PanelMatrix::clearGhosts(Panel x) const { clearRows(format_, x, ownedColumns_, ghosts()); }

}  // namespace HiSchur
