#pragma once

#include <string>

#include "chaos/Quadrature.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// The rule of the settings that resolves the total degree `degree`, and at most `degrees[d]` in
/// variable d. A tensor rule gets `spare` more points in each variable. Throws an Error that ends
/// in `remedy` if the rule has too many.
Quadrature chooseRule(const Families& families, int degree, const std::vector<int>& degrees,
                      int spare, const ProjectionSettings& settings, const std::string& remedy);

}  // namespace HiSchur
