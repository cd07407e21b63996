#pragma once

#include <algorithm>
#include <numeric>

#include "core/Probe.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {

/// A finite element code on the unit square or cube, with the value 1 on the side x = 0. Its points
/// and its rows are dealt out among the ranks, so most points have rows on other ranks.
struct PointCode {
  enum Physics { Diffusion, Convection, Elasticity };

  /// Linear elements on moved nodes, with one value of the coefficient in each.
  static PointCode simplices(int dimension, int cells, Physics physics) {
    PointCode code(dimension, cells + 1, physics == Elasticity ? dimension : 1);
    for (int cell = 0; cell < std::lround(std::pow(cells, dimension)); ++cell) {
      std::vector<int> directions = firstIndices(dimension);
      do {
        std::vector<int> nodes = {code.nodeAt(cell, cells, 1)};
        for (const int d : directions) nodes.push_back(nodes.back() + code.stride(d));
        Dense corners(dimension + 1, dimension + 1);
        Point centre(dimension, 0.0);
        for (int a = 0; a <= dimension; ++a) {
          corners(a, dimension) = 1;
          for (int d = 0; d < dimension; ++d) {
            corners(a, d) =
                (nodes[a] / code.stride(d) % (cells + 1) + 0.15 * probeValue(nodes[a], d)) / cells;
            centre[d] += corners(a, d) / (dimension + 1);
          }
        }
        code.addPoint(centre, nodes,
                      block(inverse(corners), firstIndices(dimension), firstIndices(dimension + 1)),
                      physics);
      } while (std::next_permutation(directions.begin(), directions.end()));
    }
    return code;
  }

  /// Diffusion on products of Lagrange elements of the degree 1 or 2, with the coefficient at the
  /// Gauss points.
  static PointCode boxes(int dimension, int cells, int degree) {
    PointCode code(dimension, degree * cells + 1, 1);
    const int each = static_cast<int>(std::lround(std::pow(degree + 1, dimension)));
    const auto digit = [&](int number, int d) {
      return number / static_cast<int>(std::lround(std::pow(degree + 1, d))) % (degree + 1);
    };
    // The value and the slope of shape function a at t in [-1, 1].
    const auto shape = [&](int a, double t) {
      if (degree == 1) return std::pair((1 + (2 * a - 1) * t) / 2, a - 0.5);
      return a == 1 ? std::pair(1 - t * t, -2 * t)
                    : std::pair(t * (t + a - 1) / 2, t + (a - 1) / 2.0);
    };
    for (int point = 0; point < each * std::lround(std::pow(cells, dimension)); ++point) {
      const int first = code.nodeAt(point / each, cells, degree);
      std::vector<int> nodes(each, first);
      Dense gradients(dimension, each);
      gradients.putScalar(2.0 * cells);
      Point place;
      for (int d = 0; d < dimension; ++d) {
        const double t =
            (2.0 * digit(point % each, d) / degree - 1) * std::sqrt(degree == 1 ? 1 / 3.0 : 0.6);
        place.push_back((first / code.stride(d) % code.side + degree * (t + 1) / 2) /
                        (code.side - 1));
        for (int a = 0; a < each; ++a) {
          nodes[a] += digit(a, d) * code.stride(d);
          const auto [value, slope] = shape(digit(a, d), t);
          for (int e = 0; e < dimension; ++e) gradients(e, a) *= e == d ? slope : value;
        }
      }
      code.addPoint(place, nodes, gradients, Diffusion);
    }
    return code;
  }

  RandomField field(int modes) const {
    Dense cloud(static_cast<int>(places.size()), dimension + 1);
    cloud.putScalar(1.0 / cloud.numRows());
    for (int q = 0; q < cloud.numRows(); ++q) {
      for (int d = 0; d < dimension; ++d) cloud(q, d) = places[q][d];
    }
    return fieldOn(cloud, dealtMap(cloud.numRows()),
                   {{"Dimension", std::to_string(modes)},
                    {"Distribution", "Lognormal"},
                    {"Covariance", "Matern 3/2"},
                    {"Maximum Rank", "200"}});
  }

  /// The system for `k`, or its fixed part if that is null.
  LinearSystem assemble(const Vector* k) const {
    const auto K = Teuchos::rcp(new CrsMatrix(map, 125));
    Dense f(static_cast<int>(map->getGlobalNumElements()), 1);
    for (int q = 0; k != nullptr && q < localSize(*k->getMap()); ++q) {
      const PointSystem& own = points[k->getMap()->getGlobalElement(q)];
      const double factor = readColumn(*k, 0)[q];
      const std::size_t n = own.rows.size();
      std::vector<double> values(n);
      for (std::size_t a = 0; a < n; ++a) {
        if (own.rows[a] < 0) continue;
        for (std::size_t b = 0; b < n; ++b) values[b] = factor * own.K[a * n + b];
        K->insertGlobalValues(own.rows[a], static_cast<int>(n), values.data(), own.columns.data());
        f(static_cast<int>(own.rows[a]), 0) += factor * own.f[a];
      }
    }
    sumOverRanks(*map->getComm(), f.values(), f.numRows());
    for (int r = 0; r < localSize(*map); ++r) {
      const GlobalOrdinal row = map->getGlobalElement(r);
      const double diagonal = isHeld(row) ? 1 : 0.01;
      K->insertGlobalValues(row, 1, &diagonal, &row);
      f(static_cast<int>(row), 0) += diagonal;
    }
    K->fillComplete();
    return {K, distributed(f, map)};
  }

  GalerkinModel byCalls(const Teuchos::RCP<const Basis>& basis, const RandomField& own,
                        const Teuchos::ParameterList& list) const {
    return assembleModel(
        basis, own, [this](const Vector& k) { return assemble(&k); }, list);
  }

  GalerkinModel byPoints(const Teuchos::RCP<const Basis>& basis, const RandomField& own,
                         const Teuchos::ParameterList& list) const {
    const auto atPoint = [this, numbers = own.modes()->getMap()](LocalOrdinal q,
                                                                 PointSystem& system) {
      system = points[numbers->getGlobalElement(q)];
    };
    return assemblePointwise(basis, own, assemble(nullptr), atPoint, list);
  }

 private:
  PointCode(int coordinates, int nodesPerSide, int unknowns)
      : dimension(coordinates),
        side(nodesPerSide),
        perNode(unknowns),
        map(dealtMap(unknowns * stride(coordinates))) {}

  int stride(int d) const { return static_cast<int>(std::lround(std::pow(side, d))); }
  bool isHeld(GlobalOrdinal row) const { return row / perNode % side == 0; }

  int nodeAt(int cell, int cells, int degree) const {
    int node = 0;
    for (int d = 0; d < dimension; ++d, cell /= cells) node += degree * (cell % cells) * stride(d);
    return node;
  }

  /// `g` has the gradient of each node's shape function in a column. The load grows with the
  /// coefficient, as a weight would.
  void addPoint(const Point& place, const std::vector<int>& nodes, const Dense& g,
                Physics physics) {
    places.push_back(place);
    PointSystem& own = points.emplace_back();
    const Dense products = transposed(g) * g;
    const double volume = 1.0 / stride(dimension);
    const int n = perNode * static_cast<int>(nodes.size());
    for (int r = 0; r < n; ++r) {
      const auto [a, i] = std::pair(r / perNode, r % perNode);
      own.columns.push_back(nodes[a] * perNode + i);
      own.rows.push_back(isHeld(own.columns.back()) ? -1 : own.columns.back());
      own.f.push_back(volume * (place[1] - 0.3));
      for (int c = 0; c < n; ++c) {
        const auto [b, j] = std::pair(c / perNode, c % perNode);
        double entry = i == j ? products(a, b) : 0;
        if (physics == Convection) entry += g(0, b) + 0.5 * g(1, b);
        if (physics == Elasticity) entry += 1.5 * g(i, a) * g(j, b) + g(j, a) * g(i, b);
        own.K.push_back(volume * entry);
      }
    }
  }

  int dimension;
  int side;
  int perNode;
  Teuchos::RCP<const Map> map;
  std::vector<Point> places;
  std::vector<PointSystem> points;
};

}  // namespace HiSchur::Testing
