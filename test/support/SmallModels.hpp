#pragma once

/// \file
/// Deterministic codes on dense matrices, which every rank holds whole, and their statistics by
/// collocation with Stokhos' rule.

#include <Stokhos_TensorProductQuadrature.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>

#include "HiSchur.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "ranks/Culprit.hpp"

namespace HiSchur::Testing {

using Point = std::vector<double>;

/// Deals the rows out in turn, downwards. From three ranks on, the first gets none.
inline Teuchos::RCP<const Map> dealtMap(int rows) {
  const auto comm = Tpetra::getDefaultComm();
  const int idle = comm->getSize() > 2 ? 1 : 0;
  Teuchos::Array<GlobalOrdinal> own;
  for (int r = rows - 1; r >= 0; --r) {
    if (idle + r % (comm->getSize() - idle) == comm->getRank()) own.push_back(r);
  }
  return Teuchos::rcp(new Map(rows, own(), 0, comm));
}

inline Teuchos::RCP<MultiVector> distributed(const Dense& values,
                                             const Teuchos::RCP<const Map>& map) {
  auto X = Teuchos::rcp(new MultiVector(map, values.numCols()));
  for (int j = 0; j < values.numCols(); ++j) {
    double* x = writeColumn(*X, j);
    for (int r = 0; r < localSize(*map); ++r)
      x[r] = values(static_cast<int>(map->getGlobalElement(r)), j);
  }
  return X;
}

inline Dense whole(const MultiVector& X) {
  const Map& map = *X.getMap();
  Dense values(static_cast<int>(X.getGlobalLength()), static_cast<int>(X.getNumVectors()));
  for (int j = 0; j < values.numCols(); ++j) {
    const double* x = readColumn(X, j);
    for (int r = 0; r < localSize(map); ++r)
      values(static_cast<int>(map.getGlobalElement(r)), j) = x[r];
  }
  sumOverRanks(*map.getComm(), values.values(), values.numRows() * values.numCols());
  return values;
}

inline Dense whole(const CrsMatrix& K) {
  const auto unit = distributed(identity(static_cast<int>(K.getGlobalNumRows())), K.getRowMap());
  MultiVector product(K.getRowMap(), unit->getNumVectors());
  K.apply(*unit, product);
  return whole(product);
}

/// It has no entry for a zero.
inline Teuchos::RCP<CrsMatrix> sparse(const Dense& K, const Teuchos::RCP<const Map>& map) {
  auto matrix = Teuchos::rcp(new CrsMatrix(map, K.numCols()));
  for (int r = 0; r < localSize(*map); ++r) {
    const GlobalOrdinal row = map->getGlobalElement(r);
    for (GlobalOrdinal c = 0; c < K.numCols(); ++c) {
      const double value = K(static_cast<int>(row), static_cast<int>(c));
      if (value != 0) matrix->insertGlobalValues(row, 1, &value, &c);
    }
  }
  matrix->fillComplete();
  return matrix;
}

struct DenseSystem {
  Dense K;
  Dense f;

  LinearSystem on(const Teuchos::RCP<const Map>& map) const {
    return {sparse(K, map), distributed(f, map)};
  }
};

enum class Dirichlet { IdentityRow, Eliminated, Penalty, LargestDiagonal };

inline void hold(DenseSystem& system, int row, double value, Dirichlet how) {
  auto& [K, f] = system;
  if (how == Dirichlet::Penalty) {
    K(row, row) += 1e30;
    f(row, 0) += 1e30 * value;
    return;
  }
  double diagonal = how == Dirichlet::LargestDiagonal ? 0 : 1;
  for (int c = 0; c < K.numRows(); ++c) {
    if (how == Dirichlet::LargestDiagonal) diagonal = std::max(diagonal, K(c, c));
    if (how != Dirichlet::IdentityRow) f(c, 0) -= std::exchange(K(c, row), 0) * value;
    K(row, c) = 0;
  }
  K(row, row) = diagonal;
  f(row, 0) = diagonal * value;
}

/// -(k u')' + u = 1 on (0, 1), from 2 to `right`. `k` has a row for each element.
inline DenseSystem rod(const Dense& k, Dirichlet how, double right = -1) {
  const int n = k.numRows();
  DenseSystem system = {Dense(n + 1, n + 1), Dense(n + 1, 1)};
  for (int e = 0; e < n; ++e) {
    for (const int a : {e, e + 1}) {
      for (const int b : {e, e + 1})
        system.K(a, b) += a == b ? n * k(e, 0) + 0.5 / n : -n * k(e, 0);
      system.f(a, 0) += 0.5 / n;
    }
  }
  hold(system, 0, 2, how);
  hold(system, n, right, how);
  return system;
}

/// Two columns: the mean and the standard deviation.
inline Dense momentsOf(const Basis& basis, const MultiVector& coefficients) {
  const Dense mean = whole(*computeMean(basis, coefficients));
  Dense moments(mean.numRows(), 2);
  setBlock(moments, firstIndices(mean.numRows()), {0}, mean);
  setBlock(moments, firstIndices(mean.numRows()), {1},
           whole(*computeStandardDeviation(basis, coefficients)));
  return moments;
}

/// The same, on the tensor grid of `spec`.
inline Dense collocated(const BasisSpec& spec, const std::function<Dense(const Point&)>& solution) {
  const Stokhos::TensorProductQuadrature<int, double> rule(
      Teuchos::rcp_dynamic_cast<const Stokhos::ProductBasis<int, double>>(createBasis(spec)));
  std::vector<Dense> samples;
  for (const auto& xi : rule.getQuadPoints()) samples.push_back(solution(xi.toVector()));
  Dense moments(samples[0].numRows(), 2);
  for (int r = 0; r < moments.numRows(); ++r) {
    for (int q = 0; q < rule.size(); ++q)
      moments(r, 0) += rule.getQuadWeights()[q] * samples[q](r, 0);
    for (int q = 0; q < rule.size(); ++q)
      moments(r, 1) += rule.getQuadWeights()[q] * std::pow(samples[q](r, 0) - moments(r, 0), 2);
    moments(r, 1) = std::sqrt(moments(r, 1));
  }
  return moments;
}

/// The worst relative error of mean or deviation in any of `components`, whose rows alternate.
inline double momentError(const Dense& actual, const Dense& expected, int components = 1) {
  double worst = 0;
  for (int component = 0; component < components; ++component) {
    Indices rows;
    for (int r = component; r < expected.numRows(); r += components) rows.push_back(r);
    for (const int j : {0, 1})
      worst = std::max(worst, relativeError(block(actual, rows, {j}), block(expected, rows, {j})));
  }
  return worst;
}

/// NaN unless the solve converges.
inline Dense galerkinMoments(const GalerkinModel& model) {
  const auto x = model.A->createVector();
  if (!Solver(model.A, configured({})).solve(*model.b, *x).converged) x->putScalar(NAN);
  return momentsOf(*model.A->getBasis(), *model.A->toCoefficients(*x));
}

/// Points with their weights in the last column.
inline RandomField fieldOn(const Dense& cloud, const Teuchos::RCP<const Map>& map,
                           const std::map<std::string, std::string>& settings,
                           const RandomField::Correlation& own = {}) {
  Teuchos::ParameterList list;
  for (const auto& [name, value] : settings) list.sublist("Random Field").set(name, value);
  const auto all = distributed(cloud, map);
  const int last = cloud.numCols() - 1;
  return {*all->subView(Teuchos::Range1D(0, last - 1)), *all->getVector(last), list, own};
}

/// The centres of the cells of a unit interval, square or cube.
inline Dense cellCentres(int side, int dimension) {
  const int count = static_cast<int>(std::lround(std::pow(side, dimension)));
  Dense cloud(count, dimension + 1);
  for (int p = 0; p < count; ++p) {
    for (int d = 0, rest = p; d < dimension; ++d, rest /= side)
      cloud(p, d) = (rest % side + 0.5) / side;
    cloud(p, dimension) = 1.0 / count;
  }
  return cloud;
}

}  // namespace HiSchur::Testing
