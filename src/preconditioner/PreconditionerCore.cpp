#include "preconditioner/PreconditionerCore.hpp"

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Memory.hpp"

namespace HiSchur {

void PreconditionerCore::setSettings(const std::function<PreconditionerSettings()>& read) {
  PreconditionerSettings fresh;
  collectively(*map_->getComm(), [&] { fresh = read(); });
  requireSame(*map_->getComm(), fresh.checked, "Preconditioner");
  built_.reset();
  settings_ = std::move(fresh);
}

void PreconditionerCore::setContext(SolverContext around) {
  built_.reset();
  const Space& space = system_.space();
  const Range top = space.levels()[space.levels().count() - 1];
  if (around.reduces != context_.reduces)
    map_ = around.reduces ? space.mapOf(top.begin) : space.map();
  around.applicationSolver = context_.applicationSolver;
  around.geometry = context_.geometry;
  context_ = std::move(around);
}

void PreconditionerCore::build(const SharedSnapshot& snapshot, const FailureHistory& failures) {
  const bool keeps = built_ && built_->snapshot() == snapshot &&
                     !(failures.staleMeanSolver && built_->meanSolvers().isInherited());
  const MeanSolvers meanSolvers = keeps ? built_->meanSolvers() : MeanSolvers(snapshot);
  built_.reset();
  buildWith(snapshot, failures, meanSolvers);
}

void PreconditionerCore::buildWith(const SharedSnapshot& snapshot, const FailureHistory& failures,
                                   const MeanSolvers& meanSolvers) {
  if (!onAllRanks(snapshot->comm(), !geometryIsOutdated_))
    context_.geometry = geometryForMultigrid(geometry_, *snapshot);
  geometryIsOutdated_ = false;
  try {
    built_ =
        std::make_shared<BuiltPlan>(settings_, context_, failures, snapshot, meanSolvers, work_);
  } catch (const NeedsEntries& need) {
    const SharedSnapshot expanded = system_.expanded(need.user);
    built_ = std::make_shared<BuiltPlan>(settings_, context_, failures, expanded,
                                         meanSolvers.on(expanded), work_);
  }
}

void PreconditionerCore::succeed(const PreconditionerCore& like,
                                 const std::optional<Legacy>& earlier) {
  const Comm& comm = *map_->getComm();
  settings_ = like.settings_;
  settings_.nodalBytes = std::min(settings_.nodalBytes, minOverRanks(comm, spareMemory(comm)) / 4);
  context_.applicationSolver = like.context_.applicationSolver;
  context_.geometry = like.context_.geometry;
  geometry_ = like.geometry_;
  geometryIsOutdated_ = like.geometryIsOutdated_;
  work_ = like.work_;
  const SharedSnapshot snapshot = system_.latest();
  if (!earlier) return build(snapshot);
  buildWith(snapshot, earlier->failures, earlier->meanSolvers.on(snapshot));
}

void PreconditionerCore::rebuild() {
  std::optional<MeanSolvers> earlier = std::exchange(inherited_, std::nullopt);
  const Reuse reuse = earlier ? std::min(settings_.reuse, Reuse::Aggregates) : settings_.reuse;
  if (built_) earlier = built_->meanSolvers().detached();
  // Schur reduction makes M_0 a part of the matrix.
  if (reuse == Reuse::None || context_.reduces ||
      !onAllRanks(*map_->getComm(), earlier.has_value()))
    earlier.reset();
  built_.reset();  // frees the old snapshot's memory for the new one
  const SharedSnapshot snapshot = system_.compute();
  // An earlier M_0 is looked up by its settings, which point to the geometry's vectors. So those
  // vectors must stay the same while it is reused.
  geometryIsOutdated_ = geometryIsOutdated_ || !earlier;
  if (!earlier) return build(snapshot);
  buildWith(snapshot, {}, MeanSolvers(snapshot, std::move(*earlier), reuse));
}

std::optional<double> PreconditionerCore::applySingle(const float* r, float* u) {
  const std::size_t blocks = built_->plan().blocks.size();
  std::optional<double> dot;
  applying_.time([&] { dot = built_->method().applySingle({r, blocks}, {u, blocks}); });
  return dot;
}

Geometry& PreconditionerCore::geometryToChange() {
  built_.reset();
  geometryIsOutdated_ = true;
  return geometry_;
}

const BuiltPlan& PreconditionerCore::computed(const char* call) const {
  if (!built_) fail("The preconditioner is not computed. Call compute() before ", call, ".");
  return *built_;
}

}  // namespace HiSchur
