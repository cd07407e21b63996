#pragma once

#include <cmath>
#include <functional>

#include "HiSchur_Error.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// A function that throws an Error if so many terms are too many.
using RoomCheck = std::function<void(double terms)>;

/// Whether a lognormal coefficient is to stay pointwise. `countTerms` calls its argument with the
/// number of terms of the expansion, also while that grows. `calls` is what it takes to get the
/// points' matrices, in assemblies.
inline bool staysPointwise(const TermRequirements& required, const RoomCheck& requireRoom,
                           const std::function<void(const RoomCheck&)>& countTerms, double calls) {
  if (required.form == OperatorForm::Expansion) return false;
  if (required.form == OperatorForm::Pointwise) return true;
  // A pointwise product takes as long as one with about twenty terms. The hierarchical methods need
  // inner iterations in that form, and so gain only on a far longer expansion.
  const double most = required.form != OperatorForm::Auto ? INFINITY
                      : required.hasPlainMethod           ? 20 + calls
                                                          : 1000;
  try {
    countTerms([&](double terms) {
      if (terms > most) throw Error("The pointwise form is faster.");
      requireRoom(terms);
    });
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace HiSchur
