#pragma once

#include "mean/MeanSolver.hpp"

namespace HiSchur {

struct MeanChoice {
  MeanSettings settings;
  std::string reason;
};

/// The step of makePlan() that settles "Mean Preconditioner Type" = Auto. Collective.
MeanChoice chooseMean(const Teuchos::ParameterList& parameters, const Snapshot& snapshot);

}  // namespace HiSchur
