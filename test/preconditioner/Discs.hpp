#pragma once

/// \file
/// Diffusion on the unit square, with the coefficient exp(sigma xi_1) and exp(sigma xi_2) in two
/// discs and 1 outside, by the five-point stencil.

#include <Tpetra_Core.hpp>
#include <cmath>
#include <numeric>

#include "core/Compatibility.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {

struct DiscsSpec {
  int cells = 32;
  int order = 4;
  double sigma = 1;
  /// At 0.3 they overlap, and their product gives terms in both variables.
  double radius = 0.2;
  /// Of a flow along x, by central differences.
  double speed = 0;
  /// On all K_i.
  double factor = 1;
  bool keepsColumns = false;
  /// Whether each rank lists its rows in no order, and the first of several has none.
  bool shuffled = false;
};

class Discs {
 public:
  explicit Discs(const DiscsSpec& spec) : spec_(spec), side_(spec.cells + 1), map_(distribute()) {
    for (const Indices& term : totalOrderTerms(2, 2 * spec.order))
      matrices.push_back(assemble(term));
    A = Teuchos::rcp(
        new GalerkinOperator(createBasis(isotropic(Family::Hermite, 2, spec.order)), matrices));
    MultiVector load(map_, (spec.order + 1) * (spec.order + 2) / 2);
    for (int r = 0; r < localSize(*map_); ++r)
      load.replaceLocalValue(r, 0, isFixed(map_->getGlobalElement(r)) ? 0 : 1);
    b = A->createVector();
    x = A->createVector();
    A->fromCoefficients(load, *b);
  }

  /// `settings` are those of configured(), with a tolerance of 1e-8.
  SolveResult solve(std::map<std::string, std::string> settings = {}) const {
    settings.emplace("Solver/Convergence Tolerance", "1e-8");
    x->putScalar(0);
    return Solver(A, configured(settings)).solve(*b, *x);
  }

  /// What a preconditioner chooses, outside a Solver.
  std::string choice(const std::string& key, const Teuchos::ParameterList& list = {}) const {
    const auto M = createPreconditioner(A, list);
    M->compute();
    return M->getChoices().at(key);
  }

  /// Of x, against a direct solve with the assembled matrix.
  double error() const {
    MultiVector exact(x->getMap(), 1);
    makeDirect(*A->assemble(), {}, "A")->apply(*b, exact);
    const double size = exact.getVector(0)->normInf();
    exact.update(-1, *x, 1);
    return exact.getVector(0)->normInf() / size;
  }

  GalerkinOperator::Matrices matrices;
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<MultiVector> b;
  Teuchos::RCP<MultiVector> x;

 private:
  Teuchos::RCP<const Map> distribute() const {
    const auto comm = Tpetra::getDefaultComm();
    const int idle = spec_.shuffled && comm->getSize() > 1 ? 1 : 0;
    const int rows = side_ * side_;
    const auto first = [&](int rank) {
      return std::max(rank - idle, 0) * rows / (comm->getSize() - idle);
    };
    Teuchos::Array<GlobalOrdinal> mine(first(comm->getRank() + 1) - first(comm->getRank()));
    std::iota(mine.begin(), mine.end(), first(comm->getRank()));
    std::mt19937 random(spec_.cells);
    for (int r = 1; spec_.shuffled && r < mine.size(); ++r)
      std::swap(mine[r], mine[static_cast<int>(random() % (r + 1))]);
    return Teuchos::rcp(new Map(rows, mine(), 0, comm));
  }

  bool isFixed(GlobalOrdinal node) const {
    return node % side_ % spec_.cells == 0 || node / side_ % spec_.cells == 0;
  }

  /// exp(sigma xi) is the sum of exp(sigma^2 / 2) sigma^k / k! He_k(xi).
  double coefficient(const Indices& term, GlobalOrdinal node, GlobalOrdinal neighbour) const {
    const GlobalOrdinal twiceI = node % side_ + neighbour % side_;
    const GlobalOrdinal twiceJ = node / side_ + neighbour / side_;
    double value = spec_.factor;
    for (const int v : {0, 1}) {
      const double centre = v == 0 ? 0.3 : 0.7;
      const bool inside =
          std::hypot(static_cast<double>(twiceI) / (2 * spec_.cells) - centre,
                     static_cast<double>(twiceJ) / (2 * spec_.cells) - centre) < spec_.radius;
      const double sigma = inside ? spec_.sigma : 0;
      value *= std::exp(sigma * sigma / 2) * std::pow(sigma, term[v]) / std::tgamma(term[v] + 1);
    }
    return value;
  }

  Teuchos::RCP<CrsMatrix> assemble(const Indices& term) const {
    auto K = Teuchos::rcp(new CrsMatrix(map_, 5));
    const bool mean = totalDegree(term) == 0;
    const double flow = mean ? spec_.speed / (2 * spec_.cells) : 0;
    for (int r = 0; r < localSize(*map_); ++r) {
      const GlobalOrdinal node = map_->getGlobalElement(r);
      const auto insert = [&](GlobalOrdinal column, double value) {
        if (value != 0) K->insertGlobalValues(node, 1, &value, &column);
      };
      double diagonal = isFixed(node) && mean ? 1 : 0;
      for (const int step : {-1, 1, -side_, side_}) {
        if (isFixed(node)) break;
        const double k = coefficient(term, node, node + step);
        diagonal += k;
        if (spec_.keepsColumns || !isFixed(node + step))
          insert(node + step, (std::abs(step) == 1 ? step * flow : 0) - k);
      }
      insert(node, diagonal);
    }
    K->fillComplete();
    return K;
  }

  DiscsSpec spec_;
  int side_;
  Teuchos::RCP<const Map> map_;
};

}  // namespace HiSchur::Testing
