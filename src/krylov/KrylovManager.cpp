#include "krylov/KrylovManager.hpp"

#include <BelosSolverFactory.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
#include <BelosStatusTestOutputFactory.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <climits>
#include <iostream>

#include "HiSchur_FlexibleCG.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "krylov/ConjugateGradients.hpp"
#include "krylov/Gmres.hpp"

namespace HiSchur {
namespace {

using TestCombination = Belos::StatusTestCombo<double, MultiVector, Operator>;

Teuchos::ParameterList withCommonParameters(Teuchos::ParameterList valid) {
  declareNumber(valid, "Convergence Tolerance", 1e-8, 0.0, 1e300,
                "The scaled residual norm to reach.");
  declareNumber(valid, "Maximum Iterations", 1000, 0, INT_MAX,
                "The limit for each right-hand side.");
  declareChoice(valid, "Implicit Residual Scaling",
                {"Norm of Initial Residual", "Norm of RHS",
                 "Norm of Preconditioned Initial Residual", "None"},
                "What the residual norm is divided by.");
  valid.set("Verbosity", static_cast<int>(Belos::Errors), "A sum of Belos::MsgType values.");
  valid.set("Output Style", static_cast<int>(Belos::General), "A Belos::OutputType.");
  valid.set("Output Frequency", -1, "Iterations between reports; -1 for none.");
  valid.set("Output Stream", Teuchos::rcpFromRef<std::ostream>(std::cout), "Where reports go.");
  valid.set("Timer Label", "Belos", "The prefix of the timer's name.");
  return valid;
}

/// Belos accepts the verbosity and the output style as enumerators too, and not only as ints.
template <class Enumeration>
void enumeratorToInt(Teuchos::ParameterList& list, const std::string& name) {
  if (list.isType<Enumeration>(name)) list.set(name, static_cast<int>(list.get<Enumeration>(name)));
}

class FlexibleCGManager : public KrylovManager {
 public:
  FlexibleCGManager() : KrylovManager(declare()) {}
  Teuchos::RCP<BelosManager> clone() const override {
    return Teuchos::rcp(new FlexibleCGManager());
  }
  std::string description() const override { return "HiSchur::FlexibleCG"; }

 private:
  static Teuchos::ParameterList declare() {
    Teuchos::ParameterList valid(ourCG);
    declareNumber(
        valid, "Num Directions", 1, 0, INT_MAX,
        "How many earlier directions each new one is made A-orthogonal to. 0 is classical CG.");
    return valid;
  }

  std::unique_ptr<OwnIteration> iteration(const Teuchos::RCP<BelosProblem>& problem,
                                          const Teuchos::RCP<BelosTest>& test,
                                          VectorPool& pool) const override {
    return std::make_unique<ConjugateGradients>(
        problem, test, getCurrentParameters()->get<int>("Num Directions"), pool);
  }
};

class GmresManager : public KrylovManager {
 public:
  GmresManager() : KrylovManager(declare()) {}
  Teuchos::RCP<BelosManager> clone() const override { return Teuchos::rcp(new GmresManager()); }
  std::string description() const override { return "HiSchur::FusedGMRES"; }

 private:
  static Teuchos::ParameterList declare() {
    Teuchos::ParameterList valid(ourGmres);
    declareNumber(valid, "Num Blocks", 30, 1, INT_MAX, "The iterations between restarts.");
    valid.set("Flexible Gmres", true,
              "Whether the preconditioner may vary. That takes two vectors for each iteration.");
    return valid;
  }

  std::unique_ptr<OwnIteration> iteration(const Teuchos::RCP<BelosProblem>& problem,
                                          const Teuchos::RCP<BelosTest>& test,
                                          VectorPool& pool) const override {
    const Teuchos::ParameterList& p = *getCurrentParameters();
    return std::make_unique<Gmres>(problem, test, p.get<int>("Num Blocks"),
                                   p.get<bool>("Flexible Gmres"), pool);
  }
};

template <class Manager>
void registerAs(const char* name) {
  Belos::Impl::registerSolverSubclassForTypes<Manager, double, MultiVector, Operator>(
      upperCase(name));
}

[[maybe_unused]] const bool registeredOnLoad = (registerFlexibleCG(), true);

}  // namespace

void registerFlexibleCG() {
  registerAs<FlexibleCGManager>(ourCG);
  registerAs<GmresManager>(ourGmres);
}

bool ourGmresReads(const Teuchos::ParameterList& parameters) {
  const auto valid = GmresManager().getValidParameters();
  const std::vector<std::string> names = namesIn(parameters);
  return std::all_of(names.begin(), names.end(),
                     [&](const std::string& name) { return valid->isParameter(name); });
}

std::optional<double> conditionEstimate(const Teuchos::Describable& manager) {
  const auto* ours = dynamic_cast<const KrylovManager*>(&manager);
  return ours != nullptr ? ours->conditionEstimate() : std::nullopt;
}

KrylovManager::KrylovManager(const Teuchos::ParameterList& own)
    : valid_(withCommonParameters(own)), parameters_(Teuchos::parameterList(valid_)) {}

Teuchos::RCP<const Teuchos::ParameterList> KrylovManager::getValidParameters() const {
  return Teuchos::parameterList(valid_);
}

void KrylovManager::setParameters(const Teuchos::RCP<Teuchos::ParameterList>& parameters) {
  if (parameters.is_null()) return;
  Teuchos::ParameterList given = *parameters;
  enumeratorToInt<Belos::MsgType>(given, "Verbosity");
  enumeratorToInt<Belos::OutputType>(given, "Output Style");
  given.setParametersNotAlreadySet(*parameters_);
  parameters_ = Teuchos::rcp(new Teuchos::ParameterList(validated(given, valid_, valid_.name())));
}

void KrylovManager::reset(Belos::ResetType type) {
  if ((type & Belos::Problem) != 0 && !problem_.is_null()) problem_->setProblem();
}

void KrylovManager::setUserConvStatusTest(const Teuchos::RCP<BelosTest>& test,
                                          const TestCombination::ComboType& combination) {
  userTest_ = test;
  userCombination_ = combination;
}

Belos::ReturnType KrylovManager::solve() {
  if (problem_.is_null() || !problem_->isProblemSet()) {
    fail(valid_.name(),
         " has no problem to solve. Call setProblem() on the LinearProblem, and pass it "
         "to the solver.");
  }
  const Teuchos::ParameterList& p = *parameters_;
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter(
      p.get<std::string>("Timer Label") + ": " + valid_.name() + " total solve time"));

  const auto residual = Teuchos::rcp(new Belos::StatusTestGenResNorm<double, MultiVector, Operator>(
      p.get<double>("Convergence Tolerance")));
  residual->defineScaleForm(
      Belos::convertStringToScaleType(p.get<std::string>("Implicit Residual Scaling")),
      Belos::TwoNorm);
  Teuchos::RCP<BelosTest> converged = residual;
  if (!userTest_.is_null())
    converged = Teuchos::rcp(new TestCombination(userCombination_, residual, userTest_));
  const auto limit = Teuchos::rcp(new Belos::StatusTestMaxIters<double, MultiVector, Operator>(
      std::max(p.get<int>("Maximum Iterations"), 1)));
  const auto stop = Teuchos::rcp(new TestCombination(TestCombination::OR, limit, converged));
  if (!debugTest_.is_null()) stop->addStatusTest(debugTest_);

  const auto printer = Teuchos::rcp(new Belos::OutputManager<double>(
      p.get<int>("Verbosity"), p.get<Teuchos::RCP<std::ostream>>("Output Stream")));
  const auto output =
      Belos::StatusTestOutputFactory<double, MultiVector, Operator>(p.get<int>("Output Style"))
          .create(printer, stop, p.get<int>("Output Frequency"),
                  Belos::Passed + Belos::Failed + Belos::Undefined);
  output->setSolverDesc(" " + valid_.name() + " ");
  output->reset();

  VectorPool own;
  const auto method = iteration(problem_, output, pool_ != nullptr ? *pool_ : own);
  iterations_ = 0;
  condition_.reset();
  breakdown_ = Breakdown::None;
  bool allConverged = true;
  for (int column = 0; column < static_cast<int>(problem_->getRHS()->getNumVectors()); ++column) {
    problem_->setLSIndex({column});
    output->resetNumCalls();
    method->initialize();
    method->iterate();
    problem_->setCurrLS();
    iterations_ = std::max(iterations_, method->getNumIters());
    condition_ = std::max(condition_, method->conditionEstimate());
    breakdown_ = std::max(breakdown_, method->breakdown());
    allConverged = allConverged && method->breakdown() == Breakdown::None &&
                   converged->getStatus() == Belos::Passed;
  }
  if (breakdown_ != Breakdown::None) {
    printer->stream(Belos::Warnings) << valid_.name()
                                     << " broke down: it met NaN, or the matrix or the "
                                        "preconditioner is not positive definite.\n";
  }
  stop->print(printer->stream(Belos::FinalSummary));
  const std::vector<double>& reached = *residual->getTestValue();
  achieved_ = reached.empty() ? NAN : *std::max_element(reached.begin(), reached.end());
  return allConverged ? Belos::Converged : Belos::Unconverged;
}

}  // namespace HiSchur
