#include "panel/PanelMatrix.hpp"

#include <cmath>
#include <cstring>

#include "core/Compatibility.hpp"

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
  values_ = RealBuffer(values, format.single);
  inverseDiagonal_ = RealBuffer(inverseDiagonal, format.single);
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

void PanelMatrix::fetchGhosts(Panel x) const {
  const std::size_t bytes = rowBytes(format_, x);
  halo_.start(bytesOf(x), bytes, bytes, bytesOf(x) + ownedColumns_ * bytes);
  halo_.finish();
}

void PanelMatrix::clearGhosts(Panel x) const {
  const std::size_t bytes = rowBytes(format_, x);
  std::memset(bytesOf(x) + ownedColumns_ * bytes, 0, ghosts() * bytes);
}

}  // namespace HiSchur
