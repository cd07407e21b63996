#include "krylov/Krylov.hpp"

#include <BelosSolverFactory.hpp>
#include <climits>
#include <iostream>
#include <sstream>

#include "HiSchur_FlexibleCG.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "krylov/KrylovManager.hpp"
#include "krylov/OperatorWrappers.hpp"
#include "krylov/VectorOperations.hpp"

namespace HiSchur {
namespace {

using BelosFactory = Belos::SolverFactory<double, MultiVector, Operator>;

Teuchos::RCP<BelosManager> createManager(const std::string& type,
                                         const Teuchos::ParameterList& parameters) {
  try {
    return BelosFactory().create(type, Teuchos::rcp(new Teuchos::ParameterList(parameters)));
  } catch (const std::logic_error& error) {
    // Belos' list of names includes solvers that it was not built with.
    if (holdsWord(error.what(), "REGISTERED")) {
      fail("Parameter \"Solver/Type\" cannot be \"", type,
           "\": this Belos knows the name, but has no such solver for Tpetra. Choose Auto, CG, "
           "GMRES or another of Belos' solvers.");
    }
    fail("Belos cannot create the solver \"", type, "\": ", gistOf(error),
         " Check the \"Solver\" sublist.");
  }
}

/// The name of the manager to run. If the user gives a parameter that only Belos' own GMRES reads,
/// that GMRES takes the place of ours.
std::string managerFor(const KrylovMethod& method, const SolverSettings& settings) {
  if (method.isOurCG) return ourCG;
  if (!method.isOurGmres) return method.name;
  if (ourGmresReads(settings.belosParameters)) return ourGmres;
  return method.isFlexible ? "Flexible GMRES" : "GMRES";
}

/// Reports each iteration, and stops a solver at a standstill.
class ProgressTest : public BelosTest {
 public:
  ProgressTest(const KrylovMonitor& monitor, double scale, StagnationTest stagnation)
      : monitor_(monitor), scale_(scale), stagnation_(stagnation) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    if (iteration->getNumIters() <= iterations()) return getStatus();
    std::vector<double> norms(1);
    const auto residual = iteration->getNativeResiduals(&norms);
    const double norm = residual.is_null() ? norms[0] : euclideanNorm(*residual);
    stagnation_.note(iteration->getNumIters(), norm);
    monitor_(scale_ * norm);
    return getStatus();
  }

  Belos::StatusType getStatus() const override {
    return stagnation_.isFinal() ? Belos::Passed : Belos::Failed;
  }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}
  int iterations() const { return stagnation_.latest(); }

 private:
  const KrylovMonitor& monitor_;
  double scale_;
  StagnationTest stagnation_;
};

/// Keeps from std::cout what Belos' LSQR and PCPG write to it whatever their verbosity.
class QuietOutput {
 public:
  /// Does nothing unless `quiet`.
  explicit QuietOutput(bool quiet) : own_(quiet ? std::cout.rdbuf(&sink_) : nullptr) {}
  ~QuietOutput() {
    if (own_ != nullptr) std::cout.rdbuf(own_);
  }
  QuietOutput(const QuietOutput&) = delete;
  QuietOutput& operator=(const QuietOutput&) = delete;

  /// Runs `work`, which may be the application's, with std::cout as it was.
  template <class Work>
  void aloud(const Work& work) {
    if (own_ == nullptr) return work();
    sink_.str("");
    std::cout.rdbuf(own_);
    work();
    std::cout.rdbuf(&sink_);
  }

 private:
  std::stringbuf sink_;
  std::streambuf* own_;
};

/// The preconditioner as Belos' own solvers get it. From Trilinos 16 on they answer NaN by zeroing
/// their iterate, so this ends the run before they can meet it.
class WatchedPreconditioner : public OperatorWrapper {
 public:
  /// This does not derive from std::exception, since Belos would print a report for that.
  struct NotFinite {};

  WatchedPreconditioner(const Operator& M, QuietOutput& quiet)
      : OperatorWrapper(M), quiet_(quiet) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    quiet_.aloud([&] { inner_.apply(X, Y, mode, alpha, beta); });
    for (std::size_t c = 0; c < Y.getNumVectors(); ++c) {
      if (!std::isfinite(euclideanNorm(*Y.getVector(c)))) throw NotFinite();
    }
  }

 private:
  QuietOutput& quiet_;
};

}  // namespace

std::vector<std::string> Krylov::belosNames() {
  registerFlexibleCG();
  const auto names = BelosFactory().supportedSolverNames();
  return {names.begin(), names.end()};
}

Krylov::Krylov(KrylovMethod method, const SolverSettings& settings)
    : method_(std::move(method)), type_(managerFor(method_, settings)) {
  const std::string& type = type_;
  const auto known = createManager(type, Teuchos::ParameterList())->getValidParameters();
  Teuchos::ParameterList& list = parameters_;
  const auto offer = [&](const char* name, int value) {
    if (known->isParameter(name)) list.set(name, value);
  };
  offer("Verbosity", 0);
  offer("Num Directions", method_.isFlexible ? settings.directions : 0);
  if (method_.isGmres) offer("Num Blocks", settings.restartLength);
  if (type == ourGmres) list.set("Flexible Gmres", method_.isFlexible);
  offer("Maximum Restarts", INT_MAX);
  const Teuchos::ParameterList& passed = settings.belosParameters;
  for (const std::string& name : namesIn(passed)) {
    const std::string path = "Solver/Belos Parameters/" + name;
    if (!known->isParameter(name)) {
      fail("Unknown parameter \"", path, "\" for ", type, ". Did you mean \"",
           nearest(name, namesIn(*known)), "\"?");
    }
    Teuchos::ParameterEntry entry = passed.getEntry(name);
    if (!passed.isSublist(name))
      entry.setAnyValue(converted(entry.getAny(), known->getEntry(name).getAny(), path));
    list.setEntry(name, entry);
  }
  const std::string kind = createManager(type, list)->description();
  chatters_ =
      (holdsWord(kind, "LSQR") || holdsWord(kind, "PCPG")) && !passed.isParameter("Verbosity");
}

bool Krylov::isOurs() const { return type_ == ourCG || type_ == ourGmres; }

int Krylov::restartLength() const {
  return method_.isGmres && parameters_.isParameter("Num Blocks")
             ? parameters_.get<int>("Num Blocks")
             : 0;
}

KrylovOutcome Krylov::improve(const Teuchos::RCP<const Operator>& A,
                              const Teuchos::RCP<const Operator>& M, const MultiVector& r,
                              double norm, MultiVector& x, double goal, int mostIterations,
                              const KrylovMonitor& monitor, VectorPool& pool) const {
  // Our methods add to x in place. Belos' own solvers get a residual of norm one and a zero guess,
  // since some compare norms with absolute thresholds or recompute the residual themselves.
  const bool inPlace = isOurs() && norm > 1e-50 && norm < 1e50;
  const double scale = inPlace ? 1 : norm;
  Teuchos::RCP<const MultiVector> b = Teuchos::rcpFromRef(r);
  Teuchos::RCP<MultiVector> e = Teuchos::rcpFromRef(x);
  if (!inPlace) {
    const auto unit = pool.take(r.getMap());
    unit->scale(1 / norm, r);
    b = unit;
    e = pool.take(r.getMap());
    e->putScalar(0);
  }
  QuietOutput quiet(chatters_);
  const KrylovMonitor report = [&](double reached) { quiet.aloud([&] { monitor(reached); }); };
  const WatchedPreconditioner watched(*M, quiet);
  const auto problem = Teuchos::rcp(new BelosProblem(A, e, b));
  if (isOurs()) {
    problem->setRightPrec(M);
    problem->setInitResVec(b);
  } else if (method_.needsSymmetry) {
    problem->setLeftPrec(Teuchos::rcpFromRef(watched));
  } else {
    problem->setRightPrec(Teuchos::rcpFromRef(watched));
  }

  Teuchos::ParameterList list = parameters_;
  list.set("Maximum Iterations", mostIterations);
  list.set(holdsWord(method_.name, "LSQR") ? "Rel RHS Err" : "Convergence Tolerance",
           isOurs() ? goal / scale : goal / norm);
  if (isOurs()) list.set("Implicit Residual Scaling", "None");
  if (list.isParameter("Num Blocks")) {
    const auto unknowns =
        static_cast<int>(std::min<Tpetra::global_size_t>(r.getGlobalLength(), INT_MAX));
    list.set("Num Blocks", std::min({list.get<int>("Num Blocks"), unknowns, mostIterations}));
  }
  const auto manager = createManager(type_, list);
  auto* ours = dynamic_cast<KrylovManager*>(manager.get());
  if (ours != nullptr) ours->usePool(pool);
  const auto progress = Teuchos::rcp(
      new ProgressTest(report, scale,
                       method_.isGmres ? StagnationTest::withRestartsAfter(restartLength())
                                       : StagnationTest(INT_MAX)));
  try {
    manager->setDebugStatusTest(progress);
  } catch (const std::logic_error&) {  // Not every Belos solver takes one; it then has no history.
  }

  KrylovOutcome outcome;
  try {
    problem->setProblem();
    manager->setProblem(problem);
    outcome.reachedGoal = manager->solve() == Belos::Converged;
    outcome.iterations = std::max(manager->getNumIters(), progress->iterations());
    // A NaN of Belos' own making, as from 0 / 0 in BiCGStab, leaves no other trace.
    const bool gaveUp = !outcome.reachedGoal && outcome.iterations < mostIterations &&
                        progress->getStatus() != Belos::Passed;
    if (gaveUp && !isOurs() && euclideanNorm(*e) == 0) outcome.breakdown = Breakdown::NotFinite;
  } catch (const WatchedPreconditioner::NotFinite&) {
    outcome = {progress->iterations(), false, {}, Breakdown::NotFinite, {}, false};
  } catch (const Error&) {
    throw;
  } catch (const std::logic_error& error) {
    outcome.reachedGoal = false;
    outcome.iterations = progress->iterations();
    const std::string gist = gistOf(error);
    if (holdsWord(gist, "NAN")) {
      outcome.breakdown = Breakdown::NotFinite;
    } else if (progress->getStatus() != Belos::Passed) {
      outcome.complaint = concat(method_.name, " failed: ", gist);
    }
  }
  if (ours != nullptr) {
    outcome.conditionEstimate = ours->conditionEstimate();
    outcome.breakdown = ours->breakdown();
  }
  if (inPlace) return outcome;
  if (std::isfinite(euclideanNorm(*e))) {
    addScaled(scale, *e, x);
  } else {
    outcome.breakdown = Breakdown::NotFinite;
  }
  return outcome;
}

}  // namespace HiSchur
