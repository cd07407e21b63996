#pragma once

/// \file
/// All kernels, compiled for the instruction set of the file that includes this one.

#include "kernel/DenseKernel.hpp"
#include "kernel/Kernels.hpp"
#include "kernel/NodalKernels.hpp"
#include "kernel/PanelKernels.hpp"
#include "kernel/ProductKernel.hpp"
#include "kernel/ShiftKernels.hpp"
#include "kernel/TransferKernel.hpp"
#include "kernel/UncoupledKernel.hpp"
#include "kernel/VectorKernels.hpp"

namespace HiSchur {

extern const Kernels avx512Kernels;
extern const Kernels avx2Kernels;

namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <class T>
constexpr PanelKernels panelTable = {isSingle<T>, lanesOf<T>,    sweep<T>,      gather<T>,
                                     scatter<T>,  gatherSingles, scatterSingles};

template <class T>
constexpr KernelsOn<T> vectorTable = {product<T>,  sparseNodal<T>, denseNodal<T>, pointProduct<T>,
                                      rowShift<T>, dot<T>,         blockDots<T>,  addAndSquare<T>,
                                      advance<T>,  project<T>,     combine<T>,    accumulate<T>};

constexpr Kernels table(const char* name) {
  return {vectorTable<double>, vectorTable<float>, name,           lanes,
          factorNodal,         sparseTimesBlocks,  uncoupledSweep, panelTable<double>,
          panelTable<float>,   weightedSquares,    narrowed,       denseProduct};
}

}  // namespace
}  // namespace HiSchur
