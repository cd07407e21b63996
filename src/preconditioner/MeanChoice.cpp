#include "preconditioner/MeanChoice.hpp"

#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "mean/Amesos2Solver.hpp"

namespace HiSchur {
namespace {

MeanType packageThatReads(const Teuchos::ParameterList& parameters) {
  if (parameters.isParameter("Type")) {
    const bool direct = isAmesos2Type(concat(parameters.getEntry("Type").getAny()));
    return direct ? MeanType::Amesos2 : MeanType::Ifpack2;
  }
  for (const std::string& name : namesIn(parameters)) {
    if (name.rfind("fact:", 0) == 0) return MeanType::Ifpack2;
  }
  return MeanType::MueLu;
}

}  // namespace

// A direct solve wins while its factors stay small: longest for the short rows of a scalar problem
// in two dimensions, and on one rank, since it does not scale.
MeanChoice chooseMean(const Teuchos::ParameterList& parameters, const Snapshot& snapshot) {
  if (parameters.numParams() > 0)
    return {{packageThatReads(parameters), parameters, {}}, "the parameters are this package's"};
  const Comm& comm = snapshot.comm();
  const double rows = sumOverRanks(comm, snapshot.rows());
  const auto entries = static_cast<double>(snapshot.layout().placement(0).slot.size());
  const bool planar = sumOverRanks(comm, entries) <= 10 * rows;
  if (rows <= (planar && comm.getSize() == 1 ? 10000 : 2000))
    return {{MeanType::Amesos2, {}, {}}, "K_0 is small"};
  return {{haveMueLu() ? MeanType::MueLu : MeanType::Ifpack2, {}, {}}, "K_0 is large"};
}

}  // namespace HiSchur
