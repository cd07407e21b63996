#pragma once

#include "support/SmallModels.hpp"

namespace HiSchur::Testing {

/// Two fields on a rod, in alternate rows: -((1 + xi_0 / 2) (1 + T^2) T')' = 8 c from T = 1 to 0,
/// and -c'' + 9 exp(T / 2 + xi_1 / 4) c^2 = 0 with c = 1 at both ends.
struct Reactor {
  static constexpr int nodes = 7;
  static constexpr int rows = 2 * nodes;

  /// What c is counted in, and with it its equation.
  double unit = 1;
  /// That of the Dirichlet rows, or zero for identity rows.
  double penalty = 0;

  /// The Jacobian, and the residual.
  DenseSystem at(const Dense& u, const Point& xi) const {
    DenseSystem system = {Dense(rows, rows), Dense(rows, 1)};
    auto& [J, F] = system;
    const double stiffness = (nodes - 1) * (nodes - 1);
    for (int t = 2; t < rows - 2; t += 2) {
      const double c = u(t + 1, 0) * unit;
      for (const int other : {t - 2, t, t + 2}) {
        const double weight = (other == t ? 2 : -1) * stiffness;
        const double T = u(other, 0);
        F(t, 0) += weight * (1 + xi[0] / 2) * (T + T * T * T / 3);
        J(t, other) += weight * (1 + xi[0] / 2) * (1 + T * T);
        F(t + 1, 0) += unit * weight * unit * u(other + 1, 0);
        J(t + 1, other + 1) += unit * weight * unit;
      }
      const double rate = unit * 9 * std::exp(u(t, 0) / 2 + xi[1] / 4) * c;
      F(t, 0) -= 8 * c;
      J(t, t + 1) -= 8 * unit;
      F(t + 1, 0) += rate * c;
      J(t + 1, t) += rate * c / 2;
      J(t + 1, t + 1) += 2 * rate * unit;
    }
    for (const int row : {0, 1, rows - 2, rows - 1}) {
      J(row, row) = penalty > 0 ? penalty : 1;
      F(row, 0) = J(row, row) * (u(row, 0) - (row % 2 == 1 ? 1 / unit : row == 0 ? 1 : 0));
      const int inner = row < 2 ? row + 2 : row - 2;
      if (penalty > 0) F(row, 0) += (J(row, inner) = -1) * u(inner, 0);
    }
    return system;
  }

  NonlinearModel model() const {
    return {[*this](const Vector& u, const Point& xi, Vector& F) {
              F.update(1, *distributed(at(whole(u), xi).f, u.getMap()), 1);
            },
            [*this](const Vector& u, const Point& xi) {
              return sparse(at(whole(u), xi).K, u.getMap());
            }};
  }

  static BasisSpec basis(int order) {
    return {"", BasisKind::Complete, {Family::Legendre, Family::Hermite}, {order, order}};
  }

  /// By collocation, with plain Newton steps at each point.
  Dense moments() const {
    return collocated(basis(13), [&](const Point& xi) {
      Dense u(rows, 1);
      for (int step = 0; step < 15; ++step) {
        const auto [J, F] = Reactor().at(u, xi);
        u = u - solved(J, F);
      }
      for (int row = 1; row < rows; row += 2) u(row, 0) /= unit;
      return u;
    });
  }
};

/// The same equation f(u, xi) = 0 in each of three rows. `equation` returns f and df/du.
inline NonlinearModel inEachRow(
    const std::function<std::array<double, 2>(double u, const Point& xi)>& equation) {
  return {[=](const Vector& u, const Point& xi, Vector& F) {
            F.putScalar(equation(whole(u)(0, 0), xi)[0]);
          },
          [=](const Vector& u, const Point& xi) {
            return sparse(equation(whole(u)(0, 0), xi)[1] * identity(3), u.getMap());
          }};
}

/// That for one variable.
inline NonlinearModel pointwise(
    const std::function<std::array<double, 2>(double u, double xi)>& equation) {
  return inEachRow([=](double u, const Point& xi) { return equation(u, xi[0]); });
}

/// One call of solveNonlinear() from zero.
struct NewtonTrial {
  NewtonTrial(const BasisSpec& spec, int rows)
      : basis(createBasis(spec)), u(dealtMap(rows), basis->size()) {}

  const NewtonResult& run(const NonlinearModel& model,
                          const std::map<std::string, std::string>& settings = {},
                          const NewtonOptions& options = {}) {
    return result = solveNonlinear(basis, model, u, configured(settings), options);
  }
  Dense moments() const { return momentsOf(*basis, u); }

  Teuchos::RCP<const Basis> basis;
  MultiVector u;
  NewtonResult result;
};

}  // namespace HiSchur::Testing
