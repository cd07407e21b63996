#include "newton/NewtonSystem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "core/Collective.hpp"
#include "core/Probe.hpp"

namespace HiSchur {

NewtonSystem::NewtonSystem(NonlinearProjection& projection, Teuchos::RCP<const Basis> basis,
                           const double* u, const Teuchos::ParameterList& parameters,
                           const NewtonOptions& options,
                           std::optional<PreconditionerCore::Legacy> earlier)
    : projection_(projection),
      basis_(std::move(basis)),
      parameters_(parameters),
      options_(options),
      largest_(projection.rows()) {
  if (!parameters_.isParameter("Preconditioner") || parameters_.isSublist("Preconditioner")) {
    Teuchos::ParameterList& list = parameters_.sublist("Preconditioner");
    if (!list.isParameter("Reuse")) list.set("Reuse", nameOf(Reuse::Aggregates));
  }
  linearise(u);
  if (earlier) core_->preconditioner().inherit(std::move(*earlier));
  try {
    prepareSolver();
  } catch (const Error& error) {
    if (!holdsWord(error.what(), "SINGULAR") && !holdsWord(error.what(), "NAN")) throw;
    fail(
        "The Jacobian cannot be inverted at the guess, so start from a better guess. The solver "
        "says: ",
        error.what());
  }
  chooseScales();
  const SharedSnapshot snapshot = core_->system().latest();
  std::set<int> components;
  for (int r = 0; r < snapshot->rows() && components.size() < 2; ++r) {
    if (snapshot->structure().isFree(r)) components.insert(snapshot->components().of(r));
  }
  hasOneComponent_ = onAllRanks(snapshot->comm(), components.size() < 2);
}

void NewtonSystem::linearise(const double* u) {
  const double start = MPI_Wtime();
  const GalerkinOperator::Matrices matrices = projection_.jacobian(u);
  if (matrices[0].get() != K0_.get()) {
    K0_ = matrices[0];
    solver_.reset();
    A_ = operatorOf(basis_, matrices, projection_.terms().dense());
    solver_ = std::make_unique<Solver>(A_, parameters_);
    core_ = &SolverCore::of(*solver_);
    Preconditioner& M = *solver_->getPreconditioner();
    M.setCoordinates(options_.coordinates);
    M.setNullSpace(options_.nullSpace);
    M.setComponentLabels(options_.componentLabels);
  }
  computed_ = false;
  setupSeconds_ += MPI_Wtime() - start;
}

void NewtonSystem::prepareSolver() {
  if (computed_) return;
  const double start = MPI_Wtime();
  solver_->compute();
  computed_ = true;
  setupSeconds_ += MPI_Wtime() - start;
}

/// A free row gets the inverse root of its diagonal entry. That would let a penalty drown all else,
/// so a constraint is measured by what the error in its unknown does to the free rows; or, if they
/// do not depend on it, to a typical one.
void NewtonSystem::chooseScales() {
  const SharedSnapshot snapshot = core_->system().latest();
  const std::vector<double>& weights = snapshot->structure().weights;
  const std::vector<int>& rowOf = snapshot->space().order().rowOf();
  const RowStructure& structure = snapshot->structure();
  std::array<double, 2> logarithms = {0, 0};  // their sum and their number
  const Teuchos::RCP<const Map>& rows = projection_.rows();
  Vector probe(rows);
  double* free = writeColumn(probe, 0);
  for (int r = 0; r < static_cast<int>(rowOf.size()); ++r) {
    if (structure.isConstraint(rowOf[r])) continue;
    free[r] = weights[rowOf[r]] * (1 + probeValue(rows->getGlobalElement(r), 0) / 2);
    logarithms = {logarithms[0] + std::log(weights[rowOf[r]]), logarithms[1] + 1};
  }
  sumOverRanks(snapshot->comm(), logarithms.data(), 2);
  Vector effects(rows);
  K0_->apply(probe, effects, Teuchos::TRANS);
  const double* effect = readColumn(effects, 0);
  for (const int row : rowOf) {
    const double own = std::abs(*effect++);
    const double weight = weights[row];
    const bool rescaled = structure.isConstraint(row) && logarithms[1] > 0;
    scales_.push_back(!rescaled ? weight
                                : weight * weight *
                                      (own > 0 ? own : std::exp(-logarithms[0] / logarithms[1])));
  }
  for (const double norm : projection_.basis().norms()) blockScales_.push_back(1 / std::sqrt(norm));
}

/// Calls visit(place in our vector, place in the operator's, factor).
template <class Visit>
void NewtonSystem::forEntries(int scaling, const Visit& visit) const {
  const Space& space = core_->system().space();
  const std::size_t blocks = blockScales_.size();
  const std::size_t rows = scales_.size();
  const int* rowOf = space.order().rowOf().data();
  const auto power = [scaling](double s) { return scaling == 0 ? 1 : scaling > 0 ? s : 1 / s; };
  // One vector is the transpose of the other, so both stay in the cache only for a few rows.
  constexpr std::size_t tile = 32;
  std::array<double, tile> ofRow = {};
  for (std::size_t first = 0; first < rows; first += tile) {
    const std::size_t count = std::min(tile, rows - first);
    std::transform(&scales_[first], &scales_[first] + count, ofRow.begin(), power);
    for (std::size_t b = 0; b < blocks; ++b) {
      const int j = space.levels().polynomial(static_cast<int>(b));
      const double ofBlock = power(blockScales_[j]);
      for (std::size_t r = 0; r < count; ++r)
        visit(j * rows + first + r, rowOf[first + r] * blocks + b, ofRow[r] * ofBlock);
    }
  }
}

Teuchos::RCP<MultiVector> NewtonSystem::toStochastic(const double* x, int scaling) const {
  auto stochastic = core_->pool().take(A_->getDomainMap());
  double* to = writeColumn(*stochastic, 0);
  forEntries(scaling,
             [&](std::size_t ours, std::size_t theirs, double s) { to[theirs] = s * x[ours]; });
  return stochastic;
}

void NewtonSystem::fromStochastic(const MultiVector& stochastic, double* x, int scaling) const {
  const double* from = readColumn(stochastic, 0);
  forEntries(scaling,
             [&](std::size_t ours, std::size_t theirs, double s) { x[ours] = s * from[theirs]; });
}

std::string NewtonSystem::residual(const double* u, double* F) {
  std::string fault = projection_.residual(u, F);
  for (const double blockScale : blockScales_) {
    for (const double scale : scales_) *F++ *= blockScale * scale;
  }
  return fault;
}

void NewtonSystem::multiply(const double* x, double* y, Teuchos::ETransp mode) const {
  if (!computed_) A_->compute();
  const bool plain = mode == Teuchos::NO_TRANS;
  const auto product = A_->createVector();
  A_->apply(*toStochastic(x, plain ? 0 : 1), *product, mode);
  fromStochastic(*product, y, plain ? 1 : 0);
}

SolveResult NewtonSystem::solve(const double* b, double* x, double tolerance, int mostIterations) {
  const auto solution = core_->pool().take(A_->getDomainMap());
  solution->putScalar(0);
  SolveResult result;
  try {
    prepareSolver();
    result = core_->solve(*toStochastic(b, -1), *solution, tolerance, nullptr, mostIterations);
  } catch (const Error& error) {
    result.failure = error.what();
    result.relativeResidual = 1;
  }
  fromStochastic(*solution, x, 0);
  return result;
}

std::string NewtonSystem::findChange(const double* u, double& change) {
  std::vector<double> F(size());
  std::vector<double> step(size());
  if (std::string fault = residual(u, F.data()); !fault.empty()) return fault;
  change = 0;
  const Assessment status = assess(u, F.data(), core_->settings().tolerance, 1e-10);
  if (status.passes) return "";

  // What is left in a component that passes is within Newton's own tolerance, so it says nothing
  // about the rule.
  const SharedSnapshot snapshot = core_->system().latest();
  const Components& components = snapshot->components();
  const std::vector<int>& rowOf = snapshot->space().order().rowOf();
  for (std::size_t at = 0; at < F.size(); ++at) {
    if (status.excesses[components.of(rowOf[at % rowOf.size()])] <= 1) F[at] = 0;
  }
  const SolveResult solved = solve(F.data(), step.data(), 0.01);
  if (!solved.converged) return solved.failure;

  // A fluctuation far below the mean is lost in rounding, so the measure is at least this share of
  // the mean. A basis of the constant alone has no fluctuation, and is measured by its mean.
  const double least = blockScales_.size() > 1 ? 1e-10 : 1;
  const std::size_t constant = projection_.basis().indices().find({});
  const RowStructure& structure = snapshot->structure();
  const double* largest = readColumn(largest_, 0);
  std::vector<std::array<long double, 2>> squares(components.count(), {0, 0});  // step, fluctuation
  for (std::size_t j = 0, at = 0; j < blockScales_.size(); ++j) {
    for (std::size_t r = 0; r < rowOf.size(); ++r, ++at) {
      if (structure.kinds[rowOf[r]] == RowKind::Penalty && !structure.isFree(rowOf[r])) continue;
      const long double unit = 1 / structure.weights[rowOf[r]] / blockScales_[j];
      const long double size = unit * (j == constant ? least * largest[r] : u[at]);
      squares[components.of(rowOf[r])][0] += unit * step[at] * unit * step[at];
      squares[components.of(rowOf[r])][1] += size * size;
    }
  }
  components.sum(squares);
  for (const auto& [ofStep, ofFluctuation] : squares) {
    if (ofStep > 0)
      change = std::max(change,
                        static_cast<double>(std::sqrt(ofStep / std::max(ofStep, ofFluctuation))));
  }
  change = maxOverRanks(snapshot->comm(), change);
  return "";
}

void NewtonSystem::raiseLoad(const double* u, double memory, double* load) {
  double* largest = writeColumn(largest_, 0);
  for (const double blockScale : blockScales_) {
    for (std::size_t r = 0; r < scales_.size(); ++r)
      largest[r] = std::max(largest[r], std::abs(*u++) / blockScale);
  }
  Vector product(largest_.getMap());
  K0_->apply(largest_, product, Teuchos::NO_TRANS, memory);
  const double* least = readColumn(product, 0);
  for (const int row : core_->system().space().order().rowOf()) {
    double& entry = load[row * blockScales_.size()];
    entry = std::copysign(std::max(std::abs(entry), std::abs(*least++)), entry);
  }
}

NewtonSystem::Assessment NewtonSystem::assess(const double* u, const double* F, double tolerance,
                                              double memory) {
  const auto x = toStochastic(u, 0);
  const auto r = toStochastic(F, -1);
  r->scale(-1);
  const auto b = core_->pool().take(A_->getDomainMap());
  b->assign(*r);
  A_->apply(*x, *b, Teuchos::NO_TRANS, 1, 1);
  const SharedSnapshot snapshot = core_->system().latest();
  double* load = writeColumn(*b, 0);
  raiseLoad(u, memory, load);
  const ConvergenceTest::Assessment status =
      ConvergenceTest(*snapshot, load, tolerance, projection_.noise())
          .assess(readColumn(*x, 0), readColumn(*r, 0), false);

  std::array<long double, 2> squares = {0, 0};
  forEntries(1, [&](std::size_t ours, std::size_t theirs, long double s) {
    squares[0] += static_cast<long double>(F[ours]) * F[ours];
    squares[1] += s * load[theirs] * s * load[theirs];
  });
  sumOverRanks(snapshot->comm(), squares.data(), 2);
  return {status, squares[0] == 0 ? 0 : static_cast<double>(std::sqrt(squares[0] / squares[1]))};
}

}  // namespace HiSchur
