#include <Stokhos_BasisFactory.hpp>
#include <Stokhos_ProductBasis.hpp>

#include "core/Text.hpp"
#include "problem/BasisPlan.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

TEUCHOS_UNIT_TEST(BasisPlan, ItsSizeAndDegreeAreThoseOfTheBuiltBasis) {
  for (const char* kind : {"Complete", "Total Order", "Tensor Product", "Smolyak"}) {
    for (const char* type :
         {"Legendre", "Hermite", "Jacobi", "Clenshaw-Curtis", "Gauss-Patterson"}) {
      for (int variant = 0; variant < 4; ++variant) {
        out << kind << ", " << type << ", variant " << variant << "\n";
        ParameterList list;
        list.set("Dimension", 3).set("Order", 3).set("Multivariate Type", kind).set("Type", type);
        list.set("Growth Policy", variant % 2 == 0 ? "Slow" : "Moderate");
        if (variant >= 2) list.sublist("Basis 1").set("Order", 1);
        const BasisPlan plan(list);
        const auto basis =
            Teuchos::rcp_dynamic_cast<const Stokhos::ProductBasis<int, double>>(plan.build(), true);
        int degree = 0;
        for (int j = 0; j < basis->size(); ++j) degree = std::max(degree, basis->term(j).order());
        TEST_EQUALITY(plan.size(), basis->size());
        TEST_EQUALITY(plan.degree(), degree);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(BasisPlan, ASublistOverridesTheCommonValuesForOneVariable) {
  ParameterList list;
  list.set("Dimension", 2).set("Order", 2).set("Normalize", true);
  list.sublist("Basis 1").set("Type", "hermite").set("Normalize", "false");
  // 1, x, y, x^2, xy, y^2, of which only He_2(y) has the squared norm 2.
  const auto basis = BasisPlan(list).build();
  TEST_COMPARE_FLOATING_ARRAYS(basis->norm_squared(), Teuchos::tuple(1.0, 1.0, 1.0, 1.0, 1.0, 2.0),
                               1e-14);
  list.set("Isotropic", true);
  TEST_FLOATING_EQUALITY(BasisPlan(list).build()->norm_squared(5), 1.0, 1e-14);
  TEST_EQUALITY(BasisPlan(list).warnings().size(), 1U);
}

TEUCHOS_UNIT_TEST(BasisPlan, AListForStokhosDrawsAWarningJustWhereItsFactoryBuildsAnotherBasis) {
  for (int variant = 0; variant < 64; ++variant) {
    const auto has = [&](int bit) { return (variant >> bit & 1) != 0; };
    ParameterList stokhos;
    ParameterList& list = stokhos.sublist("Basis").set("Dimension", 2);
    if (has(0)) list.set("Order", 2);
    if (has(1)) list.set("Type", "Hermite");
    if (has(2)) list.set("Normalize", true);
    if (has(3)) list.sublist("Basis 0").set("Order", 2).set("Type", "Hermite");
    if (has(4)) list.sublist("Basis 1").set("Order", 2).set("Type", "Hermite");
    if (has(5)) list.set("Isotropic", true);
    out << list;
    const BasisPlan plan(list, "", !has(3) && !has(4));
    const bool warns = !plan.warnings().empty() && holdsWord(plan.warnings()[0], "BASISFACTORY");
    const bool same = plan.build()->norm_squared() ==
                      Stokhos::BasisFactory<int, double>::create(stokhos)->norm_squared();
    TEST_EQUALITY(warns, !same);
  }
  TEST_ASSERT(BasisPlan(ParameterList().set("Order", 2)).warnings().empty());
}

TEUCHOS_UNIT_TEST(BasisPlan, TheDistributionReplacesAnotherFamilyWithAWarning) {
  ParameterList list;
  TEST_ASSERT(BasisPlan(list, "Hermite").warnings().empty());
  const BasisPlan plan(list.set("Type", "Legendre"), "Hermite");
  TEST_FLOATING_EQUALITY(plan.build()->norm_squared(3), 6.0, 1e-14);
  TEST_EQUALITY(plan.warnings().size(), 1U);
}

TEUCHOS_UNIT_TEST(BasisPlan, MisspeltNamesAndSurplusSublistsAreRefused) {
  TEST_REFUSED(BasisPlan(ParameterList().set("Normalise", true)).size(), "\"Normalize\"?");
  ParameterList list;
  list.sublist("Basis 0").set("Ordre", 2);
  TEST_REFUSED(BasisPlan(list).size(), "\"Basis/Basis 0/Ordre\". Did you mean \"Order\"?");
  list.sublist("Basis 1");
  TEST_REFUSED(BasisPlan(list).size(), "\"Basis/Dimension\" is 1");
}

TEUCHOS_UNIT_TEST(BasisPlan, ASmolyakBasisThatWouldTakeDaysIsRefused) {
  ParameterList list;
  list.set("Dimension", 40).set("Multivariate Type", "Smolyak");
  TEST_REFUSED(BasisPlan(list).size(), "2^40 steps");
}

}  // namespace
}  // namespace HiSchur
