#pragma once

/// \file
/// The table of vectorised loops. Table.hpp fills it once for each instruction set.

#include <string>
#include <vector>

#include "kernel/Arguments.hpp"

namespace HiSchur {

/// Loops on panels in one precision. A panel holds `vectors * lanes` right-hand sides, row by row.
struct PanelKernels {
  bool single;
  int lanes;
  void (*sweep)(const PanelSweep&);
  /// Returns the largest magnitude read.
  double (*gather)(const PanelCopy&, ConstBlocks from, Panel to);
  void (*scatter)(const PanelCopy&, ConstPanel from, Blocks to);
};

/// Tile kernels work on the tiles [first, last) and need aligned scratch space of their own.
struct Kernels {
  const char* name;
  /// Doubles in a vector, and so rows in a tile.
  int lanes;

  void (*product)(const Product&, int first, int last, double* scratch);
  void (*sparseNodal)(const SparseNodal&, const NodalApply&, int first, int last, double* scratch);
  /// Returns the number of rows whose matrix was not positive definite.
  int (*factorNodal)(const DenseNodal&, int rows, int first, int last, double* scratch);
  void (*denseNodal)(const DenseNodal&, const NodalApply&, int first, int last, double* scratch);
  /// On the rows [first, last).
  void (*sparseTimesBlocks)(const SparseTimesBlocks&, int first, int last);
  void (*uncoupledSweep)(const UncoupledSweep&, UncoupledPass);

  PanelKernels doublePanels;
  PanelKernels singlePanels;

  double (*dot)(const double* x, const double* y, std::size_t n);
  /// The sum of weight_i x_i^2.
  double (*weightedSquares)(const double* x, const double* weight, std::size_t n);
  /// y += alpha x. Returns the new y . y.
  double (*addAndSquare)(double alpha, const double* x, double* y, std::size_t n);
  /// x += alpha p, then p = z + beta p.
  void (*advance)(double alpha, double beta, const double* z, double* p, double* x, std::size_t n);

  void (*evaluateSamples)(const SampleTile&);
};

/// The kernels in use: at first, the best that this processor runs.
const Kernels& kernels();

/// The best of the kernels that this processor runs with at most `mostLanes` lanes.
const Kernels& kernelsWithin(int mostLanes);

/// The instruction sets that this processor runs, best first.
std::vector<std::string> availableInstructionSets();

/// Takes effect at the next compute(). An empty name restores the best.
void selectInstructionSet(const std::string& name);

}  // namespace HiSchur
