#include <Kokkos_Core.hpp>
#include <algorithm>

#include "core/Threads.hpp"

namespace HiSchur {
namespace {

thread_local int scopedThreads = 0;

}  // namespace

int threadCount() {
  if (!haveThreads()) return 1;
  if (scopedThreads > 0) return scopedThreads;
  // Kokkos is asked only once, since its later releases allocate memory for each instance of a
  // space.
  static const int ofKokkos = Kokkos::DefaultHostExecutionSpace().concurrency();
  return std::min(ofKokkos, mostThreads);
}

ThreadScope::ThreadScope(int threads) : outer_(scopedThreads) {
  if (threads > 0) scopedThreads = threads;
}

ThreadScope::~ThreadScope() { scopedThreads = outer_; }

}  // namespace HiSchur
