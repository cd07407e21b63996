/// \file
/// The lognormal fields in which the system is affine stay pointwise. All other inputs make up eta.
/// Two systems are interpolated in eta: that for the means of the pointwise fields, and what random
/// values of those fields add to it. The second tells at which few eta their points must be probed.

#include "study/StudyModel.hpp"

#include <algorithm>

#include "core/Text.hpp"
#include "field/LognormalTerms.hpp"
#include "model/Callbacks.hpp"
#include "model/FieldPoints.hpp"
#include "model/LayeredModel.hpp"
#include "model/RowPoints.hpp"
#include "model/Skeleton.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {
namespace {

/// How the system is represented in an input.
enum class Treatment { Smooth, Affine, Pointwise };

class StudyModeller {
 public:
  StudyModeller(const StudyState& study, const std::function<LinearSystem(const Inputs&)>& assemble,
                Narrator& narrator)
      : space_(study.inputs),
        comm_(*study.comm),
        assemble_(assemble),
        narrator_(narrator),
        assembler_(comm_),
        required_(readTermRequirements(study.parameters, comm_)),
        projection_(readProjectionSettings(study.parameters, comm_)),
        goal_(required_.tolerances.strictest() / 5) {}

  GalerkinModel build();

 private:
  using Point = std::vector<double>;
  using FieldValues = std::map<int, Teuchos::RCP<const Vector>>;

  LinearSystem systemAt(const Point& xi, const FieldValues& fields = {});
  FieldPoints::Assemble withPointwise(const Point& xi);
  int count() const { return static_cast<int>(space_.inputs().size()); }
  const FieldState* fieldOf(int input) const;
  Point freshPoint(int number) const;
  Point withoutPointwise(Point xi) const;
  std::vector<Interpolation::Axis> axes() const;
  void survey();
  void classify(int input);
  void expandField(int input, const std::string& cause);
  std::string remedyFor(const Interpolation& interpolation) const;
  GalerkinModel model();

  const InputSpace& space_;
  const Comm& comm_;
  const std::function<LinearSystem(const Inputs&)>& assemble_;
  Narrator& narrator_;
  Assembler assembler_;
  TermRequirements required_;
  ProjectionSettings projection_;
  /// The error that the interpolation may have.
  double goal_;
  SystemArrays arrays_;
  SampledSystem sample_;
  std::vector<Treatment> treatments_;
  std::vector<int> pointwise_;
  RoomCheck requireRoom_;
  std::vector<std::string> warnings_;
};

LinearSystem StudyModeller::systemAt(const Point& xi, const FieldValues& fields) {
  if (narrator_.isDue()) narrator_.say(concat(assembler_.calls(), " assemblies are done."));
  const Inputs inputs = space_.at(xi, fields);
  return assembler_([&] { return space_.shown(inputs); }, [&] { return assemble_(inputs); });
}

FieldPoints::Assemble StudyModeller::withPointwise(const Point& xi) {
  return [this, xi](const FieldPoints::Values& values) {
    FieldValues fields;
    for (std::size_t f = 0; f < values.size(); ++f) fields[pointwise_[f]] = values[f];
    return systemAt(xi, fields);
  };
}

const FieldState* StudyModeller::fieldOf(int input) const {
  const std::optional<RandomField>& field = space_.inputs()[input].field;
  return field ? &FieldState::of(*field) : nullptr;
}

/// A code expects a field to keep its sign, so modes that would change that are scaled down.
StudyModeller::Point StudyModeller::freshPoint(int number) const {
  Point xi = space_.draw(1, number);
  for (int i = 0; i < count(); ++i) {
    const FieldState* field = fieldOf(i);
    if (field == nullptr || field->settings.distribution == Distribution::Lognormal ||
        field->settings.mean == 0)
      continue;
    const InputSpace::Input& input = space_.inputs()[i];
    const auto modes = xi.begin() + input.first;
    const auto k = input.field.value().realization({modes, modes + input.count});
    k->update(-1, *field->coefficient({}, 1), 1);
    const double factor = 0.8 / std::max(k->normInf() / std::abs(field->settings.mean), 0.8);
    std::for_each(modes, modes + input.count, [&](double& mode) { mode *= factor; });
  }
  return xi;
}

StudyModeller::Point StudyModeller::withoutPointwise(Point xi) const {
  for (const int i : pointwise_)
    std::fill_n(xi.begin() + space_.inputs()[i].first, space_.inputs()[i].count, 0.0);
  return xi;
}

std::vector<Interpolation::Axis> StudyModeller::axes() const {
  std::vector<Interpolation::Axis> all;
  for (int i = 0; i < count(); ++i) {
    const InputSpace::Input& input = space_.inputs()[i];
    for (int d = input.first; d < input.first + input.count; ++d) {
      Interpolation::Axis& axis = all.emplace_back(Interpolation::Axis{i, {}});
      if (treatments_[i] == Treatment::Smooth)
        axis.nodes.emplace(space_.families()[d], space_.tilt(d));
      if (treatments_[i] != Treatment::Affine) continue;
      const FieldState& field = *fieldOf(i);
      const double reach =
          field.amplitudes[d - input.first] * field.shapes->getVector(d - input.first)->normInf();
      axis.nodes = NestedNodes::affine(space_.families()[d], 0.5 / std::max(reach, 0.5));
    }
  }
  return all;
}

void StudyModeller::survey() {
  SystemArrays::Survey found;
  // A random point comes first, since it has the entries that cancel for a constant coefficient.
  for (int number = 0; number < 3; ++number)
    found.random.push_back(arrays_.read(systemAt(freshPoint(number))));
  const Point fresh = freshPoint(0);
  Point centre(space_.dimension(), 0.0);
  Point randomFields = fresh;
  for (const InputSpace::Input& input : space_.inputs()) {
    if (input.variable)
      centre[input.first] = randomFields[input.first] =
          NestedNodes(input.variable->family, 0).nodes[0];
  }
  const LinearSystem system = systemAt(centre);
  found.centre = arrays_.read(system);
  requireRoom_ = roomForTerms(*system.K, "or raise the tolerance in \"Adaptivity\".");
  const bool hasFields = std::any_of(space_.inputs().begin(), space_.inputs().end(),
                                     [](const auto& input) { return !input.variable; });
  found.randomFields = hasFields ? arrays_.read(systemAt(randomFields)) : found.centre;
  // The second difference over a tiny step holds nothing but rounding errors.
  addScaled(1, found.random[0], found.noise);
  for (const int steps : {1, 2}) {
    Point xi = fresh;
    for (std::size_t d = 0; d < xi.size(); ++d) xi[d] += steps * 1e-8 * (centre[d] - fresh[d]);
    addScaled(steps == 1 ? -2 : 1, arrays_.read(systemAt(xi)), found.noise);
  }
  arrays_.calibrate(found);
  sample_ = {fresh, std::move(found.random[0])};
}

void StudyModeller::classify(int input) {
  const FieldState* field = fieldOf(input);
  if (field == nullptr) return;
  const bool isLognormal = field->settings.distribution == Distribution::Lognormal;
  if (isLognormal && required_.form == OperatorForm::Expansion) return expandField(input, "");
  const auto mean = field->coefficient({}, 1);
  Arrays curvature;
  for (const int side : {-1, 0, 1}) {
    const auto k = timesFactors(*mean, [&](long long q) { return 1 + side * changeOf(q, 0); });
    addScaled(side == 0 ? -2 : 1, arrays_.read(systemAt(freshPoint(0), {{input, k}})), curvature);
  }
  if (arrays_.size(curvature) > 1e-8) return expandField(input, "The system is not affine in it.");
  treatments_[input] = isLognormal ? Treatment::Pointwise : Treatment::Affine;
}

/// Treats each mode of a field as a variable of its own.
void StudyModeller::expandField(int input, const std::string& cause) {
  treatments_[input] = Treatment::Smooth;
  const InputSpace::Input& own = space_.inputs()[input];
  const std::string what = concat(
      "The field \"", own.name,
      "\" is expanded mode by mode, which takes an assembly and a matrix for each term. ", cause);
  const FieldState& field = *fieldOf(input);
  if (!cause.empty()) warnings_.push_back(what);
  if (field.settings.distribution != Distribution::Lognormal) return;
  if (required_.form == OperatorForm::Pointwise)
    fail(what, " To allow that, set \"Random Field/Operator Form\" to Auto.");
  // This refuses an expansion with far too many terms now, long before the assemblies would show
  // it.
  try {
    lognormalTerms(totalOrderList(own.count, 0), field.meanSquares(), required_, [&](double terms) {
      requireRoom_(terms);
      if (terms > projection_.mostPoints)
        fail("It has more terms than the ", projection_.mostPoints,
             " of \"Projection/Maximum Points\". Take fewer modes, or raise the tolerance.");
    });
  } catch (const Error& tooMany) {
    fail(what, " ", tooMany.what());
  }
}

std::string StudyModeller::remedyFor(const Interpolation& interpolation) const {
  if (interpolation.terms().size() >= projection_.mostPoints)
    return "Raise \"Projection/Maximum Points\", or the tolerance.";
  const int variable = interpolation.exhausted();
  return concat("Check that the assembly is smooth in ",
                variable < 0 ? "the inputs" : '"' + space_.groups()[space_.groupOf(variable)] + '"',
                ", without a kink, a jump or a pole nearby; or raise the tolerance.");
}

GalerkinModel StudyModeller::model() {
  pointwise_.clear();
  std::vector<FieldPoints::Field> fields;
  LayeredModel layered = {
      space_.families(), std::vector<bool>(space_.dimension(), false), IndexList(0), {}, {}, 0};
  // Where a field is small, an error of its matrices counts for more.
  double emphasis = 10;
  for (int i = 0; i < count(); ++i) {
    if (treatments_[i] != Treatment::Pointwise) continue;
    pointwise_.push_back(i);
    fields.push_back({fieldOf(i), space_.inputs()[i].first});
    std::fill_n(layered.isShifted.begin() + fields.back().first, space_.inputs()[i].count, true);
    emphasis *= std::exp(3 * logVariance(fieldOf(i)->settings.variation));
  }
  const FieldPoints points(fields, space_.families(), arrays_, withPointwise(freshPoint(0)));
  const auto sample = [&](const Point& xi) {
    const FieldPoints::Assemble assemble = withPointwise(xi);
    Arrays parts = arrays_.read(assemble(points.means()));
    if (fields.empty()) return parts;
    for (std::vector<double>& part : points.randomPart(assemble, parts))
      parts.push_back(std::move(part));
    return parts;
  };
  std::vector<Point> fresh;
  for (int number = 3; number < 6; ++number) fresh.push_back(withoutPointwise(freshPoint(number)));
  Interpolation interpolation(arrays_, axes(), sample, fresh,
                              {goal_, projection_.mostPoints, requireRoom_});

  double error = 0;
  if (!fields.empty()) {
    const Skeleton skeleton(interpolation, arrays_, LayeredModel::ofLayers, goal_ / emphasis);
    for (const Point& xi : skeleton.nodes)
      layered.layers.push_back(points.find(withPointwise(xi), projection_.tolerance));
    layered.layersOfMatrix = skeleton.ofMatrix;
    error = skeleton.error;
  }
  layered.coefficients = interpolation.releaseCoefficients();
  layered.terms = interpolation.terms();
  error = std::min(1.0, error + interpolation.error());
  GalerkinModel model =
      galerkinModelOf(std::move(layered), arrays_, {error, error, remedyFor(interpolation), {}},
                      std::move(sample_));
  GalerkinSystem::of(*model.A).warn(warnings_);
  model.evaluations = assembler_.calls();
  return model;
}

GalerkinModel StudyModeller::build() {
  constexpr int mostPatterns = 12;
  for (int patterns = 1; patterns < mostPatterns;) {
    try {
      if (treatments_.empty()) {
        survey();
        treatments_.assign(count(), Treatment::Smooth);
        for (int i = 0; i < count(); ++i) classify(i);
      }
      return model();
    } catch (const FieldRefused& refusal) {
      expandField(pointwise_[refusal.field], refusal.what());
    } catch (const PatternGrew&) {
      ++patterns;
      treatments_.clear();
      warnings_.clear();
    }
  }
  fail(
      "The pattern of the assembled matrix keeps growing. Store a zero for each entry that can "
      "occur.");
}

}  // namespace

GalerkinModel modelOfStudy(const StudyState& study,
                           const std::function<LinearSystem(const Inputs&)>& assemble,
                           Narrator& narrator) {
  return StudyModeller(study, assemble, narrator).build();
}

}  // namespace HiSchur
