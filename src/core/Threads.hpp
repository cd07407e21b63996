#pragma once

/// \file
/// Row loops on Kokkos' host execution space.

#include <Kokkos_Core.hpp>
#include <cstddef>

#include "core/Buffer.hpp"

namespace HiSchur {

/// Asked once, since later releases of Kokkos allocate for each instance of a space.
inline int threadCount() {
  static const int count = Kokkos::DefaultHostExecutionSpace().concurrency();
  return count;
}

/// Splits [first, last) among the threads and returns the sum of work(begin, end, thread).
template <class Index, class Work>
double sumOverThreads(Index first, Index last, const Work& work) {
  const int threads = threadCount();
  if (threads == 1) return work(first, last, 0);
  const auto boundary = [&](int thread) {
    return static_cast<Index>(first + static_cast<std::size_t>(last - first) * thread / threads);
  };
  double total = 0;
  Kokkos::parallel_reduce(
      "HiSchur", Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, threads),
      [&](int thread, double& sum) { sum += work(boundary(thread), boundary(thread + 1), thread); },
      total);
  return total;
}

/// Splits the tiles [first, last) among the threads, and calls work(begin, end, scratch) with
/// `doubles` of aligned scratch space for each.
template <class Work>
void forTiles(int first, int last, Buffer& scratch, std::size_t doubles, const Work& work) {
  const std::size_t stride = (doubles + 7) / 8 * 8;
  double* space = scratch.reserve(stride * threadCount());
  sumOverThreads(first, last, [&](int begin, int end, int thread) {
    work(begin, end, space + thread * stride);
    return 0.0;
  });
}

}  // namespace HiSchur
