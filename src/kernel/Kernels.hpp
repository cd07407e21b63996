#pragma once

/// \file
/// The table of vectorised loops. Table.hpp fills it once for each instruction set.

#include <string>
#include <vector>

#include "kernel/Arguments.hpp"
#include "kernel/ShiftArguments.hpp"

namespace HiSchur {

/// The doubles in the widest vector of any instruction set.
constexpr int mostLanes = 8;

/// Loops on one slice of a panel, in one precision.
struct PanelKernels {
  bool single;
  int lanes;
  double (*sweep)(const PanelSweep&, int slice);
  /// Returns the largest magnitude read.
  double (*gather)(const PanelCopy&, ConstBlocks from, Panel to, int slice);
  void (*scatter)(const PanelCopy&, ConstPanel from, Blocks to, int slice);
  /// Only for panels in single precision.
  void (*gatherSingles)(const PanelCopy&, ConstSingles from, Panel to, int slice);
  void (*scatterSingles)(const PanelCopy&, ConstPanel from, Singles to, int slice);
};

/// Loops on stochastic vectors of the precision T. Tile kernels work on the tiles [first, last) and
/// need aligned scratch space of their own.
template <class T>
struct KernelsOn {
  double (*product)(const ProductOf<T>&, int first, int last, double* scratch);
  void (*sparseNodal)(const SparseNodal&, const NodalApplyOf<T>&, int first, int last,
                      double* scratch);
  void (*denseNodal)(const DenseNodal&, const NodalApplyOf<T>&, int first, int last,
                     double* scratch);

  /// ShiftKernels.hpp describes the next two kernels.
  double (*pointProduct)(const PointProductOf<T>&, int first, int last, double* scratch);
  void (*rowShift)(const RowShiftOf<T>&, int first, int last, double* scratch);

  double (*dot)(const T* x, const T* y, std::size_t n);
  /// dots[j] += x_j . y_j for j < count, on the rows [first, last).
  void (*blockDots)(BlocksOf<const T> x, BlocksOf<const T> y, int first, int last, int count,
                    double* dots);
  /// y += alpha x. Returns the new y . y.
  double (*addAndSquare)(double alpha, const T* x, T* y, std::size_t n);
  /// x += alpha p, then p = z + beta p.
  void (*advance)(double alpha, double beta, const T* z, T* p, double* x, std::size_t n);
  /// dots[k] += v_k . w. Here and below, w and x are counted from entry 0, as the v_k are.
  void (*project)(const VectorsOf<T>& v, const T* w, double* dots);
  /// w = keep w + sum of weights[k] v_k. w is not read if keep is zero, and may then be v_0.
  void (*combine)(const VectorsOf<T>& v, const double* weights, double keep, T* w);
  /// x += sum of weights[k] v_k
  void (*accumulate)(const VectorsOf<T>& v, const double* weights, double* x);
};

struct Kernels : KernelsOn<double> {
  KernelsOn<float> singles;

  const char* name;
  /// Doubles in a vector, and so rows in a tile.
  int lanes;

  /// Returns the number of rows whose matrix was not positive definite.
  int (*factorNodal)(const DenseNodal&, int rows, int first, int last, double* scratch);
  /// On the rows [first, last).
  void (*sparseTimesBlocks)(const SparseTimesBlocks&, int first, int last);
  /// On the vectors [first, last) of each row.
  void (*uncoupledSweep)(const UncoupledSweep&, UncoupledPass, int first, int last);

  PanelKernels doublePanels;
  PanelKernels singlePanels;

  /// The sum of weight_i x_i^2.
  double (*weightedSquares)(const double* x, const double* weight, std::size_t n);
  /// y = factor x. Returns y . y. y may start where x does.
  double (*narrowed)(double factor, const double* x, float* y, std::size_t n);

  void (*denseProduct)(const DenseProduct&);

  template <class T>
  const KernelsOn<T>& on() const {
    if constexpr (sizeof(T) == sizeof(float)) {
      return singles;
    } else {
      return *this;
    }
  }
};

/// The kernels in use: at first, the best that this processor runs.
const Kernels& kernels();

/// The best of the kernels that this processor runs with at most `widest` lanes.
const Kernels& kernelsWithin(int widest);

/// The instruction sets that this processor runs, best first.
std::vector<std::string> availableInstructionSets();

/// Takes effect at the next compute(). An empty name restores the best.
void selectInstructionSet(const std::string& name);

}  // namespace HiSchur
