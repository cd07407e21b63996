#pragma once

#include <cmath>

#include "chaos/Shifts.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "operator/PointMatrices.hpp"

namespace HiSchur {

/// The random part of a load that is affine in a lognormal coefficient. It has every polynomial,
/// since E[k_q He_a] = m_q g_q^a.
class PointLoad {
 public:
  /// Takes the entries of the load from `points`. Those are in this rank's rows of `mean`.
  PointLoad(const PointMatrices& points, Teuchos::RCP<const MultiVector> mean,
            const Families& families)
      : own_(points.variables),
        mean_(std::move(mean)),
        families_(families),
        reached_(mean_->getLocalLength(), false) {
    const Map& rows = *mean_->getMap();
    for (int q = 0; q < points.points(); ++q) {
      for (std::size_t p = points.start[q]; p < points.start[q + 1]; ++p) {
        const PointMatrices::Entry& e = points.entries[p];
        if (e.column == PointMatrices::load)
          own_.entries.push_back({rows.getLocalElement(e.row), e.column, e.value});
      }
      own_.endPoint(points.shiftOf(q));
    }
    for (const PointMatrices::Entry& e : own_.entries) reached_[e.row] = true;
  }

  /// These two are collective. The second tells whether a load is this one.
  bool isEmpty() const { return onAllRanks(*mean_->getMap()->getComm(), own_.points() == 0); }
  bool hasMean(const double* f) const {
    return onAllRanks(*mean_->getMap()->getComm(),
                      std::equal(f, f + reached_.size(), readColumn(*mean_, 0)));
  }

  bool reaches(int row) const { return reached_[row]; }

  /// Calls add(local row of the application, value, factors) for each entry. Its value times
  /// factors[j] is its part of E[f psi] for the polynomial indices[j].
  template <class Add>
  void forEntries(const IndexList& indices, const Add& add) const {
    std::vector<double> scales = squaredNorms(families_, indices);
    for (int j = 0; j < indices.size(); ++j)
      scales[j] = std::sqrt(scales[j] / factorialOf(indices[j]));
    std::vector<double> powers(scales.size());
    for (int q = 0; q < own_.points(); ++q) {
      for (int j = 0; j < indices.size(); ++j) {
        powers[j] = scales[j];
        for (const Power& p : indices[j]) {
          for (int a = 0; a < p.degree; ++a) powers[j] *= own_.shiftOf(q)[p.variable];
        }
      }
      for (std::size_t p = own_.start[q]; p < own_.start[q + 1]; ++p)
        add(static_cast<int>(own_.entries[p].row), own_.entries[p].value, powers);
    }
  }

 private:
  /// Its rows are local.
  PointMatrices own_;
  Teuchos::RCP<const MultiVector> mean_;
  Families families_;
  std::vector<bool> reached_;
};

}  // namespace HiSchur
