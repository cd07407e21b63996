#include "problem/Diffusion.hpp"

#include <cmath>

#include "HiSchur_Model.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "core/Text.hpp"
#include "field/FieldState.hpp"
#include "field/LognormalTerms.hpp"
#include "field/SeparableModes.hpp"
#include "problem/GridModel.hpp"
#include "problem/SizeLimits.hpp"
#include "settings/Choices.hpp"

namespace HiSchur {
namespace {

/// The terms of the separable exponential's expansion: listed ones, or all up to `degree`.
struct CoefficientPlan {
  MultiIndices terms;
  int degree = 1;
  /// It is known only for listed terms. Others serve no adaptive solve.
  ModelError error = {};
};

/// `requireRoom` is that of lognormalTerms().
CoefficientPlan planCoefficient(const Teuchos::ParameterList& settings, const BasisPlan& basis,
                                const TermRequirements& required,
                                const std::function<void(double terms)>& requireRoom) {
  if (settings.get<std::string>("Distribution") != "Lognormal") return {};
  const double variance = logVariance(settings.get<double>("Coefficient of Variation"));
  if (basis.indices().empty() && !required.tolerances.any())
    return {{}, lognormalDegree(basis.degree(), variance, required)};
  std::vector<double> squares;
  for (const FieldMode& mode :
       leadingModes(basis.dimension(), settings.get<int>("Spatial Dimension"),
                    settings.get<double>("Correlation Length")))
    squares.push_back(variance * mode.eigenvalue);
  requireRoom(basis.size());
  const IndexList terms = lognormalTerms(IndexList(*basis.build()), squares, required, requireRoom);
  CoefficientPlan plan = {terms.dense(), 0, lognormalError(terms, squares)};
  plan.error.remedy = "Raise the tolerance.";
  return plan;
}

/// The matrix is linear in the coefficient, so each K_i is the stiffness matrix of its k_i.
void addClosedForm(GridModel& model, const RandomField& field, const CoefficientPlan& plan,
                   Problem& problem) {
  const Basis& basis = *problem.basis;
  const IndexList terms = plan.terms.empty()
                              ? totalOrderList(basis.dimension(), plan.degree)
                              : IndexList(plan.terms, basis.dimension(), "the terms");
  problem.terms = plan.terms;
  problem.modelError = plan.error;
  problem.modelError.varianceLeftOut = std::max(0.0, 1 - field.varianceShare());
  if (plan.terms.empty()) problem.tensor = buildTripleProduct(basis, plan.degree);
  const std::vector<double> norms = squaredNorms(productBasis(basis).getCoordinateBases(), terms);
  for (int i = 0; i < terms.size(); ++i)
    problem.matrices.push_back(
        model.stiffness(*FieldState::of(field).coefficient(terms[i], norms[i]), i == 0));
}

/// As an application would do it, from the deterministic code.
void addModel(const std::shared_ptr<GridModel>& model, const RandomField& field,
              const Teuchos::ParameterList& settings, const Teuchos::ParameterList& parameters,
              Problem& problem) {
  const double beta = settings.get<double>("Nonlinearity");
  problem.description += concat(", ", settings.get<std::string>("Covariance"), " covariance with ",
                                std::lround(100 * field.varianceShare()), "% of its variance");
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
  return FieldState::fieldOf(field, closedFormModes(points, variables, field.length));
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
  size.tensorEntries =
      basis.size() * (settings.get<std::string>("Distribution") == "Lognormal" ? basis.size() : 2);
  const auto requireRoom = [&](double matrices) {
    size.matrices = matrices;
    size.nonzeros = matrices * std::pow(3.0 * grid.elements - 2, grid.dimension);
    requireFit(size, *comm);
  };
  const CoefficientPlan plan =
      closed
          ? planCoefficient(settings, basis, readTermRequirements(parameters, *comm), requireRoom)
          : CoefficientPlan();
  requireRoom(plan.terms.empty() ? totalOrderSize(basis.dimension(), plan.degree)
                                 : static_cast<double>(plan.terms.size()));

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
      diffusionField(settings, basis.dimension(), model->points(), model->weights(),
                     closed ? Teuchos::ParameterList() : parameters);
  problem.warnings = field.warnings();
  if (closed) {
    addClosedForm(*model, field, plan, problem);
  } else {
    addModel(model, field, settings, parameters, problem);
  }
  return problem;
}

}  // namespace HiSchur
