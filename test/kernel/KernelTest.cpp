// Each kernel on plain arrays, in every instruction set, against its formula in scalar loops. The
// product kernel is compared with assembled matrices in test/operator.

#include <array>
#include <cmath>

#include "panel/Panel.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

TEUCHOS_UNIT_TEST(Kernel, VectorLoopsFollowTheirFormulasAndLeaveWhatLiesBeyondThem) {
  forEachInstructionSet(out, [&] {
    for (const int n : {0, 1, 7, 8, 33, 70}) {
      Dense v = randomDense(n + 8, 3, n);
      Dense expected = v;
      double dot = 0;
      double weighted = 0;
      double squares = 0;
      for (int i = 0; i < n; ++i) {
        dot += v(i, 0) * v(i, 1);
        weighted += v(i, 1) * v(i, 0) * v(i, 0);
        expected(i, 1) += 0.5 * v(i, 0);
        squares += expected(i, 1) * expected(i, 1);
        expected(i, 2) += 2 * expected(i, 1);
        expected(i, 1) = v(i, 0) - 3 * expected(i, 1);
      }
      TEST_COMPARE(std::abs(kernels().dot(v[0], v[1], n) - dot), <=, 1e-14);
      TEST_COMPARE(std::abs(kernels().weightedSquares(v[0], v[1], n) - weighted), <=, 1e-14);
      const double summed = kernels().addAndSquare(0.5, v[0], v[1], n);
      TEST_COMPARE(std::abs(summed - squares), <=, 1e-13);
      kernels().advance(2, -3, v[0], v[1], v[2], n);
      TEST_DENSE_EQUAL(v, expected);
    }
  });
}

TEUCHOS_UNIT_TEST(Kernel, TheDenseProductFillsItsColumnsAndNoOthers) {
  forEachInstructionSet(out, [&] {
    for (const auto [rows, inner, last] : {std::array{1, 1, 3}, {9, 5, 26}, {17, 260, 61}}) {
      // The columns of these are the rows of B and C.
      const Dense A = randomDense(rows, inner, 1);
      const Dense B = randomDense(last + 9, inner, 2);
      const Dense product = B * transposed(A);
      for (const bool adds : {false, true}) {
        Dense C = randomDense(last + 9, rows, 3);
        Dense expected = C;
        std::vector<const double*> from(inner);
        std::vector<double*> to(rows);
        for (int k = 0; k < inner; ++k) from[k] = B[k];
        for (int i = 0; i < rows; ++i) {
          to[i] = C[i];
          for (int j = 2; j < last; ++j) expected(j, i) = product(j, i) + (adds ? C(j, i) : 0);
        }
        kernels().denseProduct({A.values(), 1, std::size_t(A.stride()), from.data(), to.data(),
                                rows, inner, 2, std::size_t(last), adds});
        TEST_DENSE_EQUAL(C, expected);
      }
    }
  });
}

/// Blocks through gather, one Gauss-Seidel sweep in place, and scatter. A column of `blocks` is a
/// spatial row.
Dense sweptOnPanel(const PanelKernels& format, const Dense& matrix, Dense blocks, int count,
                   bool backward) {
  const int n = matrix.numRows();
  std::vector<int> start = {0};
  std::vector<int> columns;
  std::vector<double> values;
  for (int r = 0; r < n; ++r) {
    for (int c = 0; c < n; ++c) {
      columns.push_back(c);
      values.push_back(matrix(r, c));
    }
    start.push_back(start.back() + n);
  }
  const RealBuffer entries(values, format.single);
  const RealBuffer scale(std::vector<double>(n, 0.25), format.single);
  RealBuffer memory;
  const Panel x = memory.panel(format, n, {{}, 1 + count % maxPanelVectors, count});
  const Blocks view = {&blocks(0, 0), static_cast<std::size_t>(blocks.stride())};
  for (int slice = 0; slice < slicesOf(format, x); ++slice) {
    format.gather({n, nullptr, 2.0, nullptr}, view, x, slice);
    format.sweep({n, start.data(), start.data() + 1, columns.data(), entries.reals(), scale.reals(),
                  x, x, x, x, 0.5, 3.0, backward},
                 slice);
    format.scatter({n, nullptr, 0.5, nullptr}, x, view, slice);
  }
  return blocks;
}

TEUCHOS_UNIT_TEST(Kernel, APanelSweepFollowsItsFormulaAtEveryWidthInBothPrecisions) {
  constexpr int n = 5;
  const Dense matrix = randomDense(n, n, 1);
  forEachInstructionSet(out, [&] {
    for (const PanelKernels* format : {&kernels().doublePanels, &kernels().singlePanels}) {
      for (int count = 1; count <= 2 * maxPanelVectors * format->lanes; ++count) {
        const bool backward = count % 3 == 0;
        const Dense given = randomDense(count + 1, n, count);
        Dense x = given;
        for (int j = 0; j < count; ++j) {
          for (int step = 0; step < n; ++step) {
            const int r = backward ? n - 1 - step : step;
            double residual = x(j, r);
            for (int c = 0; c < n; ++c) residual -= matrix(r, c) * x(j, c);
            x(j, r) = 0.5 * x(j, r) + 3 * 0.25 * residual;
          }
        }
        TEST_COMPARE(relativeError(sweptOnPanel(*format, matrix, given, count, backward), x), <=,
                     format->single ? 1e-6 : 1e-14);
      }
    }
  });
}

TEUCHOS_UNIT_TEST(Kernel, DenseNodalFactorsInvertEachRowsMatrixAndCountTheIndefiniteOnes) {
  // N_r = [1 t; t 1] with t = r / 10, which is not positive definite in the last two rows.
  constexpr int rows = 12;
  const std::vector<NodalEntry> entries = {{0, 0, 0, 1.0}, {1, 1, 0, 1.0}, {1, 0, 1, 0.1}};
  forEachInstructionSet(out, [&] {
    const Kernels& k = kernels();
    const int tiles = (rows + k.lanes - 1) / k.lanes;
    const std::size_t stride = 2 * std::size_t(k.lanes);
    std::vector<double> ratios(tiles * stride, 1.0);
    for (int r = 0; r < tiles * k.lanes; ++r)
      ratios[r / k.lanes * stride + k.lanes + r % k.lanes] = r;
    for (const bool single : {false, true}) {
      RealBuffer factors;
      Buffer scratch;
      double* space = scratch.reserve(32 * std::size_t(k.lanes));
      const DenseNodal nodal = {{2, ratios.data(), stride, 2, entries.data(), 3},
                                factors.reserve(3 * std::size_t(tiles) * k.lanes, single)};
      TEST_EQUALITY(k.factorNodal(nodal, rows, 0, tiles, space), 2);
      Dense x = randomDense(2, rows, 3);
      Dense expected = x;
      for (int r = 0; r < 10; ++r) {
        const double t = r / 10.0;
        for (int j = 0; j < 2; ++j) expected(j, r) = (x(j, r) - t * x(1 - j, r)) / (1 - t * t);
      }
      const Blocks view = {x.values(), 2};
      for (const bool backward : {false, true})
        k.denseNodal(nodal, {rows, backward, nullptr, view, view}, 0, tiles, space);
      TEST_COMPARE(relativeError(x, expected), <=, single ? 1e-6 : 1e-14);
    }
  });
}

TEUCHOS_UNIT_TEST(Kernel, TheDenseProductIsRightPastEachStrip) {
  constexpr int inner = 131;
  constexpr int rows = 11;
  constexpr int columns = 29;
  const Dense A = randomDense(inner, rows, 1);
  const Dense B = randomDense(columns, inner, 2);
  forEachInstructionSet(out, [&] {
    Dense C(columns, rows);
    std::array<const double*, inner> from = {};
    std::array<double*, rows> to = {};
    for (int k = 0; k < inner; ++k) from[k] = B[k];
    for (int i = 0; i < rows; ++i) to[i] = C[i];
    kernels().denseProduct(
        {A.values(), inner, 1, from.data(), to.data(), rows, inner, 0, columns, false});
    TEST_DENSE_EQUAL(C, B * A);
  });
}

}  // namespace
}  // namespace HiSchur::Testing
