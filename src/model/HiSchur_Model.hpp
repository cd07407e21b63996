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

/// K u = f. Both are copied, so a callback may return the same objects each time. The pattern of
/// K may change, but not its row map. A null f is zero.
struct LinearSystem {
  Teuchos::RCP<const CrsMatrix> K;
  Teuchos::RCP<const MultiVector> f;
};

struct ModelSource;

struct GalerkinModel {
  /// The operator, and its right-hand side.
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<const MultiVector> b;
  /// The K_i, and the polynomials that they multiply. Both are empty in the pointwise form.
  GalerkinOperator::Matrices matrices;
  MultiIndices terms;
  /// Column k is E[f psi] for the polynomial `loadTerms[k]`. In the pointwise form, solves and
  /// estimates with `A` know this load, and add the polynomials that it lacks.
  Teuchos::RCP<const MultiVector> load;
  MultiIndices loadTerms;
  /// The largest relative error of the expansion in any component, at a few points that it was not
  /// built from.
  double misfit = 0;
  /// The calls of the callback.
  int evaluations = 0;
  /// The result of each solve with `A` repeats them.
  std::vector<std::string> warnings;

  /// What it was made from. This is internal.
  std::shared_ptr<const ModelSource> source = {};

  /// HiSchur::solveAdaptively() for this load. `solver` is one for `A`. If the model has too few
  /// terms for the solver's tolerance, this first assembles a finer one with a copy of the
  /// callback, so whatever that refers to must still exist. A model that was made for the tolerance
  /// needs no more calls.
  AdaptiveResult solveAdaptively(Solver& solver, AdaptiveOptions options = {}) const;
};

/// For a system that is affine in the coefficient k, which has a value at each point of `field`.
/// There is one call for each term, with a k of the mean's sign. If `parameters` has a tolerance in
/// "Adaptivity", a lognormal field gets the terms that solveAdaptively() will need.
///
/// "Random Field/Operator Form" can keep a lognormal field pointwise instead. That takes about a
/// hundred calls however many variables there are, if each entry depends on few points.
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

/// The same for K = fixed.K + sum_q k_q K_q, and f likewise, without any whole assembly. `atPoint`
/// fills in the empty system of a local point of the field. It alone is not collective. `fixed.K`
/// gives the row map, and holds the Dirichlet rows. A lognormal field stays pointwise unless
/// "Operator Form" is Expansion.
GalerkinModel assemblePointwise(
    const Teuchos::RCP<const Basis>& basis, const RandomField& field, const LinearSystem& fixed,
    const std::function<void(LocalOrdinal point, PointSystem&)>& atPoint,
    const Teuchos::ParameterList& parameters = {});

/// For a system on `comm` that depends on xi in any smooth way. Reads the sublist "Projection", and
/// "Adaptivity" as above.
GalerkinModel projectModel(
    const Teuchos::RCP<const Basis>& basis, const Teuchos::RCP<const Comm>& comm,
    const std::function<LinearSystem(const std::vector<double>& xi)>& assemble,
    const Teuchos::ParameterList& parameters = {});

}  // namespace HiSchur
