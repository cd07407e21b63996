#pragma once

#include <algorithm>
#include <vector>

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

  /// Frees the vectors on any other map.
  void keepOnly(const Map& map) {
    const auto foreign = [&](const auto& vector) { return vector->getMap().get() != &map; };
    vectors_.erase(std::remove_if(vectors_.begin(), vectors_.end(), foreign), vectors_.end());
  }

 private:
  std::vector<Teuchos::RCP<MultiVector>> vectors_;
};

}  // namespace HiSchur
