#include "problem/Diffusion.hpp"

#include <cmath>

#include "HiSchur_Model.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "core/Text.hpp"
#include "model/FieldState.hpp"
#include "problem/GridModel.hpp"
#include "problem/RandomCoefficient.hpp"
#include "problem/SizeLimits.hpp"
#include "settings/Choices.hpp"

namespace HiSchur {
namespace {

/// Adds the elements to the values of all K_i at once.
void addGridElements(const UniformGrid& grid, const GridGraph& graph,
                     RandomCoefficient& coefficient, const std::vector<double*>& values) {
  const GridRows rows(grid, graph);
  for (const auto& [row, entry] : rows.fixedRows()) values[0][entry] = 1;
  const int corners = grid.corners();
  const std::size_t terms = values.size();
  const std::vector<double> integrands = elementIntegrands(grid);
  std::vector<double> k(corners * terms);
  std::vector<std::pair<std::size_t, const double*>> targets;
  rows.forElements([&](const GridPoint& p) {
    targets.clear();
    for (int pair = 0; pair < corners * corners; ++pair) {
      const std::ptrdiff_t entry = rows.entry(p, pair / corners, pair % corners);
      if (entry >= 0)
        targets.emplace_back(entry, &integrands[static_cast<std::size_t>(pair) * corners]);
    }
    for (int q = 0; q < corners; ++q) {
      coefficient.evaluate(UniformGrid::corner({2 * p[0], 2 * p[1], 2 * p[2]}, q), &k[q * terms]);
    }
    for (std::size_t i = 0; i < terms; ++i) {
      for (const auto& [entry, integrand] : targets) {
        double sum = 0;
        for (int q = 0; q < corners; ++q) sum += k[q * terms + i] * integrand[q];
        values[i][entry] += sum;
      }
    }
  });
}

GalerkinOperator::Matrices gridStiffness(const UniformGrid& grid,
                                         const Teuchos::RCP<const Map>& map,
                                         RandomCoefficient& coefficient) {
  const auto graph = gridGraph(grid, map);
  std::vector<Teuchos::RCP<CrsMatrix>> matrices;
  {
    std::vector<CrsMatrix::local_matrix_host_type> views;
    std::vector<double*> values;
    for (std::size_t i = 0; i < coefficient.terms(); ++i) {
      matrices.push_back(Teuchos::rcp(new CrsMatrix(graph)));
      values.push_back(views.emplace_back(matrices.back()->getLocalMatrixHost()).values.data());
    }
    addGridElements(grid, *graph, coefficient, values);
  }
  for (const auto& matrix : matrices) matrix->fillComplete();
  return {matrices.begin(), matrices.end()};
}

/// Of the separable exponential, from its closed form.
void addClosedForm(const UniformGrid& grid, const Teuchos::ParameterList& settings,
                   const BasisPlan& basis, const CoefficientPlan& plan, Problem& problem) {
  std::vector<double> points;
  for (int e = 0; e < grid.elements; ++e) {
    for (const int side : {0, 1}) points.push_back((e + gaussPoint(side)) / grid.elements);
  }
  const bool listed = !plan.terms.empty();
  RandomCoefficient coefficient(
      settings, basis, points,
      listed ? plan.terms : coefficientTerms(basis.dimension(), plan.degree));
  problem.terms = plan.terms;
  if (!listed) problem.tensor = buildTripleProduct(*problem.basis, plan.degree);
  problem.matrices = gridStiffness(grid, problem.load->getMap(), coefficient);
}

RandomField fieldOn(const GridModel& model, const Teuchos::ParameterList& settings, int variables,
                    Teuchos::ParameterList parameters) {
  Teuchos::ParameterList& list = parameters.sublist("Random Field").set("Dimension", variables);
  for (const char* name :
       {"Covariance", "Correlation Length", "Distribution", "Coefficient of Variation"})
    list.setEntry(name, settings.getEntry(name));
  const FieldSettings field = readFieldSettings(parameters, *model.points().getMap()->getComm());
  if (field.covariance != Covariance::SeparableExponential)
    return {model.points(), model.weights(), parameters};
  return FieldState::fieldOf(field, closedFormModes(model.points(), variables, field.length));
}

/// As an application would do it, from the deterministic code.
void addModel(const UniformGrid& grid, const Teuchos::ParameterList& settings,
              const Teuchos::ParameterList& parameters, Problem& problem) {
  const double beta = settings.get<double>("Nonlinearity");
  const auto model = std::make_shared<GridModel>(grid, problem.load->getMap(), beta);
  const RandomField field = fieldOn(*model, settings, problem.basis->dimension(), parameters);
  problem.warnings = field.warnings();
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
      basis.size() * (RandomCoefficient::degree(settings, basis) > 1 ? basis.size() : 2);
  const auto requireRoom = [&](double matrices) {
    size.matrices = matrices;
    size.nonzeros = matrices * std::pow(3.0 * grid.elements - 2, grid.dimension);
    requireFit(size, *comm);
  };
  const CoefficientPlan plan =
      closed ? planCoefficient(settings, basis, readTermDemand(parameters, *comm), requireRoom)
             : CoefficientPlan();
  requireRoom(plan.terms.empty() ? countTotalOrder(basis.dimension(), plan.degree)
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
  if (closed) {
    addClosedForm(grid, settings, basis, plan, problem);
  } else {
    addModel(grid, settings, parameters, problem);
  }
  return problem;
}

}  // namespace HiSchur
