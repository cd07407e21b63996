// The floating-point state of an application does not harm us, and we do not change it.

#include <cfenv>

#include "support/Checks.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

#ifdef __GLIBC__
TEUCHOS_UNIT_TEST(ApplicationState, AFieldAndItsSolveSurviveFloatingPointTraps) {
  const auto run = [](const char* covariance, const char* form) {
    const Dense cloud = cellCentres(30, 1);
    const auto map = dealtMap(cloud.numRows() + 1);
    const RandomField field =
        fieldOn(cloud, dealtMap(cloud.numRows()),
                {{"Dimension", "3"}, {"Covariance", covariance}, {"Distribution", "Lognormal"}});
    return galerkinMoments(assembleModel(
        createBasis(isotropic(Family::Hermite, 3, 2)), field,
        [&](const Vector& k) { return rod(whole(k), Dirichlet::IdentityRow).on(map); },
        configured({{"Random Field/Operator Form", form}})));
  };
  constexpr int traps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  for (const auto& [covariance, form] :
       {std::pair("Exponential", "Expansion"), std::pair("Matern 5/2", "Pointwise")}) {
    const Dense expected = run(covariance, form);
    std::feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(traps);
    const Dense trapped = run(covariance, form);
    const int after = fedisableexcept(traps);
    TEST_EQUALITY(after, traps);
    TEST_DENSE_EQUAL(trapped, expected);
  }
}
#endif

TEUCHOS_UNIT_TEST(ApplicationState, ACorrelationLengthFarBelowTheSpacingGivesWhiteNoise) {
  const Dense cloud = cellCentres(12, 2);
  for (const char* length : {"0.005", "0.002", "1e-6"}) {
    const RandomField field = fieldOn(cloud, dealtMap(cloud.numRows()),
                                      {{"Dimension", "5"},
                                       {"Covariance", "Exponential"},
                                       {"Distribution", "Gaussian"},
                                       {"Correlation Length", length}});
    for (const double eigenvalue : field.eigenvalues())
      TEST_FLOATING_EQUALITY(eigenvalue, 1.0 / cloud.numRows(), 1e-6);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
