#pragma once

#include "problem/BasisPlan.hpp"
#include "problem/Problem.hpp"

namespace HiSchur {

/// The problem in the Matrix Market files that `parameters`, the validated "Problem" sublist,
/// names. Rank 0 reads one file at a time and sends each rank its rows. With `variables`, the
/// problem gets the physical terms, and their mean as its one matrix.
Problem readFileProblem(const Teuchos::ParameterList& parameters, const BasisPlan& basis,
                        const Teuchos::RCP<const Comm>& comm, const std::string& directory,
                        int rowsPerNode, const std::shared_ptr<const Variables>& variables);

/// The columns of a quantity file, on the contiguous map `rows`. Collective.
Teuchos::RCP<const MultiVector> readQuantities(const std::string& path,
                                               const Teuchos::RCP<const Map>& rows);

}  // namespace HiSchur
