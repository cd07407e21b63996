#include "operator/PointFactors.hpp"
#include "core/Buffer.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {
namespace {

/// Factors the matrix of one point after another, in the same memory.
class Factoriser {
 public:
  Factoriser(PointFactors& factors, const RowStructure& structure)
      : factors_(factors), weights_(structure.weights), places_(weights_.size(), -1) {}

  struct Entry {
    int row;
    int column;
    double value;
  };

  void add(int point, std::vector<Entry>& entries) {
    // A point that stands for a whole region has a large sparse matrix. That is not factored: each
    // of its rows serves as one r.
    constexpr std::size_t mostNumbers = 40000;
    number(entries.data(), entries.size());
    if (rows_.size() * columns_.size() <= std::min(mostNumbers, 16 * entries.size()))
      return factor(point, entries.data(), entries.size());
    std::sort(entries.begin(), entries.end(),
              [](const Entry& a, const Entry& b) { return a.row < b.row; });
    for (std::size_t first = 0, last = 0; first < entries.size(); first = last) {
      while (last < entries.size() && entries[last].row == entries[first].row) ++last;
      number(&entries[first], last - first);
      factor(point, &entries[first], last - first);
    }
  }

 private:
  void number(const Entry* entries, std::size_t count) {
    for (const auto& [list, index] :
         {std::pair(&rows_, &Entry::row), {&columns_, &Entry::column}}) {
      list->clear();
      for (const Entry* e = entries; e != entries + count; ++e) {
        if (std::exchange(places_[e->*index], 0) < 0) list->push_back(e->*index);
      }
      std::sort(list->begin(), list->end());
      for (const int own : *list) places_[own] = -1;
    }
  }

  /// Gaussian elimination with complete pivoting, on the entries without their units. The weight of
  /// a row with a penalty would hide its entries, so each row and column is then balanced.
  void factor(int point, const Entry* entries, std::size_t count) {
    constexpr double rounding = 1e-11;
    const int m = static_cast<int>(rows_.size());
    const int n = static_cast<int>(columns_.size());
    matrix_.assign(std::size_t(m) * n, 0.0);
    for (int c = 0; c < n; ++c) places_[columns_[c]] = c;
    for (const Entry* e = entries; e != entries + count; ++e)
      matrix_[std::size_t(placeIn(rows_, e->row)) * n + places_[e->column]] += e->value;
    for (const int column : columns_) places_[column] = -1;
    balance(m, n);

    PointFactors::Piece piece = {point, m, n, 0, factors_.indices.size(), factors_.values.size()};
    for (double least = 0;; ++piece.rank) {
      int row = 0;
      int column = 0;
      double largest = 0;
      for (int r = 0; r < m; ++r) {
        for (int c = 0; c < n; ++c) {
          const double size = std::abs(matrix_[r * n + c]) * scales_[r] * scales_[m + c];
          if (size > largest) std::tie(largest, row, column) = std::tuple(size, r, c);
        }
      }
      if (largest <= least) break;
      if (piece.rank == 0) least = rounding * largest;
      std::vector<double>& values = factors_.values;
      const double inverse = 1 / matrix_[row * n + column];
      for (int r = 0; r < m; ++r) values.push_back(matrix_[r * n + column]);
      for (int c = 0; c < n; ++c)
        values.push_back(c == column ? 1 : matrix_[row * n + c] * inverse);
      const double* l = &values[values.size() - m - n];
      for (int r = 0; r < m; ++r) {
        for (int c = 0; c < n; ++c)
          matrix_[r * n + c] = r == row ? 0 : matrix_[r * n + c] - l[r] * l[m + c];
      }
    }
    if (piece.rank == 0) return;
    for (const auto* list : {&rows_, &columns_})
      factors_.indices.insert(factors_.indices.end(), list->begin(), list->end());
    factors_.pieces.push_back(piece);
  }

  /// Scales each row, and then each column, so that its largest entry is one.
  void balance(int m, int n) {
    scales_.assign(std::size_t(m) + n, 0.0);
    for (int r = 0; r < m; ++r) {
      double largest = 0;
      for (int c = 0; c < n; ++c)
        largest = std::max(largest, std::abs(matrix_[r * n + c]) * weights_[columns_[c]]);
      scales_[r] = largest > 0 ? 1 / largest : 0;
      for (int c = 0; c < n; ++c)
        scales_[m + c] = std::max(scales_[m + c], std::abs(matrix_[r * n + c]) * scales_[r]);
    }
    for (int c = m; c < m + n; ++c) scales_[c] = scales_[c] > 0 ? 1 / scales_[c] : 0;
  }

  PointFactors& factors_;
  const std::vector<double>& weights_;
  /// Work space with an entry for each row and ghost. All entries are -1 between the calls.
  std::vector<int> places_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<double> matrix_;
  std::vector<double> scales_;
};

}  // namespace

PointFactors::PointFactors(const PointMatrices& points, const RowStructure& structure) {
  const Map& rows = structure.patterns->map();
  const TermPatterns::Pattern& pattern = structure.patterns->patterns()[0];
  const Map& columns = *pattern.graph->getColMap();
  Factoriser factoriser(*this, structure);
  std::vector<Factoriser::Entry> own;
  // The vectors are reserved generously. Growing them would touch fresh memory again and again,
  // while unused room costs nothing.
  pieces.reserve(points.points());
  indices.reserve(points.entries.size());
  reserveLarge(values, 2 * points.entries.size());
  for (int q = 0; q < points.points(); ++q) {
    own.clear();
    int row = 0;
    for (std::size_t p = points.start[q]; p < points.start[q + 1]; ++p) {
      const PointMatrices::Entry& e = points.entries[p];
      if (p == points.start[q] || e.row != points.entries[p - 1].row)
        row = rows.getLocalElement(e.row);
      if (e.column != PointMatrices::load && e.value != 0)
        own.push_back({row, pattern.columnOf[columns.getLocalElement(e.column)], e.value});
    }
    if (!own.empty()) factoriser.add(q, own);
  }
  std::stable_sort(pieces.begin(), pieces.end(), [&](const Piece& a, const Piece& b) {
    if (rowsOf(a)[0] != rowsOf(b)[0]) return rowsOf(a)[0] < rowsOf(b)[0];
    return std::lexicographical_compare(columnsOf(a), columnsOf(a) + a.columns, columnsOf(b),
                                        columnsOf(b) + b.columns);
  });
}

}  // namespace HiSchur
