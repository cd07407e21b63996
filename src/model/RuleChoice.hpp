#pragma once

#include <string>

#include "chaos/Quadrature.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// The rule of the settings that resolves the total degree `degree`, and at most `degrees[d]` in
/// variable d. Throws an Error that ends in `remedy` if it has too many points. Collective.
Quadrature chooseRule(const Families& families, int degree, const std::vector<int>& degrees,
                      const ProjectionSettings& settings, const std::string& remedy,
                      const Comm& comm);

}  // namespace HiSchur
