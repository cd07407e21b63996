#pragma once

/// \file
/// All kernels, compiled for the instruction set of the file that includes this one.

#include "kernel/Kernels.hpp"
#include "kernel/NodalKernels.hpp"
#include "kernel/PanelKernels.hpp"
#include "kernel/ProductKernel.hpp"
#include "kernel/SampleKernel.hpp"
#include "kernel/TransferKernel.hpp"
#include "kernel/UncoupledKernel.hpp"
#include "kernel/VectorKernels.hpp"

namespace HiSchur {

extern const Kernels avx512Kernels;
extern const Kernels avx2Kernels;

namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <class T>
constexpr PanelKernels panelTable = {sizeof(T) == sizeof(float), lanesOf<T>, sweep<T>, gather<T>,
                                     scatter<T>};

constexpr Kernels table(const char* name) {
  return {name,
          lanes,
          product,
          sparseNodal,
          factorNodal,
          denseNodal,
          sparseTimesBlocks,
          uncoupledSweep,
          panelTable<double>,
          panelTable<float>,
          dot,
          weightedSquares,
          addAndSquare,
          advance,
          evaluateSamples};
}

}  // namespace
}  // namespace HiSchur
