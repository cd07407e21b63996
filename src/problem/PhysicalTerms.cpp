#include "problem/PhysicalTerms.hpp"

#include <algorithm>
#include <numeric>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "io/TextFile.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {
namespace {

/// The relative error of the statistics of 1 / x, if the positive variable x has only the terms
/// `coefficients`.
double truncationError(const VariableState& x, const std::vector<double>& coefficients,
                       const GaussRule& rule) {
  const SharedFamily family = withOrder(x.family, static_cast<int>(coefficients.size()) - 1);
  Teuchos::Array<double> psi(family->size());
  double errors = 0;
  double weights = 0;
  for (std::size_t q = 0; q < rule.points.size(); ++q) {
    family->evaluateBases(rule.points[q], psi);
    const double value = x.valueAt(rule.points[q]);
    const double weight = rule.weights[q] * std::pow(x.mean / value, 2);
    errors += weight * std::abs(std::inner_product(coefficients.begin(), coefficients.end(),
                                                   psi.begin(), 0.0) /
                                    value -
                                1);
    weights += weight;
  }
  return errors / weights / std::min(1.0, x.deviation / x.mean);
}

/// The terms that a basis of that order reaches, or those that an adaptive solve needs. What the
/// others would add goes into `error`.
std::vector<double> termsOfVariable(const VariableState& x, int order,
                                    const TermRequirements& required, double& error) {
  constexpr int highest = 40;
  if (x.transform == VariableState::Transform::Power) return x.expansion(x.power);
  if (!required.tolerances.any()) return x.expansion(2 * order + 1);
  const double goal = required.tolerances.strictest() / 10;
  const std::vector<double> all = x.expansion(highest);
  const GaussRule rule = gaussRules(x.family, highest + 20).back();
  for (auto end = all.begin() + std::min(2 * order + 2, highest);; ++end) {
    const double own = truncationError(x, {all.begin(), end}, rule);
    if (own > goal && end != all.end()) continue;
    error = std::max(error, std::min(own, 1.0));
    return {all.begin(), end};
  }
}

/// A warning if the ones of a Dirichlet row stand in several matrices. Codes often export them so,
/// and their sum then divides the boundary value.
std::string dividedBoundaryValues(const Problem& problem) {
  const RowStructure mean(problem.matrices[0]);
  const MultiVector& f = *problem.physicalLoad;
  Vector diagonal(f.getMap());
  for (std::size_t i = 1; i < problem.physicalMatrices.size() && !mean.onlyConstraints; ++i) {
    problem.physicalMatrices[i]->getLocalDiagCopy(diagonal);
    const auto isDivided = [&](const Constraint& c) {
      return c.exact && readColumn(diagonal, 0)[c.row] != 0 && readColumn(f, 0)[c.row] != 0 &&
             (f.getNumVectors() == 1 || readColumn(f, i)[c.row] == 0);
    };
    if (onAllRanks(mean.comm(),
                   std::none_of(mean.constraints.begin(), mean.constraints.end(), isDivided)))
      continue;
    return concat("The matrix of ", excerpt(problem.variables->inputs.inputs()[i - 1].name),
                  " has a diagonal entry in a Dirichlet row, which makes the boundary value "
                  "random. Keep that entry in K_0 alone.");
  }
  return "";
}

}  // namespace

void expandPhysicalTerms(Problem& problem, const TermRequirements& required) {
  const Variables& variables = *problem.variables;
  const MultiVector& f = *problem.physicalLoad;
  const IndexList basis(*problem.basis);
  const auto requireRoom = roomForTerms(*problem.matrices[0], "or raise the tolerance.");
  addOnce(problem.warnings, {dividedBoundaryValues(problem)});
  problem.loadTerms = problem.terms = {std::vector<int>(variables.count(), 0)};
  // For each further column of the load: the physical one, and its factor.
  std::vector<std::pair<int, double>> loads;
  for (int i = 0; i < variables.count(); ++i) {
    const VariableState& x = variables[i];
    if (x.distinct <= basis.orders()[i]) {
      fail("The sample of ", excerpt(variables.inputs.inputs()[i].name),
           " has too few distinct values for the order ", basis.orders()[i],
           ". Give more than these ", x.distinct, ", or lower \"Basis/Order\" to ", x.distinct - 1,
           ".");
    }
    const std::vector<double> terms =
        termsOfVariable(x, basis.orders()[i], required, problem.modelError.statistics);
    const bool inMatrix = i + 1 < static_cast<int>(problem.physicalMatrices.size()) &&
                          problem.physicalMatrices[i + 1]->getGlobalNumEntries() > 0;
    std::vector<int> term = problem.terms[0];
    for (term[i] = 1; term[i] < static_cast<int>(terms.size()); ++term[i]) {
      if (f.getNumVectors() > 1 && f.getVector(i + 1)->normInf() > 0) {
        loads.emplace_back(i + 1, terms[term[i]]);
        problem.loadTerms.push_back(term);
      }
      if (!inMatrix) continue;
      requireRoom(static_cast<double>(problem.matrices.size()));
      const auto K = Teuchos::rcp(new CrsMatrix(*problem.physicalMatrices[i + 1], Teuchos::Copy));
      const auto values = K->getLocalMatrixHost().values;
      for (std::size_t p = 0; p < values.extent(0); ++p) values(p) *= terms[term[i]];
      problem.matrices.emplace_back(K);
      problem.terms.push_back(term);
    }
  }
  problem.modelError.energy = problem.modelError.statistics;
  problem.modelError.remedy =
      "A variable spans too many orders of magnitude for that. Raise the tolerance.";

  const auto load = Teuchos::rcp(new MultiVector(f.getMap(), loads.size() + 1));
  for (std::size_t i = 0; i < f.getNumVectors(); ++i)
    load->getVectorNonConst(0)->update(i == 0 ? 1 : variables[static_cast<int>(i) - 1].mean,
                                       *f.getVector(i), 1);
  for (std::size_t k = 0; k < loads.size(); ++k)
    load->getVectorNonConst(k + 1)->update(loads[k].second, *f.getVector(loads[k].first), 0);
  problem.load = load;
}

}  // namespace HiSchur
