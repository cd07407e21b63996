#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "HiSchur_Preconditioner.hpp"
#include "HiSchur_Stratimikos.hpp"
#include "support/Checks.hpp"
#include "support/Reference.hpp"

namespace HiSchur::Testing::ThroughThyra {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Factory = Thyra::PreconditionerFactoryBase<double>;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double, LocalOrdinal, GlobalOrdinal, Node>;

RCP<const Thyra::LinearOpBase<double>> wrapped(const RCP<const Operator>& A) {
  return Thyra::createConstLinearOp(A);
}

RCP<const Preconditioner> unwrapped(const Thyra::PreconditionerBase<double>& prec) {
  return Teuchos::rcp_dynamic_cast<const Preconditioner>(
      Extraction::getConstTpetraOperator(prec.getUnspecifiedPrecOp()), true);
}

/// An application's list, with `own` as HiSchur's part.
RCP<ParameterList> applicationList(const ParameterList& own, const std::string& krylov) {
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", "Belos").set("Preconditioner Type", "HiSchur");
  ParameterList& belos = list->sublist("Linear Solver Types").sublist("Belos");
  belos.set("Solver Type", krylov);
  belos.sublist("Solver Types").sublist(krylov).set("Convergence Tolerance", 1e-12);
  belos.sublist("VerboseObject").set("Verbosity Level", "none");
  list->sublist("Preconditioner Types").sublist("HiSchur").setParameters(own);
  return list;
}

RCP<Thyra::LinearOpWithSolveFactoryBase<double>> solverFactory(const RCP<ParameterList>& list) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableInStratimikos(builder);
  builder.setParameterList(list);
  return builder.createLinearSolveStrategy("");
}

RCP<Factory> factoryFor(const ParameterList& own) {
  return solverFactory(applicationList(own, "Pseudo Block GMRES"))->getPreconditionerFactory();
}

ParameterList exactLevels() {
  return ParameterList().set("Level Solve", "Direct").set("Mean Preconditioner Type", "Amesos2");
}

void checkSolve(const Case& system, const Thyra::LinearOpWithSolveBase<double>& solver,
                Teuchos::FancyOStream& out, bool& success) {
  const Dense b = randomDense(system.size(), 2, 5);
  const auto x = system.op()->createVector(2);
  const auto status = solver.solve(Thyra::NOTRANS, *Thyra::createMultiVector(system.scatter(b)),
                                   Thyra::createMultiVector(x).ptr());
  TEST_EQUALITY(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
  TEST_COMPARE(relativeError(system.gather(*x), solved(system.A(), b)), <=, 1e-10);
}

TEUCHOS_UNIT_TEST(Stratimikos, SolvesAsADenseSolveDoesOnEveryLayout) {
  for (const Layout layout : {Layout::Contiguous, Layout::Scattered, Layout::FirstRankEmpty}) {
    for (const bool symmetric : {true, false}) {
      CaseSpec spec;
      spec.layout = layout;
      spec.symmetric = symmetric;
      out << spec << "\n";
      const Case system(spec);
      const auto factory = solverFactory(
          applicationList(ParameterList(), symmetric ? "Pseudo Block CG" : "Pseudo Block GMRES"));
      checkSolve(system, *Thyra::linearOpWithSolve(*factory, wrapped(system.op())), out, success);
    }
  }
}

TEUCHOS_UNIT_TEST(Stratimikos, SolvesWithNewValuesWhetherItRebuildsOrReusesThePreconditioner) {
  Case system{CaseSpec()};
  const auto A = wrapped(system.op());
  const auto factory = solverFactory(applicationList(ParameterList(), "Pseudo Block GMRES"));
  const auto solver = Thyra::linearOpWithSolve(*factory, A);
  checkSolve(system, *solver, out, success);

  system.changeValues(true);
  Thyra::initializeOp(*factory, A, solver.ptr());
  checkSolve(system, *solver, out, success);

  system.changeValues(true);
  system.op()->compute();
  Thyra::initializeAndReuseOp(*factory, A, solver.ptr());
  checkSolve(system, *solver, out, success);
}

TEUCHOS_UNIT_TEST(Stratimikos, FollowsNewValuesNewParametersAndANewOperator) {
  Case system{CaseSpec()};
  const auto factory = factoryFor(exactLevels());
  const auto prec = Thyra::prec(*factory, wrapped(system.op()));
  checkEquals(system, *unwrapped(*prec), hierarchicalSchur(system, exactInverse(system)), out,
              success);

  system.changeValues(false);
  Thyra::initializePrec(*factory, wrapped(system.op()), prec.ptr());
  checkEquals(system, *unwrapped(*prec), hierarchicalSchur(system, exactInverse(system)), out,
              success);
  TEST_EQUALITY(unwrapped(*prec)->getNumCompute(), 2);

  CaseSpec spec;
  spec.rows = 7;
  const Case other(spec);
  factory->getNonconstParameterList()->set("Preconditioner Method", "Mean-based");
  Thyra::initializePrec(*factory, wrapped(other.op()), prec.ptr());
  checkEquals(other, *unwrapped(*prec), meanBased(other, inverse(other.K()[0])), out, success);
}

TEUCHOS_UNIT_TEST(Stratimikos, HandsBackAndReleasesTheOperatorWhenUninitialised) {
  const Case system{CaseSpec()};
  const auto factory = createThyraPreconditionerFactory();
  const auto source = Thyra::defaultLinearOpSource(wrapped(system.op()));
  const int owners = system.op().strong_count();
  const auto prec = factory->createPrec();
  factory->initializePrec(source, prec.get(), Thyra::SUPPORT_SOLVE_FORWARD_ONLY);

  RCP<const Thyra::LinearOpSourceBase<double>> returned;
  Thyra::ESupportSolveUse use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  factory->uninitializePrec(prec.get(), &returned, &use);
  TEST_ASSERT(returned.get() == source.get());
  TEST_EQUALITY(use, Thyra::SUPPORT_SOLVE_FORWARD_ONLY);
  TEST_ASSERT(prec->getUnspecifiedPrecOp().is_null());
  TEST_EQUALITY(system.op().strong_count(), owners);

  factory->uninitializePrec(prec.get(), &returned);
  TEST_ASSERT(returned.is_null());
  factory->initializePrec(source, prec.get());
  TEST_ASSERT(unwrapped(*prec)->isComputed());
}

TEUCHOS_UNIT_TEST(Stratimikos, PassesOnAListThatTeuchosWouldRefuseAndLeavesItAsItWas) {
  const auto own = Teuchos::getParametersFromXmlString(R"(<ParameterList>
    <Parameter name="Preconditioner Method" type="string" value="mean-based"/>
    <Parameter name="Truncation Threshold" type="int" value="0"/>
    <Parameter name="Mean Preconditioner Type" type="string" value="Ifpack2"/>
    <ParameterList name="Mean Preconditioner Parameters">
      <Parameter name="Type" type="string" value="RELAXATION"/>
      <Parameter name="relaxation: damping factor" type="double" value="0.5"/>
    </ParameterList>
    <ParameterList name="VerboseObject">
      <Parameter name="Verbosity Level" type="string" value="none"/>
    </ParameterList>
  </ParameterList>)");
  const Case system{CaseSpec()};
  const auto list = applicationList(*own, "Pseudo Block CG");
  const auto prec =
      Thyra::prec(*solverFactory(list)->getPreconditionerFactory(), wrapped(system.op()));
  Dense jacobi(system.rows(), system.rows());
  for (int r = 0; r < system.rows(); ++r) jacobi(r, r) = 0.5 / system.K()[0](r, r);
  checkEquals(system, *unwrapped(*prec), meanBased(system, jacobi), out, success);
  TEST_ASSERT(
      Teuchos::haveSameValues(list->sublist("Preconditioner Types").sublist("HiSchur"), *own));
}

TEUCHOS_UNIT_TEST(Stratimikos, ListsValidParametersThatItAccepts) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableInStratimikos(builder, "Galerkin");
  const ParameterList valid =
      builder.getValidParameters()->sublist("Preconditioner Types").sublist("Galerkin");
  TEST_EQUALITY(valid.get<std::string>("Preconditioner Method"), "Hierarchical Schur");
  TEST_ASSERT(valid.isSublist("VerboseObject"));
  const Case system{CaseSpec()};
  checkEquals(system, *unwrapped(*Thyra::prec(*factoryFor(valid), wrapped(system.op()))),
              hierarchicalSchur(system, exactInverse(system)), out, success);
}

TEUCHOS_UNIT_TEST(Stratimikos, DescribesThePreconditionerOnOneRankWhenAsked) {
  const Case system{CaseSpec()};
  for (const std::string level : {"default", "medium"}) {
    ParameterList own;
    own.sublist("VerboseObject").set("Verbosity Level", level);
    const auto factory = factoryFor(own);
    const auto text = Teuchos::rcp(new std::ostringstream);
    factory->setOStream(Teuchos::fancyOStream(text));
    Thyra::prec(*factory, wrapped(system.op()));
    TEST_EQUALITY(mentions(text->str(), "Hierarchical Schur", out),
                  level == "medium" && system.map()->getComm()->getRank() == 0);
  }
}

TEUCHOS_UNIT_TEST(Stratimikos, RefusesOtherOperatorsAndBadParameters) {
  const Case system{CaseSpec()};
  const auto A = wrapped(system.op());
  const auto matrix = wrapped(system.matrices()[0]);
  const auto factory = factoryFor(ParameterList());
  TEST_ASSERT(factory->isCompatible(*Thyra::defaultLinearOpSource(A)));
  TEST_ASSERT(!factory->isCompatible(*Thyra::defaultLinearOpSource(matrix)));
  TEST_REFUSED(Thyra::prec(*factory, matrix), "cannot precondition a Tpetra::CrsMatrix");
  TEST_REFUSED(Thyra::prec(*factory, Thyra::scale(2.0, A)), "Pass a HiSchur::GalerkinOperator");
  TEST_REFUSED(factory->initializePrec(Teuchos::null, factory->createPrec().get()), "null");
  Thyra::DefaultPreconditioner<double> foreign;
  TEST_REFUSED(factory->initializePrec(Thyra::defaultLinearOpSource(A), &foreign), "createPrec()");
  TEST_REFUSED(factory->setParameterList(Teuchos::null), "null parameter list");
  TEST_REFUSED(Thyra::prec(*factoryFor(ParameterList().set("Level Solver", "Mean")), A),
               "Did you mean \"Level Solve\"");
}

}  // namespace
}  // namespace HiSchur::Testing::ThroughThyra
