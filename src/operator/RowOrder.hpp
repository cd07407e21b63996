#pragma once

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The order of this rank's spatial unknowns in a stochastic vector. It is the application's,
/// unless that scatters neighbours so widely that a product would miss the cache on each of them.
class RowOrder {
 public:
  /// Collective.
  explicit RowOrder(const CrsMatrix& mean);
  /// The order of `map` itself.
  explicit RowOrder(const Teuchos::RCP<const Map>& map);

  int size() const { return static_cast<int>(rowOf_.size()); }

  /// Whether any rank's order differs from the application's.
  bool isPermuted() const { return permuted_; }

  /// For each local index of the application, its row in a stochastic vector.
  const std::vector<int>& rowOf() const { return rowOf_; }

  const Teuchos::RCP<const Map>& applicationMap() const { return applicationMap_; }

  /// The same global indices, in our order.
  const Teuchos::RCP<const Map>& orderedMap() const { return orderedMap_; }

 private:
  Teuchos::RCP<const Map> applicationMap_;
  Teuchos::RCP<const Map> orderedMap_;
  std::vector<int> rowOf_;
  bool permuted_ = false;
};

}  // namespace HiSchur
