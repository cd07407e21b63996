#pragma once

#include <array>
#include <memory>
#include <optional>

#include "core/SparseRows.hpp"
#include "panel/Panel.hpp"

namespace HiSchur {

/// A sparse matrix in the form that the panel kernels read.
class PanelMatrix {
 public:
  /// Which entries of each row a sweep reads. Ghost columns count as Upper.
  enum class Part { All, Lower, Upper, UpperAndDiagonal };

  /// `rows` has `ownedColumns` columns, followed by the ghosts of `halo`.
  PanelMatrix(const SparseRows& rows, int ownedColumns, const PanelKernels& format, Halo halo = {});

  /// Collective.
  static std::shared_ptr<PanelMatrix> of(const CrsMatrix& matrix, const PanelKernels& format);

  const PanelKernels& format() const { return format_; }
  int rows() const { return static_cast<int>(upperEnd_.size()); }
  int ghosts() const { return halo_.size(); }

  /// A sweep that reads and writes x, with the inverse diagonal as its scale; see PanelSweep.
  PanelSweep relaxation(Part part, ConstPanel b, Panel x) const;

  /// y = b - A x, after fetching the ghost rows of x. Further members are for the caller to set.
  PanelSweep residual(ConstPanel b, Panel x, Panel y) const;

  /// The inverse of the l1 diagonal: a diagonal entry below `eta` times half the magnitude of the
  /// row's ghost entries gains that half. Empty if that changes none on this rank.
  std::optional<RealBuffer> l1InverseDiagonal(double eta) const;

  /// Each thread takes some of the slices. If there is a `sink`, it gets the result too.
  void run(PanelSweep sweep, PanelSink* sink = nullptr) const;
  void fetchGhosts(Panel x) const;
  void clearGhosts(Panel x) const;

 private:
  void measureReach();

  const PanelKernels& format_;
  int ownedColumns_;
  Halo halo_;
  // A row runs [upper | ghosts | diagonal | lower]. In either direction, a Gauss-Seidel sweep then
  // comes last to the neighbour that it has just written, and waits least for it.
  std::vector<int> start_ = {0};
  std::vector<int> upperEnd_;
  std::vector<int> lowerBegin_;
  std::vector<int> columns_;
  std::vector<double> diagonal_;
  std::vector<double> ghostMagnitude_;
  /// How far below and above the diagonal a row has entries. In a rectangular matrix, the line from
  /// corner to corner counts as the diagonal.
  std::array<int, 2> reach_ = {0, 0};
  double columnsPerRow_ = 1;
  RealBuffer values_;
  RealBuffer inverseDiagonal_;
};

}  // namespace HiSchur
