/// \file
/// The only file that is compiled with OpenMP. It includes nothing of Kokkos, which may have been
/// built without.

#include "core/Threads.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace HiSchur {
namespace {

#if defined(__x86_64__)
unsigned floatMode() { return _mm_getcsr(); }
void setFloatMode(unsigned mode) { _mm_setcsr(mode); }
#else
unsigned floatMode() { return 0; }
void setFloatMode(unsigned /*mode*/) {}
#endif

/// The bits of the floating-point mode that FlushSubnormals has set and the application had not.
thread_local unsigned addedToMode = 0;

}  // namespace

bool haveThreads() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

FlushSubnormals::FlushSubnormals(bool flush) : saved_(floatMode()), outerAdded_(addedToMode) {
  constexpr unsigned inputsAndResults = 0x8040;
  if (!flush) return;
  addedToMode |= inputsAndResults & ~saved_;
  setFloatMode(saved_ | inputsAndResults);
}

FlushSubnormals::~FlushSubnormals() {
  addedToMode = outerAdded_;
  setFloatMode(saved_);
}

double sumOverTasks(int tasks, double (*run)(const void* context, int task), const void* context) {
  const int threads = std::min(tasks, threadCount());
  const auto share = [&](int thread) {
    double sum = 0;
    for (int task = thread; task < tasks; task += threads) sum += run(context, task);
    return sum;
  };
  if (threads <= 1) return share(0);
  std::array<double, mostThreads> sums;
  const unsigned mode = floatMode();
  // A thread that OpenMP starts now inherits this thread's mode. It may later serve the
  // application's loops, so it must not get our bits.
  setFloatMode(mode & ~addedToMode);
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static, 1)
#endif
  for (int thread = 0; thread < threads; ++thread) {
    const unsigned own = floatMode();
    setFloatMode(mode);
    sums[thread] = share(thread);
    setFloatMode(own);
  }
  setFloatMode(mode);
  return std::accumulate(sums.begin(), sums.begin() + threads, 0.0);
}

}  // namespace HiSchur
