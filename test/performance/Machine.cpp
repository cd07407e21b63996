/// \file
/// Measures the machine's peak rate of double-precision multiply-adds and its memory bandwidth,
/// with all ranks at work, and prints them as one line of JSON.

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <iostream>
#include <string>
#include <vector>

namespace {

/// Results go here, so that the compiler must compute them.
volatile double sink = 1;

/// Independent chains of multiply-adds, enough to hide their latency. Returns the flops done.
template <class Lanes>
__attribute__((always_inline)) inline double multiplyAdd(long steps) {
  constexpr int chains = 12;
  constexpr int lanes = sizeof(Lanes) / sizeof(double);
  const Lanes factor = Lanes{} + sink / 2;
  const Lanes shift = Lanes{} + sink;
  Lanes chain[chains];
  for (Lanes& one : chain) one = Lanes{} + sink;
  for (long step = 0; step < steps; ++step) {
#pragma GCC unroll 12
    for (Lanes& one : chain) one = one * factor + shift;
  }
  double total = 0;
  for (const Lanes& one : chain) {
    for (int lane = 0; lane < lanes; ++lane) total += one[lane];
  }
  sink = total > 0 ? 1 : 0;
  return 2.0 * chains * lanes * steps;
}

using Lanes2 = double __attribute__((vector_size(16)));
#ifdef __x86_64__
using Lanes4 = double __attribute__((vector_size(32)));
using Lanes8 = double __attribute__((vector_size(64)));
__attribute__((target("avx2,fma"))) double withAvx2(long steps) {
  return multiplyAdd<Lanes4>(steps);
}
__attribute__((target("avx512f"))) double withAvx512(long steps) {
  return multiplyAdd<Lanes8>(steps);
}
#endif

double withWidestLanes(long steps) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return withAvx512(steps);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return withAvx2(steps);
#endif
  return multiplyAdd<Lanes2>(steps);
}

/// The best of several runs of `work`, which returns the amount that one rank has done.
template <class Work>
double bestRate(const Work& work) {
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  double best = 0;
  for (int run = 0; run < 5; ++run) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    const double amount = work();
    MPI_Barrier(MPI_COMM_WORLD);
    best = std::max(best, ranks * amount / (MPI_Wtime() - start));
  }
  return best;
}

/// y += a x reads two arrays and writes one; unlike a copy, it moves nothing that is not counted.
double bandwidth(std::size_t length) {
  const std::vector<double> x(length, double{sink});
  std::vector<double> y(length);
  return bestRate([&] {
    const double a = sink;
    for (std::size_t i = 0; i < length; ++i) y[i] += a * x[i];
    sink = y[length / 2] > 0 ? 1 : 0;
    return 3.0 * sizeof(double) * length;
  });
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const long scale = argc > 1 && std::string(argv[1]) == "--tiny" ? 1 : 400;
  const double flops = bestRate([&] { return withWidestLanes(50000 * scale); });
  const double bytes = bandwidth(100000 * scale);  // 640 MB, far beyond any cache
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) {
    std::cout << R"({"flops_per_second": )" << flops << R"(, "bytes_per_second": )" << bytes
              << "}\n";
  }
  MPI_Finalize();
}
