#pragma once

/// \file
/// The polynomials of one variable. Norms, values, triple products and Gauss rules all come from
/// the recurrence of the family that withOrder() returns.

#include <array>
#include <memory>
#include <optional>

#include "HiSchur_IndexSetBasis.hpp"
#include "chaos/Density.hpp"
#include "chaos/GaussRule.hpp"

namespace HiSchur {

using Families = IndexSetBasis::Families;
using SharedFamily = Families::value_type;
using OneFamily = Stokhos::OneDOrthogPolyBasis<int, double>;

/// The same polynomials up to another order. We replace two of Stokhos' recurrences. That of Jacobi
/// polynomials divides by zero if the exponents sum to 0 or -1. That of a weight function comes
/// from a rule that changes with the order, and whose time grows with its cube.
SharedFamily withOrder(const SharedFamily& family, int order);
Families withOrders(Families families, const std::vector<int>& orders);

/// `basis` itself or, if withOrder() replaces the recurrence of any of its families, the same
/// polynomials from ours. It must outlive the result.
Teuchos::RCP<const Basis> withOwnRecurrences(const Basis& basis);

/// gamma_{m+1} psi_{m+1} = (delta_m x - alpha_m) psi_m - beta_m psi_{m-1}, up to a family's order.
struct Recurrence {
  Teuchos::Array<double> alpha;
  Teuchos::Array<double> beta;
  Teuchos::Array<double> delta;
  Teuchos::Array<double> gamma;
};

/// Empty for a family of the application's that is no Stokhos::RecurrenceBasis.
std::optional<Recurrence> recurrenceOf(const OneFamily& family);

/// The rules of 1 to `points` points.
std::vector<GaussRule> gaussRules(const SharedFamily& family, int points);

/// The exponents of 1 - x and of 1 + x, if it is a Jacobi family.
std::optional<std::array<double, 2>> jacobiExponents(const OneFamily& family);

/// The orthonormal polynomials of a distribution.
SharedFamily familyOf(std::shared_ptr<const Density> density, const std::string& name);

/// Null unless a weight function defines the family.
std::shared_ptr<const Density> densityOf(const OneFamily& family);

}  // namespace HiSchur
