#include "solver/Krylov.hpp"

#include <BelosSolverFactory.hpp>
#include <climits>

#include "HiSchur_FlexibleCG.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "solver/FlexibleCGManager.hpp"
#include "solver/VectorOperations.hpp"

namespace HiSchur {
namespace {

using BelosFactory = Belos::SolverFactory<double, MultiVector, Operator>;

bool isOurCG(const std::string& type) { return type == "CG" || type == "Flexible CG"; }

bool mentions(const std::string& type, const char* word) {
  return upperCase(type).find(word) != std::string::npos;
}

bool needsSymmetry(const std::string& type) {
  return mentions(type, "MINRES") || (mentions(type, "CG") && !mentions(type, "BICG"));
}

std::string canonicalType(const std::string& type) {
  std::vector<std::string> names = {"Auto", "CG", "Flexible CG", "GMRES", "Flexible GMRES"};
  for (const std::string& name : BelosFactory().supportedSolverNames()) names.push_back(name);
  for (const std::string& name : names) {
    if (upperCase(name) == upperCase(type)) return name;
  }
  fail("Parameter \"Solver/Type\" cannot be \"", type, "\". Did you mean \"", nearest(type, names),
       "\"? The choices are Auto, CG, Flexible CG, GMRES, Flexible GMRES and the names of Belos' "
       "solvers.");
}

Teuchos::RCP<BelosManager> createManager(const std::string& type,
                                         const Teuchos::ParameterList& parameters) {
  try {
    return BelosFactory().create(type == "CG" ? "Flexible CG" : type,
                                 Teuchos::rcp(new Teuchos::ParameterList(parameters)));
  } catch (const std::logic_error& error) {
    fail("Belos cannot create the solver \"", type, "\": ", gistOf(error),
         " Check the \"Solver\" sublist.");
  }
}

/// Reports each iteration, and stops a solver that has made no progress for `patience` of them.
class ProgressTest : public BelosTest {
 public:
  ProgressTest(const Krylov::Monitor& monitor, double scale, int patience)
      : monitor_(monitor), scale_(scale), patience_(patience) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    if (iteration->getNumIters() <= reported_) return getStatus();
    reported_ = iteration->getNumIters();
    std::vector<double> norms(1);
    const auto residual = iteration->getNativeResiduals(&norms);
    const double norm = residual.is_null() ? norms[0] : euclideanNorm(*residual);
    if (norm < 0.999 * best_) {
      best_ = norm;
      bestAt_ = reported_;
    }
    monitor_(scale_ * norm);
    return getStatus();
  }

  Belos::StatusType getStatus() const override {
    return reported_ - bestAt_ >= patience_ ? Belos::Passed : Belos::Failed;
  }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}
  int iterations() const { return reported_; }

 private:
  const Krylov::Monitor& monitor_;
  double scale_;
  int patience_;
  int reported_ = 0;
  int bestAt_ = 0;
  double best_ = INFINITY;
};

}  // namespace

void Krylov::declare(Teuchos::ParameterList& valid) {
  valid.set("Type", "Auto",
            "CG, Flexible CG, GMRES, Flexible GMRES, or the name of any Belos solver. Auto takes "
            "CG if matrix and "
            "preconditioner are symmetric and GMRES if not, in the flexible form if the "
            "preconditioner varies.");
  declareNumber(valid, "Convergence Tolerance", 1e-8, 1e-100, 1.0,
                "The relative residual |b - A x| / |b| to reach.");
  declareNumber(valid, "Maximum Iterations", 1000, 0, INT_MAX,
                "The limit for each right-hand side.");
  declareNumber(valid, "Num Directions", 1, 1, INT_MAX,
                "Flexible CG: earlier directions to keep; each takes two vectors.");
  declareNumber(valid, "Restart Length", 30, 1, 10000,
                "GMRES: iterations between restarts; each takes a vector, or two if flexible.");
  valid.sublist("Belos Parameters", false, "Passed to the Belos solver.");
}

Krylov::Krylov(const Teuchos::ParameterList& parameters) : parameters_(parameters) {
  registerFlexibleCG();
  requested_ = canonicalType(parameters_.get<std::string>("Type"));
  if (requested_ != "Auto") createManager(requested_, belosParameters(requested_));
}

bool Krylov::toleratesSingle() const {
  return requested_ == "Auto" || isOurCG(requested_) || requested_ == "Flexible GMRES";
}

std::vector<std::string> Krylov::choose(const SystemTraits& system) {
  const bool symmetric = system.symmetricMatrix && system.symmetricPreconditioner;
  const std::string sound =
      concat(system.variablePreconditioner ? "Flexible " : "", symmetric ? "CG" : "GMRES");
  chosen_ = requested_ == "Auto" ? sound : requested_;
  std::vector<std::string> warnings;
  if (needsSymmetry(chosen_) && !symmetric) {
    warnings.push_back(concat(chosen_, " needs a symmetric matrix and preconditioner, but the ",
                              system.symmetricMatrix ? "preconditioner" : "matrix",
                              " is nonsymmetric. Set \"Solver/Type\" to ", sound, " or Auto."));
  } else if (system.variablePreconditioner && !mentions(chosen_, "FLEXIBLE") &&
             !mentions(chosen_, "FIXED POINT")) {
    warnings.push_back(
        concat(chosen_,
               " needs a fixed preconditioner, but this one varies, since it iterates. Set "
               "\"Solver/Type\" to ",
               sound, " or Auto."));
  }
  return warnings;
}

Teuchos::ParameterList Krylov::belosParameters(const std::string& type) const {
  const auto known = createManager(type, Teuchos::ParameterList())->getValidParameters();
  Teuchos::ParameterList list;
  const auto offer = [&](const char* name, int value) {
    if (known->isParameter(name)) list.set(name, value);
  };
  offer("Verbosity", 0);
  offer("Num Directions", type == "CG" ? 0 : parameters_.get<int>("Num Directions"));
  if (mentions(type, "GMRES")) offer("Num Blocks", parameters_.get<int>("Restart Length"));
  offer("Maximum Restarts", INT_MAX);
  const Teuchos::ParameterList& passed = parameters_.sublist("Belos Parameters");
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
  return list;
}

Krylov::Outcome Krylov::improve(const Teuchos::RCP<const Operator>& A,
                                const Teuchos::RCP<const Operator>& M, const MultiVector& r,
                                double norm, MultiVector& x, double goal, int mostIterations,
                                const Monitor& monitor, VectorPool& pool) const {
  // Our CG adds to x in place. Belos' own solvers get a residual of norm one and a zero guess,
  // since some compare norms with absolute thresholds or recompute the residual themselves.
  const bool inPlace = isOurCG(chosen_) && norm > 1e-50 && norm < 1e50;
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
  const auto problem = Teuchos::rcp(new BelosProblem(A, e, b));
  if (needsSymmetry(chosen_) && !isOurCG(chosen_)) {
    problem->setLeftPrec(M);
  } else {
    problem->setRightPrec(M);
  }
  if (isOurCG(chosen_)) problem->setInitResVec(b);
  problem->setProblem();

  Teuchos::ParameterList list = belosParameters(chosen_);
  list.set("Maximum Iterations", mostIterations);
  list.set(mentions(chosen_, "LSQR") ? "Rel RHS Err" : "Convergence Tolerance",
           isOurCG(chosen_) ? goal / scale : goal / norm);
  if (isOurCG(chosen_)) list.set("Implicit Residual Scaling", "None");
  if (list.isParameter("Num Blocks")) {
    const auto unknowns =
        static_cast<int>(std::min<Tpetra::global_size_t>(r.getGlobalLength(), INT_MAX));
    list.set("Num Blocks", std::min({list.get<int>("Num Blocks"), unknowns, mostIterations}));
  }
  const auto manager = createManager(chosen_, list);
  manager->setProblem(problem);
  auto* cg = dynamic_cast<FlexibleCGManager*>(manager.get());
  if (cg != nullptr) cg->usePool(pool);
  // The residual of GMRES never grows, so a standstill is final. That of CG may wander for long.
  const int patience = mentions(chosen_, "GMRES")
                           ? 3 * std::max(parameters_.get<int>("Restart Length"), 30)
                           : INT_MAX;
  const auto progress = Teuchos::rcp(new ProgressTest(monitor, scale, patience));
  try {
    manager->setDebugStatusTest(progress);
  } catch (const std::logic_error&) {  // Not every Belos solver takes one; it then has no history.
  }

  Outcome outcome;
  try {
    manager->solve();
    outcome.iterations = std::max(manager->getNumIters(), progress->iterations());
  } catch (const Error&) {
    throw;
  } catch (const std::logic_error& error) {
    outcome.iterations = progress->iterations();
    const std::string gist = gistOf(error);
    if (mentions(gist, "NAN")) {
      outcome.breakdown = Breakdown::NotFinite;
    } else if (progress->getStatus() != Belos::Passed) {
      outcome.complaint = concat(chosen_, " failed: ", gist);
    }
  }
  if (cg != nullptr) {
    outcome.conditionEstimate = cg->conditionEstimate();
    outcome.breakdown = cg->breakdown();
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
