#include "plan/MeanCandidates.hpp"

#include <cmath>

#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

constexpr const char* perNodeKey = "number of equations";

/// MueLu's settings for dropping weak entries. Without the second one, a row that loses all its
/// entries would get a zero on its diagonal.
ParameterList dropping(double tolerance) {
  return ParameterList()
      .set("aggregation: drop tol", tolerance)
      .set("filtered matrix: Dirichlet threshold", 0.0);
}

}  // namespace

ParameterList withGeometry(ParameterList parameters, const Geometry& geometry,
                           const Snapshot& snapshot) {
  // The package copies them before use.
  const auto offer = [&](const char* name, const Teuchos::RCP<const MultiVector>& data) {
    if (data.is_null() || parameters.sublist("user data").isParameter(name)) return;
    parameters.sublist("user data").set(name, Teuchos::rcp_const_cast<MultiVector>(data));
  };
  offer("Coordinates", geometry.coordinates);
  offer("Nullspace", geometry.nullSpace);
  if (parameters.isParameter(perNodeKey)) return parameters;
  if (geometry.perNode > 0) return parameters.set(perNodeKey, geometry.perNode);
  if (geometry.isEmpty()) return parameters;
  const auto rows = snapshot.space().order().applicationMap()->getGlobalNumElements();
  const auto nodes =
      geometry.coordinates.is_null() ? rows : geometry.coordinates->getGlobalLength();
  return parameters.set(perNodeKey, nodes < rows ? static_cast<int>(rows / nodes)
                                                 : unknownsPerNode(snapshot.structure()));
}

MeanCandidates::MeanCandidates(const Snapshot& snapshot, const MeanSolvers::Interior& interior,
                               const Geometry& geometry, MeanSolvers& meanSolvers,
                               std::optional<int> coarseRows)
    : common_(withGeometry({}, geometry, snapshot)), eliminates_(interior.isReduced) {
  const MatrixProperties& properties = interior.properties;
  const int perNode = common_.isParameter(perNodeKey) ? common_.get<int>(perNodeKey)
                                                      : unknownsPerNode(snapshot.structure());
  if (perNode > 1) common_.set(perNodeKey, perNode);
  if (coarseRows) common_.set("coarse: max size", *coarseRows);
  // From about this size on there are four grids, and a V-cycle leaves the second too inexact. On
  // many ranks, the messages of a second visit would cost more than it saves.
  if (!coarseRows && properties.rows > 1e5 && snapshot.comm().getSize() <= 16)
    common_.set("cycle type", "W");
  const bool symmetric = interior.symmetric;
  const std::string nodes = concat(perNode, " unknowns per node");

  if (properties.saddlePoint) {
    trouble_ = "the diagonal of K_0 has zeros, or both signs";
  } else if (perNode > 1) {
    if (geometry.isEmpty()) trouble_ = "K_0 has " + nodes + ", and no coordinates";
    addMultigrid(concat("with ", nodes, geometry.isEmpty() ? "" : " and the given geometry"), {});
    if (geometry.isEmpty() && symmetric) addSlowModes(meanSolvers, perNode);
    addMultigrid("with " + nodes + " and dropping at 0.05", dropping(0.05));
  } else {
    if (properties.contrast) trouble_ = "K_0 has a strong contrast";
    if (properties.stretched)
      trouble_ = symmetric ? "K_0 is anisotropic" : "K_0 has strong convection";
    addScalarHierarchies(properties, geometry);
  }
  if (!symmetric && !properties.saddlePoint) {
    addMultigrid(
        "with unsmoothed aggregation and ILU",
        ParameterList().set("multigrid algorithm", "unsmoothed").set("smoother: type", "RILUK"));
  }
  waiting_.emplace_back([this] {
    return MeanCandidate{{MeanType::Ifpack2, {}, {}, eliminates_}, "Ifpack2's RILUK"};
  });
}

void MeanCandidates::addMultigrid(const std::string& name, const ParameterList& changes) {
  if (!haveMueLu()) return;
  const MeanSettings settings = {
      MeanType::MueLu, ParameterList(common_).setParameters(changes), {}, eliminates_};
  waiting_.emplace_back([=] { return MeanCandidate{settings, "MueLu " + name}; });
}

// Bilinear elements that are stretched far have entries of 1/4 and 1/8 of the diagonal across the
// strong direction, so only a threshold above those tells it from the weak one.
void MeanCandidates::addScalarHierarchies(const MatrixProperties& properties,
                                          const Geometry& geometry) {
  std::vector<double> thresholds = {0, 0.01, 0.26, 0.1};
  if (properties.penalties) thresholds = {0.01, 0, 0.1, 0.26};
  if (properties.contrast) thresholds = {0.05, 0.1, 0.01, 0};
  if (properties.stretched) thresholds = {0.26, 0.1, 0, 0.01};
  for (const double threshold : thresholds) {
    if (threshold > 0.25 && !properties.lines) continue;  // nothing would be left to aggregate
    if (threshold == 0) addMultigrid("with its defaults", {});
    if (threshold > 0) addMultigrid(concat("with dropping at ", threshold), dropping(threshold));
  }
  if (geometry.coordinates.is_null()) return;
  addMultigrid("with dropping by distance",
               dropping(0.05).set("aggregation: drop scheme", "distance laplacian"));
}

/// The slow modes are those of the first candidate, which has been tried by the time this one is
/// made.
void MeanCandidates::addSlowModes(MeanSolvers& meanSolvers, int perNode) {
  if (!haveMueLu()) return;
  const MeanSettings first = {MeanType::MueLu, common_, {}, eliminates_};
  waiting_.emplace_back([&meanSolvers, first, perNode]() -> std::optional<MeanCandidate> {
    const MeanSolvers::Trial trial = meanSolvers.trial(first, false);
    if (!trial.error.empty() || !std::isfinite(trial.probe.reduction)) return std::nullopt;
    MeanSettings settings = first;
    settings.parameters.sublist("user data")
        .set("Nullspace", meanSolvers.slowModesOf(first, perNode));
    return MeanCandidate{settings, "MueLu with the slowest modes of that as its null space"};
  });
}

std::optional<MeanCandidate> MeanCandidates::next() {
  std::optional<MeanCandidate> candidate;
  for (; !candidate && !waiting_.empty(); waiting_.pop_front()) candidate = waiting_.front()();
  return candidate;
}

}  // namespace HiSchur
