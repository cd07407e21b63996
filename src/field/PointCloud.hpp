#pragma once

#include <vector>

#include "HiSchur_Types.hpp"
#include "field/DenseRows.hpp"

namespace HiSchur {

/// This rank's points of a random field, with their weights.
class PointCloud {
 public:
  /// Checks both, which must outlive this. Collective.
  PointCloud(const MultiVector& points, const Vector& weights);

  const Teuchos::RCP<const Map>& map() const { return map_; }
  const Comm& comm() const { return *map_->getComm(); }
  int size() const { return size_; }
  int dimension() const { return static_cast<int>(coordinates_.size()); }
  double weight(int p) const { return weights_[p]; }
  void read(int p, double* x) const {
    for (int d = 0; d < dimension(); ++d) x[d] = coordinates_[d][p];
  }

  /// The sum of all weights, and the number of those above zero.
  double volume() const { return volume_; }
  double weighted() const { return weighted_; }

  /// Coordinate d of point p, where the box around all points is [0, 1].
  double inBox(int p, int d) const { return (coordinates_[d][p] - lowest_[d]) / widths_[d]; }

  /// Up to `count` points in a random order, drawn by their weights, on all ranks. The draw depends
  /// on coordinates and weights alone, not on their numbering or their ranks. Collective.
  DenseRows sample(int count) const;

 private:
  Teuchos::RCP<const Map> map_;
  int size_;
  std::vector<const double*> coordinates_;
  const double* weights_ = nullptr;
  double volume_ = 0;
  double weighted_ = 0;
  std::vector<double> lowest_;
  std::vector<double> widths_;
};

}  // namespace HiSchur
