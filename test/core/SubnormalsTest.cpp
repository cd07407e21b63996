// Our threads are those of the application's own OpenMP loops too.

#include <Teuchos_UnitTestHarness.hpp>
#include <limits>

#include "core/Threads.hpp"

namespace HiSchur::Testing {
namespace {

#if defined(_OPENMP) && defined(__x86_64__)
TEUCHOS_UNIT_TEST(Subnormals, NoThreadGoesOnFlushingSubnormals) {
  const auto keepsSubnormals = [](int /*task*/) {
    const volatile double least = std::numeric_limits<double>::min();
    return least / 4 > 0 ? 1.0 : 0.0;
  };
  // Each larger team starts a thread, which inherits the mode of the one that starts it.
  for (const int threads : {3, 4, 7}) {
    {
      const ThreadScope scope(threads);
      const FlushSubnormals flush;
      TEST_EQUALITY(sumOverTasks(threads, keepsSubnormals), 0);
    }
    double keeping = 0;
#pragma omp parallel for num_threads(threads) schedule(static, 1) reduction(+ : keeping)
    for (int task = 0; task < threads; ++task) keeping += keepsSubnormals(task);
    TEST_EQUALITY(keeping, threads);
  }
}
#endif

}  // namespace
}  // namespace HiSchur::Testing
