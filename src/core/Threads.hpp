#pragma once

/// \file
/// Loops on OpenMP threads. Only the calling thread uses MPI, and no loop body may throw.

#include <cfenv>
#include <cstddef>

#include "core/Buffer.hpp"

namespace HiSchur {

constexpr int mostThreads = 1024;

/// Whether this build has OpenMP. Without it all loops run on the calling thread.
bool haveThreads();

/// The number of threads that the innermost ThreadScope has set, or else that of Kokkos' host
/// space.
int threadCount();

/// While this lives, no floating-point exception of this thread raises a signal. LAPACK divides by
/// zero to learn what the processor does, and we use NaN and Inf to find failures.
class HoldTraps {
 public:
  HoldTraps() { std::feholdexcept(&saved_); }
  ~HoldTraps() { std::fesetenv(&saved_); }
  HoldTraps(const HoldTraps&) = delete;
  HoldTraps& operator=(const HoldTraps&) = delete;

 private:
  std::fenv_t saved_ = {};
};

/// Sets the number of threads of this thread's loops for as long as it lives. 0 keeps the number.
/// Every solve runs inside one, so it also holds the application's traps.
class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  int outer_;
  HoldTraps traps_;
};

/// Solutions decay away from a point load, and many processors are very slow on subnormal floats.
/// While this lives they count as zero, on this thread and in its loops.
class FlushSubnormals {
 public:
  explicit FlushSubnormals(bool flush = true);
  ~FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_;
  unsigned outerAdded_;
};

/// The sum of run(context, task) over the tasks. The order of summation depends only on the number
/// of threads.
double sumOverTasks(int tasks, double (*run)(const void* context, int task), const void* context);

template <class Work>
double sumOverTasks(int tasks, const Work& work) {
  return sumOverTasks(
      tasks, [](const void* own, int task) { return (*static_cast<const Work*>(own))(task); },
      &work);
}

/// Splits [first, last) among the threads and returns the sum of work(begin, end, thread).
template <class Index, class Work>
double sumOverThreads(Index first, Index last, const Work& work) {
  const int threads = threadCount();
  const auto boundary = [&](int thread) {
    return static_cast<Index>(first + static_cast<std::size_t>(last - first) * thread / threads);
  };
  return sumOverTasks(threads, [&](int thread) -> double {
    return work(boundary(thread), boundary(thread + 1), thread);
  });
}

/// The sum of work(first, count) over the threads' shares of `length` entries.
template <class Work>
double sumOverEntries(std::size_t length, const Work& work) {
  return sumOverThreads(std::size_t{0}, length, [&](std::size_t first, std::size_t last, int) {
    return work(first, last - first);
  });
}

/// As sumOverThreads(), for work without a result.
template <class Index, class Work>
void forShares(Index first, Index last, const Work& work) {
  sumOverThreads(first, last, [&](Index begin, Index end, int thread) {
    work(begin, end, thread);
    return 0.0;
  });
}

/// Splits the tiles [first, last) among the threads, and calls work(begin, end, scratch) with
/// `doubles` of aligned scratch space for each. Returns the sum of its results.
template <class Work>
double sumOverTiles(int first, int last, Buffer& scratch, std::size_t doubles, const Work& work) {
  const std::size_t stride = (doubles + 15) / 16 * 16;
  double* space = scratch.reserve(stride * threadCount());
  return sumOverThreads(first, last, [&](int begin, int end, int thread) {
    return work(begin, end, space + thread * stride);
  });
}

template <class Work>
void forTiles(int first, int last, Buffer& scratch, std::size_t doubles, const Work& work) {
  sumOverTiles(first, last, scratch, doubles, [&](int begin, int end, double* space) {
    work(begin, end, space);
    return 0.0;
  });
}

}  // namespace HiSchur
