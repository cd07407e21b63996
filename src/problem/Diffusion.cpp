#include "problem/Diffusion.hpp"

#include <cmath>

#include "HiSchur_Model.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "core/Text.hpp"
#include "field/FieldState.hpp"
#include "field/LognormalTerms.hpp"
#include "field/SeparableModes.hpp"
#include "model/FormChoice.hpp"
#include "model/Progress.hpp"
#include "operator/GalerkinSystem.hpp"
#include "problem/GridModel.hpp"
#include "problem/SizeLimits.hpp"
#include "settings/Choices.hpp"

namespace HiSchur {
namespace {

/// The terms of the separable exponential's expansion: listed ones, or all up to `degree`.
struct CoefficientPlan {
  MultiIndices terms;
  int degree = 1;
  /// It is known only if the terms are listed. The other kind of plan never serves an adaptive
  /// solve.
  ModelError error = {};
};

CoefficientPlan planCoefficient(const FieldState& field, const BasisPlan& basis,
                                const TermRequirements& required, const RoomCheck& requireRoom) {
  CoefficientPlan plan;
  const bool lognormal = field.settings.distribution == Distribution::Lognormal;
  if (!lognormal || (basis.indices().empty() && !required.tolerances.any())) {
    if (lognormal)
      plan.degree =
          lognormalDegree(basis.degree(), logVariance(field.settings.variation), required);
    requireRoom(totalOrderSize(basis.dimension(), plan.degree));
    return plan;
  }
  const std::vector<double> squares = field.meanSquares();
  requireRoom(basis.size());
  const IndexList terms = lognormalTerms(IndexList(*basis.build()), squares, required, requireRoom);
  plan = {terms.dense(), 0, lognormalError(terms, squares)};
  plan.error.remedy = "Raise the tolerance.";
  return plan;
}

/// The matrix is linear in the coefficient, so each K_i is the stiffness matrix of its k_i.
void addClosedForm(GridModel& model, const RandomField& field, const CoefficientPlan& plan,
                   bool isQuiet, Problem& problem) {
  const Basis& basis = *problem.basis;
  const IndexList terms = plan.terms.empty()
                              ? totalOrderList(basis.dimension(), plan.degree)
                              : IndexList(plan.terms, basis.dimension(), "the terms");
  problem.terms = plan.terms;
  problem.modelError = plan.error;
  problem.modelError.varianceLeftOut = FieldState::of(field).varianceLeftOut();
  if (plan.terms.empty()) problem.tensor = buildTripleProduct(basis, plan.degree);
  const std::vector<double> norms = squaredNorms(productBasis(basis).getCoordinateBases(), terms);
  const auto add = [&](int i) {
    problem.matrices.push_back(
        model.stiffness(*FieldState::of(field).coefficient(terms[i], norms[i]), i == 0));
  };
  add(0);
  const CrsMatrix& K0 = *problem.matrices[0];
  Progress progress(*K0.getComm(), isQuiet, "The expansion", terms.size(),
                    terms.size() * bytesOfTerm(K0));
  for (int i = 1; i < terms.size(); ++i) {
    add(i);
    progress.endCall();
  }
}

/// Builds the Galerkin system from the deterministic code, as an application would.
void addModel(const std::shared_ptr<GridModel>& model, const RandomField& field,
              const Teuchos::ParameterList& settings, const Teuchos::ParameterList& parameters,
              Problem& problem) {
  const double beta = settings.get<double>("Nonlinearity");

  if (beta != 0) {
    problem.description += concat(", nonlinearity ", beta);
    problem.nonlinear = {[model, field](const Vector& u, const std::vector<double>& xi, Vector& F) {
                           model->residual(*field.realization(xi), u, F);
                         },
                         [model, field](const Vector& u, const std::vector<double>& xi) {
                           return model->jacobian(*field.realization(xi), u);
                         }};
    return;
  }
  const Vector zero(problem.load->getMap());
  const auto assemble = [&](const Vector& k) { return LinearSystem{model->jacobian(k, zero), {}}; };
  GalerkinModel assembled = assembleModel(problem.basis, field, assemble, parameters);
  problem.assembled = assembled.A;
  problem.matrices = std::move(assembled.matrices);
  problem.terms = std::move(assembled.terms);
}

}  // namespace

RandomField diffusionField(const Teuchos::ParameterList& settings, int variables,
                           const MultiVector& points, const Vector& weights,
                           Teuchos::ParameterList parameters) {
  Teuchos::ParameterList& list = parameters.sublist("Random Field").set("Dimension", variables);
  for (const char* name :
       {"Covariance", "Correlation Length", "Distribution", "Coefficient of Variation"})
    list.setEntry(name, settings.getEntry(name));
  const FieldSettings field = readFieldSettings(parameters, *points.getMap()->getComm());
  if (field.covariance != Covariance::SeparableExponential) return {points, weights, parameters};
  return FieldState::fieldOf(
      field, closedFormModes(points, variables,
                             field.lengthsFor(static_cast<int>(points.getNumVectors()))));
}

Problem assembleDiffusion(const Teuchos::ParameterList& settings, const BasisPlan& basis,
                          const Teuchos::ParameterList& parameters,
                          const Teuchos::RCP<const Comm>& comm) {
  const UniformGrid grid = {settings.get<int>("Spatial Dimension"),
                            settings.get<int>("Elements per Side"),
                            settings.get<std::string>("Dirichlet Boundary") == "Left"};
  const bool linear = settings.get<double>("Nonlinearity") == 0;
  const bool closed =
      linear && settings.get<std::string>("Covariance") == nameOf(Covariance::SeparableExponential);
  const bool everyBlock = settings.get<std::string>("Load") == "Every Block";
  if (everyBlock && !linear)
    fail("A nonlinear problem has a deterministic load. Set \"Problem/Load\" to \"Mean Block\".");
  ProblemSize size;
  size.rows = std::pow(grid.elements + 1.0, grid.dimension);
  size.polynomials = basis.size();
  size.variables = basis.dimension();
  if (!linear) {
    size.vectors = 1 + NewtonSettings::vectors;
    // Building a huge basis takes long, so this cannot wait for Newton's method to choose its rule.
    if (const int most = readProjectionSettings(parameters, *comm).mostPoints;
        basis.size() > most) {
      fail("A rule for ", formatCount(basis.size()), " polynomials has more than the ", most,
           " points of \"Projection/Maximum Points\". Each is a call of the model. Raise that "
           "limit, or start from \"Basis/Order\" = 0 with an \"Adaptivity/Statistics Tolerance\".");
    }
  }
  const bool lognormal = settings.get<std::string>("Distribution") == "Lognormal";
  const auto requireRoom = [&](double matrices, double tensorEntries) {
    size.matrices = matrices;
    size.tensorEntries = tensorEntries;
    size.nonzeros = matrices * std::pow(3.0 * grid.elements - 2, grid.dimension);
    requireFit(size, *comm);
  };
  const RoomCheck roomForExpansion = [&](double matrices) {
    requireRoom(matrices, basis.size() * (lognormal ? basis.size() : 2));
  };
  // The field's modes take about as much as the linear terms.
  requireRoom(basis.dimension() + 1, 2 * basis.size());

  const auto map = Teuchos::rcp(new Map(static_cast<Tpetra::global_size_t>(size.rows), 0, comm));
  Problem problem;
  problem.basis = basis.build();
  problem.load = gridLoad(grid, map, everyBlock ? problem.basis->size() : 1);
  problem.mesh = UniformMesh{grid.dimension, grid.elements};
  problem.description = concat(
      settings.get<std::string>("Distribution"), " diffusion on ",
      join(std::vector<std::string>(grid.dimension, concat(grid.elements)), " x "),
      " elements, coefficient of variation ", settings.get<double>("Coefficient of Variation"));
  const auto model = std::make_shared<GridModel>(grid, map, settings.get<double>("Nonlinearity"));
  const RandomField field =
      diffusionField(settings, basis.dimension(), model->points(), model->weights(), parameters);
  problem.warnings = field.warnings();
  if (!closed) {
    problem.description +=
        concat(", ", settings.get<std::string>("Covariance"), " covariance with ",
               std::lround(100 * field.varianceShare()), "% of its variance");
  }

  Teuchos::ParameterList chosen = parameters;
  chosen.sublist("Random Field").get("Operator Form", nameOf(OperatorForm::Auto));
  const TermRequirements required = readTermRequirements(chosen, *comm);
  const auto plan = [&](const RoomCheck& check) {
    return planCoefficient(FieldState::of(field), basis, required, check);
  };
  if (linear && (lognormal ? staysPointwise(required, roomForExpansion, plan, 0)
                           : required.form == OperatorForm::Pointwise)) {
    // The points' matrices take about as much as so many K_i while they are factored.
    requireRoom(basis.dimension() + 10 * grid.corners(), 2 * basis.size());
    const auto atPoint = [&](LocalOrdinal point, PointSystem& system) {
      model->atPoint(point, system);
    };
    problem.assembled =
        assemblePointwise(problem.basis, field, {model->boundaryRows(), {}}, atPoint, chosen).A;
    problem.description += ", in the pointwise form";
  } else if (closed) {
    addClosedForm(*model, field, plan(roomForExpansion), required.isQuiet, problem);
  } else {
    chosen.sublist("Random Field").set("Operator Form", nameOf(OperatorForm::Expansion));
    addModel(model, field, settings, chosen, problem);
  }
  return problem;
}

}  // namespace HiSchur
