#include "newton/NewtonMethod.hpp"

#include <NOX_Solver_Factory.H>
#include <NOX_StatusTest_MaxIters.H>

#include <climits>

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
      .set("Forcing Term Maximum Tolerance", 1e-3);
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

}  // namespace

/// NOX throws strings and exceptions that say little, after printing the cause.
template <class Work>
void NewtonMethod::guarded(const Work& work) const {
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
}

NewtonMethod::NewtonMethod(const Teuchos::RCP<NewtonGroup>& group, const ParameterList& given,
                           int rank)
    : given_(given),
      list_(Teuchos::parameterList(noxDefaults())),
      said_(Teuchos::rcp(new std::ostringstream)),
      monotone_(!given.isParameter("Line Search") && !given.isParameter("Nonlinear Solver")) {
  ParameterList& printing = list_->sublist("Printing");
  const Teuchos::RCP<std::ostream> stream = said_;
  if (given.isParameter("Printing")) {
    printing.set("MyPID", rank);
  } else {
    printing.set("Output Stream", stream).set("Error Stream", stream);
  }
  overlay(given, *list_, noxPath);
  build(group);
}

void NewtonMethod::build(const Teuchos::RCP<NOX::Abstract::Group>& group) {
  guarded([&] {
    solver_ = NOX::Solver::buildSolver(group, Teuchos::rcp(new NOX::StatusTest::MaxIters(INT_MAX)),
                                       list_);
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
