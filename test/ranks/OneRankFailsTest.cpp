// The last rank alone does something wrong. A rank that missed the error would hang the test.

#include <Tpetra_Core.hpp>
#include <cmath>

#include "HiSchur_SchurComplement.hpp"
#include "core/Collective.hpp"
#include "support/Configurations.hpp"

/// Passes if `code` throws one and the same Error, which holds `words`, on all ranks.
#define TEST_ALL_REFUSE(code, words) TEST_ASSERT(mentions(commonError([&] { code; }), words, out))

namespace HiSchur::Testing {
namespace {

int rankCount() { return Tpetra::getDefaultComm()->getSize(); }
bool isCulprit() { return Tpetra::getDefaultComm()->getRank() == rankCount() - 1; }

std::string commonError(const std::function<void()>& work) {
  const std::string message = errorFrom(work);
  const auto comm = Tpetra::getDefaultComm();
  const auto hash = static_cast<double>(std::hash<std::string>()(message));
  return onAllRanks(*comm, maxOverRanks(*comm, hash) == hash) ? message : "The messages differ.";
}

/// The last rank has rows.
CaseSpec faultCase() {
  return {isotropic(Family::Legendre, 2, 2),
          Coefficient::Linear,
          true,
          Pattern::Shared,
          Layout::Scattered,
          8};
}

SolveResult solveOnce(const Case& system, Solver& solver) {
  return solver.solve(*system.scatter(randomDense(system.size(), 1, 1)),
                      *system.op()->createVector());
}

/// The identity, until `fault` strikes on the culprit.
class FaultyMean : public Operator {
 public:
  explicit FaultyMean(Teuchos::RCP<const Map> map) : map_(std::move(map)) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    Y.update(alpha, X, beta);
    if (fault && isCulprit()) fault(Y);
  }

  std::function<void(MultiVector& result)> fault;

 private:
  Teuchos::RCP<const Map> map_;
};

TEUCHOS_UNIT_TEST(OneRankFails, AMatrixThatIsMissingUnfinishedOrNotFiniteIsRefusedByAll) {
  const Case system(faultCase());
  for (const int i : {0, 2}) {
    GalerkinOperator::Matrices matrices = system.matrices();
    if (isCulprit()) matrices[i] = Teuchos::null;
    TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "K_" + std::to_string(i));
    const auto open = Teuchos::rcp(new CrsMatrix(system.map(), 1));
    if (isCulprit()) matrices[i] = open;
    TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "not fill-complete");

    const auto K = system.spatialMatrix(system.K()[i]);
    matrices[i] = K;
    Solver solver(Teuchos::rcp(new GalerkinOperator(system.basis(), matrices)), configured({}));
    solver.compute();
    for (const double bad : {double(NAN), double(INFINITY)}) {
      const int row = rankCount() - 1;
      const auto setDiagonal = [&](double value) {
        K->resumeFill();
        const GlobalOrdinal index = system.map()->getGlobalElement(0);
        if (isCulprit()) K->replaceGlobalValues(index, 1, &value, &index);
        K->fillComplete();
      };
      setDiagonal(bad);
      TEST_ALL_REFUSE(solver.compute(), "K_" + std::to_string(i) + " holds NaN");
      TEST_ALL_REFUSE(solveOnce(system, solver), "holds NaN");
      setDiagonal(system.K()[i](row, row));
    }
    checkAgainstDense(system, solver, out, success);
  }
}

TEUCHOS_UNIT_TEST(OneRankFails, AnotherBasisOrNumberOfMatricesIsRefusedByAll) {
  if (rankCount() == 1) return;
  const Case system(faultCase());
  const auto build = [&](const Teuchos::RCP<const Basis>& other) {
    GalerkinOperator(isCulprit() ? other : system.basis(), system.matrices());
  };
  TEST_ALL_REFUSE(build(Teuchos::null), "basis is null");
  TEST_ALL_REFUSE(build(createBasis(isotropic(Family::Legendre, 2, 3))), "different sizes");
  TEST_ALL_REFUSE(build(createBasis(isotropic(Family::Hermite, 2, 2))), "different bases");
  GalerkinOperator::Matrices matrices = system.matrices();
  if (isCulprit()) matrices.resize(1);
  TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "numbers of K_i");
}

TEUCHOS_UNIT_TEST(OneRankFails, OtherParametersAreRefusedByAll) {
  if (rankCount() == 1) return;
  const Case system(faultCase());
  Solver solver(system.op(), configured({}));
  const auto setOnCulprit = [&](const std::string& path, const std::string& value) {
    solver.setParameters(isCulprit() ? configured({{path, value}}) : configured({}));
  };
  const std::map<std::string, std::string> settings = {
      {"Preconditioner/Preconditioner Method", "Mean-based"},
      {"Preconditioner/Correction/Level Solve", "Krylov"},
      {"Preconditioner/Mean Preconditioner Parameters/Type", "RILUK"},
      {"Preconditioner/Misspelt", "1"}};
  for (const auto& setting : settings)
    TEST_ALL_REFUSE(setOnCulprit(setting.first, setting.second), setting.first);
  checkAgainstDense(system, solver, out, success);

  // Lists that mean the same, or differ only in what one rank prints, are accepted.
  setOnCulprit("Preconditioner/Preconditioner Method", "hierarchical schur");
  setOnCulprit("Solver/Verbosity", "None");
  checkAgainstDense(system, solver, out, success);
}

TEUCHOS_UNIT_TEST(OneRankFails, AVectorThatDoesNotFitAConversionIsRefusedByAll) {
  if (rankCount() == 1) return;
  const Case system(faultCase());
  const GalerkinOperator& A = *system.op();
  const auto x = A.createVector(2);
  const auto uneven = A.createVector(isCulprit() ? 1 : 2);
  const MultiVector spatial(system.map(), isCulprit() ? 1 : system.blocks());
  TEST_ALL_REFUSE(A.fromCoefficients(spatial, *x), "numbers of columns");
  TEST_ALL_REFUSE(A.toCoefficients(isCulprit() ? spatial : *x), "wrong map");
  TEST_ALL_REFUSE(A.toCoefficients(*x, isCulprit() ? 1 : 0), "different columns");
  TEST_ALL_REFUSE(A.toCoefficients(*uneven, 1), "no column 1");

  SchurComplement schur(system.op(), Teuchos::ParameterList(), 1e-8);
  schur.compute();
  MultiVector reduced(schur.getDomainMap(), uneven->getNumVectors());
  TEST_ALL_REFUSE(schur.reduce(*uneven, reduced), "numbers of columns");
}

TEUCHOS_UNIT_TEST(OneRankFails, AMeanPreconditionerThatThrowsOrGivesNanEndsAllRanks) {
  const Case system(faultCase());
  const auto mean = Teuchos::rcp(new FaultyMean(system.map()));
  for (const Teuchos::ParameterList& list :
       {configured({}), configured({{"Solver/Type", "GMRES"}}),
        configured({{"Preconditioner/Level Solve", "Krylov"}})}) {
    out << "With " << list.name() << "\n";
    Solver solver(system.op(), list);
    solver.getPreconditioner()->setMeanPreconditioner(mean);
    int callsLeft = 0;
    mean->fault = [&](MultiVector& /*result*/) {
      if (callsLeft-- == 0) throw std::logic_error("The device is lost.");
    };
    TEST_ALL_REFUSE(solver.compute(), "The device is lost.");
    solver.compute();
    callsLeft = 7;
    TEST_ALL_REFUSE(solveOnce(system, solver), "The device is lost.");
    mean->fault = [](MultiVector& /*result*/) { throw 1; };
    TEST_ALL_REFUSE(solveOnce(system, solver), "no std::exception");

    mean->fault = [](MultiVector& result) { result.putScalar(NAN); };
    const SolveResult result = solveOnce(system, solver);
    TEST_ASSERT(!result.converged);
    TEST_ALL_REFUSE(throw Error(result.failure), "NaN");
    TEST_ALL_REFUSE(solver.compute(), "NaN");
    mean->fault = nullptr;
    checkAgainstDense(system, solver, out, success);
  }
}

TEUCHOS_UNIT_TEST(OneRankFails, AMeanPreconditionerThatIsMissingOrOnAnotherMapIsRefusedByAll) {
  if (rankCount() == 1) return;
  const Case system(faultCase());
  Preconditioner m(system.op());
  if (!isCulprit()) m.setMeanPreconditioner(Teuchos::rcp(new FaultyMean(system.map())));
  TEST_ALL_REFUSE(m.compute(), "setMeanPreconditioner()");
  if (isCulprit()) m.setMeanPreconditioner(Teuchos::rcp(new FaultyMean(m.getDomainMap())));
  TEST_ALL_REFUSE(m.compute(), "wrong maps");
}

}  // namespace
}  // namespace HiSchur::Testing
