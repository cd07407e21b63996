#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <numeric>

#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "chaos/Levels.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "field/FieldState.hpp"
#include "field/LognormalTerms.hpp"

namespace HiSchur {
namespace {

std::shared_ptr<const FieldState> expandField(const MultiVector& points, const Vector& weights,
                                              const Teuchos::ParameterList& parameters,
                                              const RandomField::Correlation& correlation) {
  if (points.getMap().is_null()) fail("The points have no map. Create them on one.");
  const HoldTraps traps;
  const PointCloud cloud(points, weights);
  const FieldSettings settings = readFieldSettings(parameters, cloud.comm());
  requireSame(cloud.comm(), correlation ? 1 : 0, "numbers of correlation functions");
  return std::make_shared<FieldState>(
      settings, computeModes(cloud, {settings, correlation, cloud.dimension()}, settings));
}

/// The modes, scaled so that the sum of lambda_d v_d^2 is one at each point that they reach.
Teuchos::RCP<const MultiVector> withUnitVariance(const FieldModes& modes) {
  const auto scaled = Teuchos::rcp(new MultiVector(*modes.vectors, Teuchos::Copy));
  std::vector<double> sums(scaled->getLocalLength(), 0.0);
  for (std::size_t d = 0; d < modes.eigenvalues.size(); ++d) {
    const double* v = readColumn(*scaled, d);
    for (std::size_t p = 0; p < sums.size(); ++p) sums[p] += modes.eigenvalues[d] * v[p] * v[p];
  }
  const bool reached =
      std::all_of(sums.begin(), sums.end(), [](double sum) { return sum > 1e-12; });
  if (!onAllRanks(*scaled->getMap()->getComm(), reached)) {
    fail(
        "\"Random Field/Preserve Variance\" cannot scale the modes at a point where all of them "
        "are zero. Keep more modes.");
  }
  for (std::size_t d = 0; d < modes.eigenvalues.size(); ++d) {
    double* v = writeColumn(*scaled, d);
    for (std::size_t p = 0; p < sums.size(); ++p) v[p] /= std::sqrt(sums[p]);
  }
  return scaled;
}

}  // namespace

FieldState::FieldState(FieldSettings given, FieldModes found)
    : settings(std::move(given)),
      modes(std::move(found)),
      shapes(settings.preservesVariance ? withUnitVariance(modes) : modes.vectors) {
  const bool lognormal = settings.distribution == Distribution::Lognormal;
  const double deviation =
      lognormal ? std::sqrt(logVariance(settings.variation)) : settings.variation;
  std::vector<double> sums(modes.vectors->getLocalLength(), 0.0);
  for (const double eigenvalue : modes.eigenvalues) {
    const double* v = readColumn(*shapes, amplitudes.size());
    const double a = amplitudes.emplace_back(deviation * std::sqrt(eigenvalue));
    for (std::size_t p = 0; p < sums.size(); ++p)
      sums[p] += lognormal ? a * v[p] * a * v[p] : std::abs(a * v[p]);
  }
  if (lognormal) {
    for (const double sum : sums)
      expectation.push_back(settings.mean * std::exp((sum - deviation * deviation) / 2));
    const double least =
        minOverRanks(*shapes->getMap()->getComm(),
                     sums.empty() ? INFINITY : *std::min_element(sums.begin(), sums.end()));
    if (const double share = std::exp((least - deviation * deviation) / 2); share < 0.95) {
      warnings.push_back(concat(
          "The lognormal field lacks the modes that were left out, so its mean is as low as ",
          std::setprecision(2), share,
          " times that asked for. Keep more modes, or set \"Random Field/Preserve Variance\"."));
    }
  } else if (settings.distribution == Distribution::Uniform) {
    const double reach =
        maxOverRanks(*modes.vectors->getMap()->getComm(),
                     sums.empty() ? 0 : *std::max_element(sums.begin(), sums.end()));
    if (reach >= 1) {
      warnings.push_back(concat(
          "The uniform field can change its sign: it fluctuates by up to ", std::setprecision(3),
          reach, " times its mean. Lower the coefficient of variation, or make it lognormal."));
    }
  }
  if (const auto idle = std::count(modes.eigenvalues.begin(), modes.eigenvalues.end(), 0.0)) {
    warnings.push_back(
        concat("The last ", idle, " of the field's ", modes.eigenvalues.size(),
               " modes are lost in rounding, and are zero. Ask for fewer variables."));
  }
  if (modes.accuracy > poorAccuracy) {
    warnings.push_back(
        concat("The field's modes are accurate only to ", std::setprecision(2), modes.accuracy,
               ". Lengthen the correlation, or raise \"Random Field/Maximum Rank\"."));
  }
}

double FieldState::varianceLeftOut() const {
  return std::max(
      0.0,
      1 - std::accumulate(modes.eigenvalues.begin(), modes.eigenvalues.end(), 0.0) / modes.volume);
}

std::vector<double> FieldState::meanSquares() const {
  std::vector<double> squares = amplitudes;
  const double volume = modes.volume * (settings.preservesVariance ? 1 - varianceLeftOut() : 1);
  for (double& square : squares) square *= square / volume;
  return squares;
}

std::vector<double> FieldState::shifts() const {
  const std::size_t variables = amplitudes.size();
  std::vector<const double*> columns;
  for (std::size_t d = 0; d < variables; ++d) columns.push_back(readColumn(*shapes, d));
  std::vector<double> g(shapes->getLocalLength() * variables);
  for (std::size_t p = 0; p < shapes->getLocalLength(); ++p) {
    for (std::size_t d = 0; d < variables; ++d)
      g[p * variables + d] = amplitudes[d] * columns[d][p];
  }
  return g;
}

void FieldState::requireFamilies(const Families& families) const {
  const bool uniform = settings.distribution == Distribution::Uniform;
  const bool fits = std::all_of(families.begin(), families.end(), [&](const auto& family) {
    return uniform
               ? dynamic_cast<const Stokhos::LegendreBasis<int, double>*>(family.get()) != nullptr
               : dynamic_cast<const Stokhos::HermiteBasis<int, double>*>(family.get()) != nullptr;
  });
  if (fits && families.length() == static_cast<int>(amplitudes.size())) return;
  fail("The basis does not fit the random field, which needs ", amplitudes.size(),
       " variables with ", uniform ? "Legendre" : "Hermite",
       " polynomials. Take it from the field's createBasis().");
}

Teuchos::RCP<Vector> FieldState::coefficient(const Powers& term, double norm) const {
  auto k = Teuchos::rcp(new Vector(modes.vectors->getMap()));
  const std::size_t n = k->getLocalLength();
  double* values = writeColumn(*k, 0);
  if (settings.distribution == Distribution::Lognormal) {
    std::copy(expectation.begin(), expectation.end(), values);
  } else if (degreeOf(term) <= 1) {
    std::fill_n(values, n, settings.mean);
  }
  // For He_a it is k_0 g^a / a!. He_a has the squared norm a!, and the Legendre xi has 1 / 3.
  double factor = 1 / std::sqrt(norm);
  for (const Power& power : term) {
    const double* v = readColumn(*shapes, power.variable);
    for (int a = 1; a <= power.degree; ++a) {
      factor /= std::sqrt(settings.distribution == Distribution::Uniform ? 3 : a);
      for (std::size_t p = 0; p < n; ++p) values[p] *= amplitudes[power.variable] * v[p];
    }
  }
  for (std::size_t p = 0; p < n; ++p) values[p] *= factor;
  return k;
}

RandomField::RandomField(const MultiVector& points, const Vector& weights,
                         const Teuchos::ParameterList& parameters, const Correlation& correlation)
    : state_(expandField(points, weights, parameters, correlation)) {}

int RandomField::dimension() const { return static_cast<int>(eigenvalues().size()); }
const std::vector<double>& RandomField::eigenvalues() const { return state_->modes.eigenvalues; }
Teuchos::RCP<const MultiVector> RandomField::modes() const { return state_->modes.vectors; }
double RandomField::accuracy() const { return state_->modes.accuracy; }
const std::vector<std::string>& RandomField::warnings() const { return state_->warnings; }

double RandomField::varianceShare() const {
  return std::accumulate(eigenvalues().begin(), eigenvalues().end(), 0.0) / state_->modes.volume;
}

Teuchos::RCP<const Basis> RandomField::createBasis(int order) const {
  constexpr double mostDegrees = 1e8;
  if (order > 0 && totalOrderSize(dimension(), order) * dimension() > mostDegrees) {
    fail("Order ", order, " in ", dimension(), " variables makes ",
         totalOrderSize(dimension(), order),
         " polynomials. Start from order 0, and let solveAdaptively() find those that matter.");
  }
  Families::value_type family = Teuchos::rcp(new Stokhos::HermiteBasis<int, double>(1, true));
  if (state_->settings.distribution == Distribution::Uniform)
    family = Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(1, true));
  const auto basis = Teuchos::rcp(
      new FieldBasis(Families(dimension(), family), coefficientTerms(dimension(), order)));
  basis->warnings = warnings();
  basis->varianceLeftOut = state_->varianceLeftOut();
  return basis;
}

Teuchos::RCP<Vector> RandomField::coefficient(const Basis& basis,
                                              const std::vector<int>& term) const {
  const Families families = productBasis(basis).getCoordinateBases();
  state_->requireFamilies(families);
  const IndexList one({term}, dimension(), "the coefficient");
  return state_->coefficient(one[0], squaredNorms(families, one)[0]);
}

Teuchos::RCP<Vector> RandomField::realization(const std::vector<double>& xi) const {
  if (xi.size() != eigenvalues().size())
    fail("xi has ", xi.size(), " values. Give one for each of the field's ", dimension(),
         " variables.");
  const FieldSettings& settings = state_->settings;
  auto k = Teuchos::rcp(new Vector(modes()->getMap()));
  const std::size_t n = k->getLocalLength();
  double* values = writeColumn(*k, 0);
  for (int d = 0; d < dimension(); ++d) {
    const double* v = readColumn(*state_->shapes, d);
    const double factor = state_->amplitudes[d] * xi[d];
    if (factor == 0) continue;  // On a sparse grid most are.
    for (std::size_t p = 0; p < n; ++p) values[p] += factor * v[p];
  }
  const bool lognormal = settings.distribution == Distribution::Lognormal;
  const double shift = logVariance(settings.variation) / 2;
  for (std::size_t p = 0; p < n; ++p)
    values[p] = settings.mean * (lognormal ? std::exp(values[p] - shift) : 1 + values[p]);
  return k;
}

}  // namespace HiSchur
