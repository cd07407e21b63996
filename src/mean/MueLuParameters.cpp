#include "mean/MueLuParameters.hpp"

#include <cmath>
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "mean/Amesos2Solver.hpp"
#include "mean/MeanPackage.hpp"
#include "mean/NullSpace.hpp"

namespace HiSchur {
namespace {

/// Every `step`-th row of `given`, on `map`.
Teuchos::RCP<MultiVector> rowsOn(const Teuchos::RCP<const Map>& map, const MultiVector& given,
                                 std::size_t step) {
  auto moved = allocateVector(map, given.getNumVectors());
  for (std::size_t j = 0; j < given.getNumVectors(); ++j) {
    const double* from = readColumn(given, j);
    double* to = writeColumn(*moved, j);
    for (std::size_t r = 0; r < moved->getLocalLength(); ++r) to[r] = from[r * step];
  }
  return moved;
}

/// MueLu refuses a null vector that vanishes on an aggregate, as that of one component does on an
/// aggregate of another. Adding some of all vectors to each prevents that, and keeps their span.
void mixNullVectors(MultiVector& vectors) {
  const std::size_t count = vectors.getNumVectors();
  Teuchos::Array<double> sizes(static_cast<int>(count));
  vectors.normInf(sizes());
  Vector blend(vectors.getMap());
  for (int k = 0; k < sizes.size(); ++k) {
    if (sizes[k] > 0) blend.update(1 / (sizes[k] * std::sqrt(k + 2.0)), *vectors.getVector(k), 1);
  }
  for (int k = 0; k < sizes.size(); ++k)
    vectors.getVectorNonConst(k)->update(sizes[k] / 10, blend, 1);
}

/// Moves the application's coordinates and null space from its map to ours. Nodes with one unknown
/// for each coordinate get the null space of elasticity, unless there is one.
void adoptUserData(Teuchos::ParameterList& parameters, const Teuchos::RCP<const Map>& map) {
  using Data = Teuchos::RCP<MultiVector>;
  if (!parameters.isSublist("user data")) return;
  const Comm& comm = *map->getComm();
  const std::size_t n = localSize(*map);
  const std::size_t perNode = Teuchos::ParameterList(parameters).get("number of equations", 1);
  Teuchos::ParameterList& data = parameters.sublist("user data");
  for (const std::string& name : namesIn(data)) {
    if (!data.isType<Data>(name)) continue;
    const Data given = data.get<Data>(name);
    const bool ofNodes = name == "Coordinates";
    const bool onRows = onAllRanks(comm, given->getLocalLength() == n);
    if (!onRows && !(ofNodes && onAllRanks(comm, given->getLocalLength() * perNode == n))) {
      fail("MueLu's \"user data/", name,
           "\" is on the wrong map. Create it on the row map of the K_i",
           ofNodes ? ", or with one row for each node of \"number of equations\" rows." : ".");
    }
    data.set(name, ofNodes ? rowsOn(contiguousMap(n / perNode, map->getComm()), *given,
                                    onRows ? perNode : 1)
                           : rowsOn(map, *given, 1));
  }
  if (perNode == 1 && data.isType<Data>("Nullspace") &&
      data.get<Data>("Nullspace")->getNumVectors() > 1)
    mixNullVectors(*data.get<Data>("Nullspace"));
  if (perNode < 2 || perNode > 3 || !data.isType<Data>("Coordinates") ||
      data.isParameter("Nullspace"))
    return;
  const Data coordinates = data.get<Data>("Coordinates");
  if (coordinates->getNumVectors() == perNode)
    data.set("Nullspace", rigidBodyModes(*coordinates, map));
}

void requireWholeNodes(const Teuchos::ParameterList& parameters, const Map& map) {
  if (!parameters.isParameter("number of equations")) return;
  const int equations = parameters.get<int>("number of equations");
  if (onAllRanks(*map.getComm(), equations > 0 && localSize(map) % equations == 0)) return;
  fail("MueLu's \"number of equations\" is ", equations,
       ", but the rows of some rank are no multiple of it. Give each rank whole nodes.");
}

/// Between ranks, Gauss-Seidel is a Jacobi method and can diverge. With the l1 diagonal in every
/// row that the other ranks outweigh, it converges for any positive definite matrix and partition.
void setDefaultSmoother(Teuchos::ParameterList& parameters) {
  for (const std::string& name : namesIn(parameters)) {
    if (name.rfind("smoother:", 0) == 0 && name != "smoother: pre or post") return;
  }
  parameters.set("smoother: type", "RELAXATION");
  parameters.sublist("smoother: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: use l1", true)
      .set("relaxation: l1 eta", 2.0);
}

void checkMueLuNames(Teuchos::ParameterList& parameters, const Teuchos::ParameterList& known) {
  if (parameters.isParameter("Type")) {
    fail(
        "MueLu takes no \"Type\" in \"Mean Preconditioner Parameters\". Remove it, or set "
        "\"Mean Preconditioner Type\" to the package that has this type.");
  }
  for (const std::string& name : namesIn(parameters)) {
    if (known.isParameter(name) || parameters.isSublist(name)) continue;
    fail("MueLu has no parameter \"", name, "\". Did you mean \"", nearest(name, namesIn(known)),
         "\"?");
  }
  adoptTypes(parameters, known);
}

/// MueLu's default partitioners are geometric. Zoltan2 has others, which its parameters then name.
void requireCoordinatesToRepartition(const Teuchos::ParameterList& parameters) {
  if (parameters.isSublist("repartition: params") ||
      (parameters.isSublist("user data") &&
       parameters.sublist("user data").isParameter("Coordinates")))
    return;
  fail(
      "MueLu's \"repartition: enable\" needs the coordinates of the nodes. Give them by "
      "\"Problem/Coordinates File\" or setCoordinates(), or turn repartitioning off.");
}

/// MueLu takes every other "coarse: type" for a direct solver.
bool namesSmoother(const std::string& upper) {
  for (const char* name :
       {"CHEBYSHEV", "ILU", "ILUT", "RILUK", "SCHWARZ", "TOPOLOGICAL", "HIPTMAIR"}) {
    if (upper == name) return true;
  }
  return holdsWord(upper, "RELAXATION") || upper.rfind("FAST_I", 0) == 0;
}

}  // namespace

void prepareForMueLu(Teuchos::ParameterList& parameters, const Teuchos::ParameterList& known,
                     const Teuchos::RCP<const Map>& map, bool symmetric) {
  checkMueLuNames(parameters, known);
  requireWholeNodes(parameters, *map);
  adoptUserData(parameters, map);
  setDefaultSmoother(parameters);
  parameters.get("verbosity", "none");
  parameters.get("coarse: max size", 1000);
  if (parameters.isType<bool>("repartition: enable") &&
      parameters.get<bool>("repartition: enable")) {
    // The transfers then lead straight to the new partition, as the panel kernels need.
    parameters.get("repartition: rebalance P and R", true);
    requireCoordinatesToRepartition(parameters);
  }
  // MueLu refuses Petrov-Galerkin transfers for a problem that is declared symmetric.
  const bool petrov = parameters.isType<std::string>("multigrid algorithm") &&
                      parameters.get<std::string>("multigrid algorithm") == "pg";
  if (!symmetric || petrov) parameters.get("problem: symmetric", false);
}

std::optional<Teuchos::ParameterList> takeCoarseSolver(Teuchos::ParameterList& parameters,
                                                       std::vector<std::string>& warnings) {
  const std::string type = parameters.get<std::string>("coarse: type", "KLU2");
  const std::string upper = upperCase(type);
  if (upper == "NONE" || namesSmoother(upper)) {
    parameters.set("coarse: type", upper == "NONE" ? "none" : upper);
    return std::nullopt;
  }
  Teuchos::ParameterList own = parameters.sublist("coarse: params");
  parameters.remove("coarse: params");
  parameters.set("coarse: type", "none");
  for (const char* klu : {"", "KLU", "KLU2", "AMESOS", "AMESOS-KLU", "DIRECTSOLVER"}) {
    if (upper == klu) return own;
  }
  if (isAmesos2Type(type)) return own.set("Type", type);
  warnings.push_back(concat("MueLu's \"coarse: type\" \"", type,
                            "\" is no smoother, and no solver that this Amesos2 was built with. "
                            "KLU2 takes its place."));
  return Teuchos::ParameterList();
}

}  // namespace HiSchur
