#pragma once

/// \file
/// Which terms of its endless expansion a lognormal coefficient gets.

#include <cmath>
#include <functional>

#include "chaos/IndexList.hpp"
#include "operator/ModelError.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// The variance of ln k, from the coefficient of variation of k.
inline double logVariance(double variation) { return std::log1p(variation * variation); }

/// The degree up to which a basis of total order needs all terms. `variance` is that of ln k.
int lognormalDegree(int order, double variance, const TermRequirements& required);

/// `squares` holds what each variable adds to the variance of ln k, on average over the domain.
/// With each term, the list has those below it before it. `requireRoom` is called with the number
/// of terms as that grows, and throws if they are too many.
IndexList lognormalTerms(const IndexList& basis, const std::vector<double>& squares,
                         const TermRequirements& required,
                         const std::function<void(double terms)>& requireRoom);

/// What a lognormal coefficient loses if it has only `terms`. `squares` are as above.
ModelError lognormalError(const IndexList& terms, const std::vector<double>& squares);

}  // namespace HiSchur
