#include "operator/PointLoad.hpp"

#include <cmath>

#include "chaos/Shifts.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"

namespace HiSchur {

PointLoad::PointLoad(const std::vector<PointMatrices>& layers, Teuchos::RCP<const MultiVector> mean,
                     const Families& families, std::shared_ptr<const OtherVariables> others)
    : mean_(std::move(mean)),
      families_(families),
      others_(std::move(others)),
      reached_(mean_->getLocalLength(), false),
      variations_(families.size(), 0.0) {
  const Map& rows = *mean_->getMap();
  double count = 0;
  for (const PointMatrices& points : layers) {
    PointMatrices& own = layers_.emplace_back(points.variables);
    for (int q = 0; q < points.points(); ++q) {
      for (std::size_t p = points.start[q]; p < points.start[q + 1]; ++p) {
        const PointMatrices::Entry& e = points.entries[p];
        if (e.column == PointMatrices::load)
          own.entries.push_back({rows.getLocalElement(e.row), e.column, e.value});
      }
      own.endPoint(points.shiftOf(q));
    }
    for (const PointMatrices::Entry& e : own.entries) reached_[e.row] = true;
    for (std::size_t k = 0; k < own.g.size(); ++k)
      variations_[k % own.variables] += own.g[k] * own.g[k];
    count += own.points();
  }
  count = sumOverRanks(*rows.getComm(), count);
  isEmpty_ = count == 0;
  sumOverRanks(*rows.getComm(), variations_.data(), families.length());
  for (double& square : variations_) square /= std::max(count, 1.0);
}

bool PointLoad::hasMean(const double* f) const {
  return onAllRanks(*mean_->getMap()->getComm(),
                    std::equal(f, f + reached_.size(), readColumn(*mean_, 0)));
}

std::vector<double> PointLoad::scalesOf(const IndexList& indices, std::size_t layer,
                                        std::vector<Powers>& shifted) const {
  std::vector<double> scales = squaredNorms(families_, indices);
  for (int j = 0; j < indices.size(); ++j) {
    const Powers& own =
        shifted.emplace_back(others_ ? others_->partOf(indices[j], true) : indices[j]);
    const double factor = others_ ? others_->factorOf(layer, indices[j]) : 1;
    scales[j] = own.empty() ? 0 : factor * std::sqrt(scales[j] / factorialOf(own));
  }
  return scales;
}

}  // namespace HiSchur
