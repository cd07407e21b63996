#include <Teuchos_UnitTestHarness.hpp>
#include <sstream>

#include "driver/Report.hpp"

namespace HiSchur {
namespace {

TEUCHOS_UNIT_TEST(Report, ProgressAppearsEveryTwoSecondsAtMost) {
  std::ostringstream text;
  Report report(text, text);
  for (int iteration = 1; iteration <= 9; ++iteration)
    report.progress(iteration, 0.5, iteration / 2.0);
  TEST_EQUALITY(text.str(),
                "  Iteration 4            residual 5.00e-01 after 2 s\n"
                "  Iteration 8            residual 5.00e-01 after 4 s\n");
}

}  // namespace
}  // namespace HiSchur
