#pragma once

#include <map>

#include "mean/MeanPackage.hpp"
#include "panel/PanelPath.hpp"

namespace HiSchur {

/// Takes blocks of a stochastic vector through a package's own apply().
class LibraryPath {
 public:
  LibraryPath(const MeanPackage& package, Teuchos::RCP<const Map> map)
      : package_(package), map_(std::move(map)) {}

  void solve(const BlocksToSolve& call, bool transposed);

 private:
  const MeanPackage& package_;
  Teuchos::RCP<const Map> map_;
  /// Input and output, for each number of columns met so far.
  std::map<int, std::pair<Teuchos::RCP<MultiVector>, Teuchos::RCP<MultiVector>>> vectors_;
};

}  // namespace HiSchur
