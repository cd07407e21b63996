#include "plan/MeanChoice.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Memory.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "mean/Amesos2Solver.hpp"

namespace HiSchur {
namespace {

/// The iterations of the probe that a good multigrid cycle needs at most.
constexpr int goodEffort = 8;

/// Tries candidates, keeps the best so far, and frees the others.
class MeanSearch {
 public:
  MeanSearch(MeanSolvers& meanSolvers, bool mayBeSingle, ProbeDepth depth)
      : meanSolvers_(meanSolvers), mayBeSingle_(mayBeSingle), depth_(depth) {}

  void note(const std::string& finding) { log_.push_back(finding); }

  void attempt(const MeanCandidate& candidate) {
    const MeanSolvers::Trial trial = meanSolvers_.trial(candidate.settings, mayBeSingle_, depth_);
    note(concat(candidate.name, " ", trial.error.empty() ? trial.probe.outcome() : "fails"));
    if (!trial.error.empty()) error_ = trial.error;
    const bool usable = trial.error.empty() && std::isfinite(trial.probe.reduction);
    if (!usable || (best_ && trial.probe.effort() >= effort_))
      return meanSolvers_.release(candidate.settings);
    if (best_) meanSolvers_.release(best_->settings);
    best_ = candidate;
    effort_ = trial.probe.effort();
  }

  double effort() const { return effort_; }
  bool isAdequate() const { return effort_ <= MeanProbe::mostEffort; }
  const std::string& lastError() const { return error_; }

  std::optional<MeanChoice> best() const {
    if (!best_) return std::nullopt;
    return MeanChoice{best_->settings, join(log_, "; "), isAdequate()};
  }

  MeanChoice direct(const std::string& why) {
    if (best_) meanSolvers_.release(best_->settings);
    note(why);
    return {{MeanType::Amesos2, {}, {}}, join(log_, "; ")};
  }

 private:
  MeanSolvers& meanSolvers_;
  bool mayBeSingle_;
  ProbeDepth depth_;
  std::vector<std::string> log_;
  std::optional<MeanCandidate> best_;
  double effort_ = INFINITY;
  std::string error_;
};

/// Whether a factorisation takes no longer than `patience` times a few multigrid set-ups. It runs
/// on one rank.
bool directIsCheap(MeanSolvers& meanSolvers, const Snapshot& snapshot, double patience) {
  const double sharers = std::max(1.0, snapshot.comm().getSize() / 4.0);
  const MatrixProperties& properties = snapshot.properties();
  // Estimating the cost would itself gather K_0 on one rank, which is not worth it for a matrix
  // this large.
  if (properties.entries > 3e7) return false;
  return meanSolvers.directCost().flops * sharers <= 2500 * patience * properties.entries;
}

/// The factors, with the copies that putting them on panels takes, in half of rank 0's memory.
bool directFits(MeanSolvers& meanSolvers, const Snapshot& snapshot) {
  const double room = minOverRanks(snapshot.comm(), memoryLimit()) / 2;
  return 100 * snapshot.properties().entries <= room &&
         50 * meanSolvers.directCost().entries <= room;
}

}  // namespace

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

MeanChoice chooseMeanSolver(const Snapshot& snapshot, const Geometry& geometry,
                            MeanSolvers& meanSolvers, bool mayBeSingle, MeanDoubt doubt) {
  const Comm& comm = snapshot.comm();
  const MatrixProperties& whole = snapshot.properties();
  MeanSearch search(meanSolvers, mayBeSingle,
                    doubt == MeanDoubt::None ? ProbeDepth::Quick : ProbeDepth::Thorough);
  // A direct solve wins while its factors stay small: longest for the short rows of a scalar
  // problem in two dimensions, and on one rank, since it does not scale.
  const bool planar = whole.entries <= 10 * whole.rows;
  if (whole.rows <= (planar && comm.getSize() == 1 ? 10000 : 2000))
    return search.direct("K_0 is small");
  if (whole.diagonal)
    return {{MeanType::Ifpack2, Teuchos::ParameterList().set("Type", "RELAXATION"), {}},
            "K_0 is diagonal"};

  if (doubt != MeanDoubt::None) search.note("the solve was slow with the first choice");
  if (doubt == MeanDoubt::StillSlow && directFits(meanSolvers, snapshot))
    return search.direct("it was with the second too, and the factors of K_0 fit");

  const MeanSolvers::Interior interior = meanSolvers.interior();
  if (interior.isReduced) search.note("the constraints are taken out of K_0");
  const MatrixProperties& properties = interior.properties;
  MeanCandidates candidates(snapshot, interior, geometry, meanSolvers);
  const std::string trouble = candidates.trouble();
  search.note(trouble.empty() ? "K_0 is large" : trouble);
  // Where multigrid often works after all, a few blocks would not repay the factorisation.
  const bool hopeful = interior.symmetric && !properties.contrast && !properties.saddlePoint;
  const double patience = hopeful ? std::min(1.0, snapshot.space().levels().blocks() / 20.0) : 1;
  if (!trouble.empty() && directIsCheap(meanSolvers, snapshot, patience))
    return search.direct("its factors are small");
  if (properties.saddlePoint && directFits(meanSolvers, snapshot))
    return search.direct("its factors fit");
  for (int failures = 0; const std::optional<MeanCandidate> candidate = candidates.next();) {
    search.attempt(*candidate);
    if (!search.isAdequate()) ++failures;
    if (search.effort() <= goodEffort || (search.isAdequate() && !geometry.isEmpty())) break;
    if (directIsCheap(meanSolvers, snapshot, 1 + 2 * failures))
      return search.direct("the factors of K_0 are small");
    if (search.isAdequate()) break;
  }
  if (!search.isAdequate()) {
    // A solve takes about three times the probe's iterations, each ten products on every block,
    // and these run several times as fast as KLU2.
    const double iterating =
        10 * search.effort() * properties.entries * snapshot.space().levels().blocks();
    const bool hopeless = search.effort() > 10 * MeanProbe::mostEffort;
    if (directFits(meanSolvers, snapshot) &&
        (hopeless || meanSolvers.directCost().flops <= iterating))
      return search.direct("the factors of K_0 fit");
    search.note("a factorisation would cost more, so the best of these serves");
  }
  if (const std::optional<MeanChoice> best = search.best()) return *best;
  // A candidate's message ends by advising a factorisation. That is impossible here, so the
  // sentence is cut off.
  const std::string& error = search.lastError();
  fail("No mean preconditioner could be built, and K_0 is too large to factor. The last failure: ",
       error.substr(0, error.find(" A factorisation")),
       " Give your own with setMeanPreconditioner().");
}

std::optional<MeanChoice> chooseMultigrid(const Snapshot& snapshot, const Geometry& geometry,
                                          MeanSolvers& meanSolvers, int coarseRows) {
  MeanSearch search(meanSolvers, false, ProbeDepth::Quick);
  const MeanSolvers::Interior whole = {false, snapshot.properties(),
                                       snapshot.isSymmetricWhereFree()};
  MeanCandidates candidates(snapshot, whole, geometry, meanSolvers, coarseRows);
  while (const std::optional<MeanCandidate> candidate = candidates.next()) {
    if (candidate->settings.type == MeanType::MueLu) search.attempt(*candidate);
    if (search.isAdequate()) break;
  }
  return search.best();
}

}  // namespace HiSchur
