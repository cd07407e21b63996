#include "newton/NewtonMethod.hpp"

#include <NOX_Solver_Factory.H>
#include <NOX_Solver_SolverUtils.H>
#include <NOX_StatusTest_MaxIters.H>

#include <climits>
#include <optional>

#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

ParameterList noxDefaults() {
  ParameterList list("NOX");
  list.set("Nonlinear Solver", "Line Search Based");
  // Eisenstat and Walker's second choice keeps the convergence quadratic. A Jacobian costs more
  // than a linear solve, so these are tight from the start.
  list.sublist("Direction")
      .set("Method", "Newton")
      .sublist("Newton")
      .set("Forcing Term Method", "Type 2")
      .set("Forcing Term Alpha", 2.0)
      .set("Forcing Term Initial Tolerance", 1e-3)
      .set("Forcing Term Minimum Tolerance", 1e-10)
      .set("Forcing Term Maximum Tolerance", 1e-3)
      .sublist("Linear Solver")
      .set("Tolerance", 1e-10);
  list.sublist("Line Search")
      .set("Method", "Backtrack")
      .sublist("Backtrack")
      .set("Minimum Step", 1e-8);
  list.sublist("Printing").set("Output Information", 0);
  return list;
}

/// Sets the values of `given` in `list`, each as yet unread.
void overlay(const ParameterList& given, ParameterList& list, const std::string& path) {
  for (const std::string& name : namesIn(given)) {
    const std::string here = concat(path, "/", name);
    const bool known = list.isParameter(name);
    if (given.isSublist(name)) {
      if (!list.isSublist(name)) list.remove(name, false);
      overlay(given.sublist(name), list.sublist(name), here);
      continue;
    }
    const Teuchos::any& value = given.getEntry(name).getAny(false);
    Teuchos::ParameterEntry entry;
    entry.setAnyValue(known ? converted(value, list.getEntry(name).getAny(false), here) : value);
    list.setEntry(name, entry);
  }
}

void findUnread(const ParameterList& given, const ParameterList& list, const std::string& path,
                std::vector<std::string>& unread) {
  for (const std::string& name : namesIn(given)) {
    const std::string here = concat(path, "/", name);
    for (auto entry = list.begin(); entry != list.end(); ++entry) {  // Looking it up would mark it.
      if (list.name(entry) != name) continue;
      if (given.isSublist(name)) {
        findUnread(given.sublist(name), list.sublist(name), here, unread);
      } else if (!list.entry(entry).isUsed()) {
        unread.push_back(here);
      }
    }
  }
}

constexpr const char* noxPath = "Newton/NOX Parameters";

/// The value at `path`, as text. Nothing is marked as read.
std::optional<std::string> noxValue(ParameterList list, const std::vector<std::string>& path) {
  for (std::size_t k = 0; k + 1 < path.size(); ++k) {
    if (!list.isSublist(path[k])) return std::nullopt;
    list = ParameterList(list.sublist(path[k]));
  }
  if (!list.isParameter(path.back())) return std::nullopt;
  return concat(list.getEntry(path.back()).getAny());
}

const std::vector<std::string> forcingPath = {"Direction", "Newton", "Forcing Term Method"};
const std::vector<std::string> tolerancePath = {"Direction", "Newton", "Linear Solver",
                                                "Tolerance"};

/// NOX itself would accept a misspelt forcing method, and fail obscurely with a solver that needs
/// more than our group offers.
void requireWorkableMethod(const ParameterList& given) {
  const std::vector<std::string> forcingMethods = {"Constant", "Type 1", "Type 2"};
  const std::string forcing = noxValue(given, forcingPath).value_or("Constant");
  if (std::count(forcingMethods.begin(), forcingMethods.end(), forcing) == 0) {
    fail("\"", noxPath, "/", join(forcingPath, "/"), "\" is \"", forcing,
         "\". Choose one of: ", join(forcingMethods, ", "), ".");
  }
  const std::string solver = noxValue(given, {"Nonlinear Solver"}).value_or("");
  const auto refuse = [&](const char* why) {
    fail("NOX' solver \"", solver, "\" cannot work here, since ", why, ". Set \"", noxPath,
         "/Nonlinear Solver\" to \"Line Search Based\" or \"Trust Region Based\".");
  };
  if (solver == "Pseudo-Transient") refuse("it needs the time derivatives of a model evaluator");
  // One that the user has tuned by its mixing parameter may converge all the same.
  if (solver == "Anderson Accelerated Fixed-Point" &&
      (!noxValue(given, {"Anderson Parameters", "Mixing Parameter"}) ||
       noxValue(given, {"Anderson Parameters", "Preconditioning", "Precondition"}))) {
    refuse("the residual is no fixed-point map, and NOX has no preconditioner for it");
  }
}

}  // namespace

/// NOX throws strings and exceptions that say little, after printing the cause.
template <class Work>
void NewtonMethod::guarded(const Work& work) const {
  collectively(comm_, [&] {
    std::string cause;
    said_->str("");
    try {
      return work();
    } catch (const Error&) {
      throw;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      cause = gistOf(error);
    } catch (const char* text) {
      cause = text;
    } catch (const std::string& text) {
      cause = text;
    }
    fail("NOX stopped: ", gistOf(std::runtime_error(said_->str() + cause)), " Check \"", noxPath,
         "\".");
  });
}

NewtonMethod::NewtonMethod(const Teuchos::RCP<NewtonGroup>& group, const ParameterList& given,
                           const Comm& comm)
    : comm_(comm),
      given_(given),
      list_(Teuchos::parameterList(noxDefaults())),
      said_(Teuchos::rcp(new std::ostringstream)),
      monotone_(!given.isParameter("Line Search") && !given.isParameter("Nonlinear Solver")) {
  ParameterList& printing = list_->sublist("Printing");
  const Teuchos::RCP<std::ostream> stream = said_;
  printing.set("Error Stream", stream);
  if (given.isParameter("Printing")) {
    printing.set("MyPID", comm.getRank());
  } else {
    printing.set("Output Stream", stream);
  }
  guarded([&] {
    requireWorkableMethod(given);
    fixedTolerance_ = noxValue(given, tolerancePath) &&
                      noxValue(given, forcingPath).value_or("Constant") == "Constant";
    if (fixedTolerance_)
      list_->sublist("Direction").sublist("Newton").set("Forcing Term Method", "Constant");
    // This solver has line searches of its own.
    if (noxValue(given, {"Nonlinear Solver"}) == "Tensor Based") list_->remove("Line Search");
    overlay(given, *list_, noxPath);
  });
  build(group);
}

void NewtonMethod::begin() const {
  guarded([&] { observer_->runPreSolve(*solver_); });
}

void NewtonMethod::end() const {
  guarded([&] { observer_->runPostSolve(*solver_); });
}

std::string NewtonMethod::warning() const {
  if (fixedTolerance_ || !noxValue(given_, tolerancePath)) return "";
  return concat("The forcing term that was asked for overrides \"", noxPath, "/",
                join(tolerancePath, "/"), "\". Give only one of the two.");
}

void NewtonMethod::build(const Teuchos::RCP<NOX::Abstract::Group>& group) {
  guarded([&] {
    solver_ = NOX::Solver::buildSolver(group, Teuchos::rcp(new NOX::StatusTest::MaxIters(INT_MAX)),
                                       list_);
    observer_ = NOX::Solver::parseObserver(list_->sublist("Solver Options"));
  });
}

void NewtonMethod::stopSearching() {
  ParameterList& search = list_->sublist("Line Search");
  if (!monotone_ || search.get<std::string>("Method") == "Full Step") return;
  search.set("Method", "Full Step");
  build(current().clone(NOX::DeepCopy));
}

bool NewtonMethod::step() {
  bool failed = false;
  guarded([&] { failed = solver_->step() == NOX::StatusTest::Failed; });
  return !failed;
}

std::vector<std::string> NewtonMethod::unread() const {
  std::vector<std::string> names;
  findUnread(given_, *list_, noxPath, names);
  return names;
}

}  // namespace HiSchur
