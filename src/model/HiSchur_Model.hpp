#pragma once

/// \file
/// A Galerkin system from an application's deterministic assembly, with any convention for its
/// boundary conditions. All calls are collective, and so is each call of a callback. If one throws
/// on some ranks, after its last communication, all ranks throw an Error.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "HiSchur_Adaptivity.hpp"
#include "HiSchur_RandomField.hpp"

namespace HiSchur {

/// The system K u = f that an assembly returns. Both parts are copied, so a callback may return the
/// same objects each time.
struct LinearSystem {
  /// The fill-complete matrix. Its pattern may change between calls, but not its row map.
  Teuchos::RCP<const CrsMatrix> K;
  /// The load, with one column. A null pointer stands for zero.
  Teuchos::RCP<const MultiVector> f;
};

struct ModelSource;

/// A Galerkin system, with what is known of how well it represents the application's model.
struct GalerkinModel {
  /// The Galerkin matrix.
  Teuchos::RCP<const GalerkinOperator> A;
  /// Its right-hand side, as a stochastic vector.
  Teuchos::RCP<const MultiVector> b;
  /// The K_i. There are none in the pointwise form.
  GalerkinOperator::Matrices matrices;
  /// The polynomial that each K_i multiplies.
  MultiIndices terms;
  /// Column k is E[f psi] for the polynomial `loadTerms[k]`. In the pointwise form, solves and
  /// estimates with `A` know this load, and add the polynomials that it lacks.
  Teuchos::RCP<const MultiVector> load;
  /// The polynomial of each column of `load`.
  MultiIndices loadTerms;
  /// The largest relative error of the expansion in any component, at a few points that it was not
  /// built from.
  double misfit = 0;
  /// How often the callback was called.
  int evaluations = 0;
  /// The warnings of the field and of the model. The result of each solve with `A` repeats them.
  std::vector<std::string> warnings;

  /// What it was made from. This is internal.
  std::shared_ptr<const ModelSource> source = {};

  /// Calls HiSchur::solveAdaptively() for this model's load.
  ///
  /// If the model has too few terms for the solver's tolerance, this first assembles a finer one.
  /// It does so with a copy of the callback, so whatever that refers to must still exist. A model
  /// that was made for the tolerance needs no more calls.
  /// \param solver A solver for `A`, with a tolerance in its sublist "Adaptivity".
  /// \param options As for that function. The model fills in the terms of the load.
  /// \return The solution, whose estimated errors include that of the model.
  /// \throws Error if no tolerance is set, or if the callback fails.
  /// \collective
  AdaptiveResult solveAdaptively(Solver& solver, AdaptiveOptions options = {}) const;
};

/// Builds the Galerkin system of a code that is affine in a random field.
///
/// The code is called once for each term, with a coefficient of the mean's sign. "Random
/// Field/Operator Form" can keep a lognormal field pointwise instead. That takes about a hundred
/// calls however many variables there are, if each entry depends on few points.
/// \param basis The polynomials of the solution, as from RandomField::createBasis().
/// \param field The coefficient.
/// \param assemble It gets a value of k at each point of the field, and returns the system.
/// \param parameters If they have a tolerance in "Adaptivity", a lognormal field gets the terms
///   that GalerkinModel::solveAdaptively() will need.
/// \throws Error if the callback throws, returns NaN or is not affine, or if the terms do not fit
///   in memory.
/// \collective
GalerkinModel assembleModel(const Teuchos::RCP<const Basis>& basis, const RandomField& field,
                            const std::function<LinearSystem(const Vector& k)>& assemble,
                            const Teuchos::ParameterList& parameters = {});

/// What one point of a field adds to the system, for each unit of its coefficient.
struct PointSystem {
  /// Global indices, which any rank may own. A row or a column with a negative one is left out.
  std::vector<GlobalOrdinal> rows;
  /// If there are none, they are the rows.
  std::vector<GlobalOrdinal> columns;
  /// The matrix, row by row.
  std::vector<double> K;
  /// The load of each row, or none.
  std::vector<double> f;
};

/// Builds the Galerkin system of K = fixed.K + sum_q k_q K_q, and of f likewise, without any whole
/// assembly. A lognormal field stays pointwise unless "Operator Form" is Expansion.
/// \param basis, field, parameters As for assembleModel().
/// \param fixed The part that does not depend on k. Its matrix gives the row map, and holds the
///   Dirichlet rows.
/// \param atPoint It fills in the empty system of a local point of the field. Unlike the other
///   callbacks it is not collective, and must not communicate.
/// \throws Error if the callback throws, or returns NaN, wrong sizes or a row that no rank has.
/// \collective
GalerkinModel assemblePointwise(
    const Teuchos::RCP<const Basis>& basis, const RandomField& field, const LinearSystem& fixed,
    const std::function<void(LocalOrdinal point, PointSystem&)>& atPoint,
    const Teuchos::ParameterList& parameters = {});

/// Builds the Galerkin system of a code that depends on xi in any smooth way, by quadrature.
/// \param basis The polynomials of the solution.
/// \param comm The ranks of the system.
/// \param assemble It gets one value for each variable, and returns the system.
/// \param parameters The sublist "Projection" sets the rule. "Adaptivity" is read as by
///   assembleModel().
/// \throws Error if the callback throws or returns NaN, or if the rule has too many points.
/// \collective
GalerkinModel projectModel(
    const Teuchos::RCP<const Basis>& basis, const Teuchos::RCP<const Comm>& comm,
    const std::function<LinearSystem(const std::vector<double>& xi)>& assemble,
    const Teuchos::ParameterList& parameters = {});

}  // namespace HiSchur
