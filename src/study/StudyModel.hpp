#pragma once

#include "study/StudyState.hpp"

namespace HiSchur {

/// The Galerkin model of a study, on the basis of the constant alone. Its `b` is null. Collective.
GalerkinModel modelOfStudy(const StudyState& study,
                           const std::function<LinearSystem(const Inputs&)>& assemble,
                           Narrator& narrator);

}  // namespace HiSchur
