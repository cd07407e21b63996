#pragma once

#include <algorithm>
#include <vector>

#include "core/Buffer.hpp"
#include "core/HostData.hpp"

namespace HiSchur {

/// Work vectors that are handed out again once nobody holds them. The first touch of a large
/// vector costs as much as a product with it.
class VectorPool {
 public:
  /// An uninitialised vector.
  Teuchos::RCP<MultiVector> take(const Teuchos::RCP<const Map>& map) {
    for (const auto& vector : vectors_) {
      if (vector.strong_count() == 1 && vector->getMap().get() == map.get()) return vector;
    }
    return vectors_.emplace_back(allocateVector(map));
  }

  /// Work vector number `index` in single precision. Nothing marks it as taken.
  float* singles(std::size_t index, std::size_t length) {
    if (index >= singles_.size()) singles_.resize(index + 1);
    return singles_[index].reserve<float>(length);
  }

  /// The vectors that it has allocated, with those in single precision as halves.
  double size() const {
    return static_cast<double>(vectors_.size()) + 0.5 * static_cast<double>(singles_.size());
  }

  /// Frees the vectors on any other map.
  void keepOnly(const Map& map) {
    const auto foreign = [&](const auto& vector) { return vector->getMap().get() != &map; };
    vectors_.erase(std::remove_if(vectors_.begin(), vectors_.end(), foreign), vectors_.end());
  }

 private:
  std::vector<Teuchos::RCP<MultiVector>> vectors_;
  std::vector<Buffer> singles_;
};

}  // namespace HiSchur
