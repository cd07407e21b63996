#include "mean/MeanSolvers.hpp"

#include "HiSchur_Error.hpp"
#include "core/Collective.hpp"
#include "mean/NullSpace.hpp"

namespace HiSchur {

MeanSolvers::MeanSolvers(SharedSnapshot snapshot)
    : snapshot_(std::move(snapshot)), properties_(snapshot_->properties()) {
  const RowStructure& structure = snapshot_->structure();
  const SparseRows& K0 = structure.K0;
  for (int r = 0; r < K0.rows(); ++r) {
    pattern_ = 1000003 * pattern_ + 2 * structure.patterns->map().getGlobalElement(r) +
               (structure.isDirichlet(r) ? 1 : 0);
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p)
      pattern_ += std::size_t(K0.columns[p]) * K0.columns[p];
  }
}

MeanSolvers::MeanSolvers(const SharedSnapshot& snapshot, MeanSolvers earlier, Reuse reuse)
    : MeanSolvers(snapshot) {
  if (!onAllRanks(snapshot->comm(),
                  earlier.pattern_ == pattern_ && earlier.properties_.all() == properties_.all()))
    return;
  reuse_ = reuse;
  columns_ = earlier.columns_;
  entries_ = std::move(earlier.entries_);
  directCost_ = earlier.directCost_;
  interior_ = earlier.interior_;
  for (Entry& own : entries_) own.isStale = own.inverse != nullptr;
}

MeanSolvers MeanSolvers::on(SharedSnapshot snapshot) const {
  MeanSolvers copy = *this;
  copy.snapshot_ = std::move(snapshot);
  return copy;
}

void MeanSolvers::useColumns(Columns columns) {
  if (columns != columns_) entries_.clear();
  columns_ = columns;
}

MeanSolvers::Entry& MeanSolvers::entry(const MeanSettings& settings) {
  for (Entry& known : entries_) {
    if (known.settings == settings) return known;
  }
  entries_.emplace_back().settings = settings;
  return entries_.back();
}

MeanSolvers::Entry& MeanSolvers::built(const MeanSettings& settings) {
  Entry& own = entry(settings);
  // The application's operator may have changed, and so is probed anew.
  const bool ours = settings.application.is_null() && settings.type != MeanType::None;
  if (own.isStale && ours && reuse_ == Reuse::Mean) {
    reused_ = Reuse::Mean;
    return own;
  }
  if (own.inverse && !own.isStale) return own;
  Teuchos::RCP<CrsMatrix> K0;
  if (settings.application.is_null()) K0 = snapshot_->meanMatrix(columns_);
  own.solver.reset();
  const std::shared_ptr<const MeanInverse> earlier = std::move(own.inverse);
  const bool keeps = own.isStale && earlier &&
                     !earlier->prolongators().value_or(MeanPackage::Prolongators()).empty();
  own.isStale = false;
  own.inverse = std::make_shared<MeanInverse>(*snapshot_, K0, columns_, settings, "K_0",
                                              keeps ? earlier.get() : nullptr);
  if (keeps) reused_ = Reuse::Aggregates;
  return own;
}

std::shared_ptr<MeanSolver> MeanSolvers::solver(const MeanSettings& settings, bool trySingle) {
  Entry& own = built(settings);
  const bool fits = own.solver && (trySingle ? own.triedSingle : !own.solver->isSingle());
  if (!fits) {
    own.solver = std::make_shared<MeanSolver>(own.inverse, trySingle);
    own.triedSingle = trySingle;
  }
  return own.solver;
}

MeanSolvers::Trial MeanSolvers::trial(const MeanSettings& settings, bool trySingle,
                                      ProbeDepth depth) {
  const auto [place, isNew] = entry(settings).trials.try_emplace(depth);
  Trial& known = place->second;
  if (!isNew) return known;
  try {
    const std::shared_ptr<MeanSolver> meanSolver = solver(settings, trySingle);
    known.probe = probeMean(
        *snapshot_,
        [&](ConstBlocks r, Blocks u) { meanSolver->solve(r, u, 1, nullptr, Mode::Plain); }, depth);
  } catch (const Error& error) {
    known.error = error.what();
  }
  return known;
}

void MeanSolvers::release(const MeanSettings& settings) {
  entry(settings).inverse.reset();
  entry(settings).solver.reset();
  entry(settings).isStale = false;
}

Teuchos::RCP<MultiVector> MeanSolvers::slowModesOf(const MeanSettings& settings, int perNode) {
  Entry& own = entry(settings);
  if (own.slowModes.is_null())
    own.slowModes = slowModes(*snapshot_, *solver(settings, false), perNode);
  return own.slowModes;
}

const FactorCost& MeanSolvers::directCost() {
  if (!directCost_) directCost_ = costOfDirect(*snapshot_->meanMatrix(columns_));
  return *directCost_;
}

const MeanSolvers::Interior& MeanSolvers::interior() {
  if (interior_) return *interior_;
  const bool symmetric = snapshot_->isSymmetricWhereFree();
  const MatrixProperties& whole = snapshot_->properties();
  std::optional<Elimination> elimination;
  if (!symmetric || whole.saddlePoint)
    elimination = Elimination::of(*snapshot_->meanMatrix(columns_), symmetric);
  if (!elimination) return interior_.emplace(Interior{false, whole, symmetric});
  const RowStructure structure(elimination->reduced);
  return interior_.emplace(
      Interior{true, MatrixProperties(structure),
               TermMeasures({elimination->reduced}, structure).symmetricWhereFree});
}

}  // namespace HiSchur
