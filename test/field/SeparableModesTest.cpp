#include <Teuchos_UnitTestHarness.hpp>
#include <cmath>

#include "field/SeparableModes.hpp"

namespace HiSchur {
namespace {

template <class Function>
double simpson(const Function& f, double a, double b) {
  constexpr int panels = 1000;
  const double h = (b - a) / panels;
  double sum = 0;
  for (int i = 0; i < panels; ++i)
    sum += f(a + i * h) + 4 * f(a + (i + 0.5) * h) + f(a + i * h + h);
  return sum * h / 6;
}

TEUCHOS_UNIT_TEST(KarhunenLoeve, LineModesSolveTheIntegralEquationAndHaveUnitNorm) {
  const double x = 0.37;
  for (const double length : {0.1, 0.5, 20.0}) {
    for (int index = 0; index < 6; ++index) {
      const LineMode v(index, length);
      const auto kernel = [&](double y) { return std::exp(-std::abs(x - y) / length) * v(y); };
      TEST_FLOATING_EQUALITY(simpson(kernel, 0, x) + simpson(kernel, x, 1), v.eigenvalue() * v(x),
                             1e-8);
      TEST_FLOATING_EQUALITY(simpson([&](double y) { return v(y) * v(y); }, 0, 1), 1.0, 1e-10);
    }
  }
}

TEUCHOS_UNIT_TEST(KarhunenLoeve, OnATieTheLowerIndexInXComesFirst) {
  using Index = std::array<int, 3>;
  const std::vector<Index> square = {{0, 0, 0}, {0, 1, 0}, {1, 0, 0},
                                     {0, 2, 0}, {2, 0, 0}, {1, 1, 0}};
  const std::vector<Index> cube = {{0, 0, 0}, {0, 0, 1}, {0, 1, 0},
                                   {1, 0, 0}, {0, 0, 2}, {0, 2, 0}};
  for (int i = 0; i < 6; ++i) {
    TEST_ASSERT(leadingModes(6, {0.5, 0.5})[i].index == square[i]);
    TEST_ASSERT(leadingModes(6, {0.5, 0.5, 0.5})[i].index == cube[i]);
  }
  const std::vector<FieldMode> modes = leadingModes(300, {0.3, 0.3, 0.3});
  for (std::size_t i = 1; i < modes.size(); ++i) {
    const bool tie = modes[i].eigenvalue > (1 - 1e-13) * modes[i - 1].eigenvalue;
    TEST_COMPARE(modes[i].eigenvalue, <=, modes[i - 1].eigenvalue);
    TEST_ASSERT(!tie || modes[i - 1].index < modes[i].index);
  }
}

}  // namespace
}  // namespace HiSchur
