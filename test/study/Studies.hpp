#pragma once

/// \file
/// Small models for studies, and reference answers that use none of the library's polynomials.

#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "support/Checks.hpp"
#include "support/Conditional.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {

using HiSchur::uniform;

inline Study studyTo(double tolerance, const std::map<std::string, std::string>& more = {}) {
  Teuchos::ParameterList list;
  list.sublist("Adaptivity").set("Statistics Tolerance", tolerance);
  for (const auto& [path, value] : more) {
    const std::size_t slash = path.find('/');
    list.sublist(path.substr(0, slash)).set(path.substr(slash + 1), value);
  }
  return Study(Tpetra::getDefaultComm(), list);
}

/// The one equation a u = f.
inline std::function<LinearSystem(const Inputs&)> scalarSystem(
    const std::function<std::pair<double, double>(const Inputs&)>& sides) {
  return [sides, map = dealtMap(1)](const Inputs& in) {
    DenseSystem system = {Dense(1, 1), Dense(1, 1)};
    std::tie(system.K(0, 0), system.f(0, 0)) = sides(in);
    return system.on(map);
  };
}

inline double first(const Teuchos::RCP<Vector>& values) { return whole(*values)(0, 0); }
inline Dense momentsOf(const StudyResult& result) {
  return momentsOf(*result.basis(), *result.coefficients());
}

inline RandomField rodField(int modes, const std::string& law, double variation, int cells = 12,
                            double length = 0.5) {
  return fieldOn(cellCentres(cells, 1), dealtMap(cells),
                 {{"Dimension", std::to_string(modes)},
                  {"Distribution", law},
                  {"Coefficient of Variation", exactText(variation)},
                  {"Correlation Length", exactText(length)},
                  {"Preserve Variance", "true"}});
}

/// A tensor grid of Stokhos' Gauss rules, with `H` for a standard normal variable and `L` for one
/// that is uniform on [-1, 1]. The result has a column each for the mean and the deviation.
inline Dense onGrid(const std::string& kinds, int order,
                    const std::function<Dense(const Point&)>& value) {
  BasisSpec spec = isotropic(Family::Hermite, static_cast<int>(kinds.size()), order);
  for (std::size_t d = 0; d < kinds.size(); ++d)
    spec.families[d] = kinds[d] == 'H' ? Family::Hermite : Family::Legendre;
  return collocated(spec, value);
}

inline Dense numbers(const std::vector<double>& values) {
  Dense column(static_cast<int>(values.size()), 1);
  std::copy(values.begin(), values.end(), column.values());
  return column;
}

/// A beam of square cells in plane strain. Its left end is clamped, and its right end pulled down.
struct Beam {
  int length;
  int height;

  int rows() const { return 2 * (length + 1) * (height + 1); }
  int tip() const { return rows() - 1; }

  RandomField modulus(int modes, double variation) const {
    Dense cloud(length * height, 3);
    for (int c = 0; c < cloud.numRows(); ++c) {
      const auto [x, y] = std::div(c, height);
      std::tie(cloud(c, 0), cloud(c, 1), cloud(c, 2)) = std::tuple(x + 0.5, y + 0.5, 1.0);
    }
    return fieldOn(cloud, dealtMap(cloud.numRows()),
                   {{"Dimension", std::to_string(modes)},
                    {"Distribution", "Lognormal"},
                    {"Covariance", "Matern 3/2"},
                    {"Mean", "2e11"},
                    {"Coefficient of Variation", exactText(variation)},
                    {"Correlation Length", exactText(length / 2.0)}});
  }

  DenseSystem system(const Dense& E, double nu, double force) const {
    const double mu = 1 / (2 + 2 * nu);
    const double lambda = 2 * mu * nu / (1 - 2 * nu);
    // The integral of d_i phi_a d_j phi_b over a cell, whose corner a lies at (a / 2, a % 2).
    const auto gradients = [](int a, int i, int b, int j) {
      const auto sign = [](int corner, int d) {
        return 2.0 * (d == 0 ? corner / 2 : corner % 2) - 1;
      };
      return sign(a, i) * sign(b, j) *
             (i != j                             ? 0.25
              : sign(a, 1 - i) == sign(b, 1 - i) ? 1 / 3.0
                                                 : 1 / 6.0);
    };
    DenseSystem own = {Dense(rows(), rows()), Dense(rows(), 1)};
    for (int c = 0; c < length * height; ++c) {
      const auto row = [&](int k) {
        return 2 * ((c / height + k / 4) * (height + 1) + c % height + k / 2 % 2) + k % 2;
      };
      for (int k = 0; k < 64; ++k) {
        const auto [a, i, b, j] = std::tuple(k / 16, k / 8 % 2, k % 8 / 2, k % 2);
        const double laplace = i == j ? gradients(a, 0, b, 0) + gradients(a, 1, b, 1) : 0;
        own.K(row(k / 8), row(k % 8)) +=
            E(c, 0) * (lambda * gradients(a, i, b, j) + mu * (gradients(a, j, b, i) + laplace));
      }
    }
    for (int node = 0; node <= height; ++node) own.f(tip() - 2 * node, 0) = -force;
    for (int r = 0; r < 2 * (height + 1); ++r) hold(own, r, 0, Dirichlet::LargestDiagonal);
    return own;
  }
};

}  // namespace HiSchur::Testing
