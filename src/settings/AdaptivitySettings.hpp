#pragma once

/// \file
/// The "Adaptivity" sublist.

#include <Teuchos_ParameterList.hpp>

namespace HiSchur {

struct AdaptivitySettings {
  /// 0 is off.
  double tolerance = 0;
  /// 0 leaves it to the memory.
  int mostBlocks = 0;
  double bulkFraction = 0;
};

/// With defaults and documentation.
Teuchos::ParameterList validAdaptivityParameters();

/// `checked` is validated.
AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& checked);

}  // namespace HiSchur
