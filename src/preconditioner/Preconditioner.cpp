#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Threads.hpp"
#include "operator/GalerkinSystem.hpp"
#include "preconditioner/PreconditionerState.hpp"

namespace HiSchur {
namespace {

/// `data` is null on all ranks, or has finite values for each row of `map` or each of its nodes.
void requireRowsOf(const Teuchos::RCP<const MultiVector>& data, const Map& map, bool coordinates) {
  const char* what = coordinates ? "The coordinates" : "The null space vectors";
  const Comm& comm = *map.getComm();
  requireSame(comm, data.is_null() ? 0 : static_cast<int>(data->getNumVectors()),
              "numbers of coordinates or null space vectors");
  if (data.is_null()) return;
  const auto given = static_cast<std::size_t>(sumOverRanks(comm, data->getLocalLength()));
  const std::size_t perNode = coordinates && given > 0 ? map.getGlobalNumElements() / given : 1;
  collectively(comm, [&] {
    if (data->getLocalLength() * perNode != static_cast<std::size_t>(localSize(map))) {
      fail(what, " have ", data->getLocalLength(), " rows on rank ", comm.getRank(),
           ", where the K_i have ", localSize(map), ". Give one for each row",
           coordinates ? ", or for each node of consecutive rows." : ".");
    }
    if (data->getNumVectors() == 0 || (coordinates && data->getNumVectors() > 3)) {
      fail(what, " have ", data->getNumVectors(), " columns. Give ",
           coordinates ? "1 to 3." : "at least one.");
    }
    for (std::size_t j = 0; j < data->getNumVectors(); ++j) {
      const double* x = readColumn(*data, j);
      if (!std::all_of(x, x + data->getLocalLength(), [](double v) { return std::isfinite(v); }))
        fail(what, " hold NaN or Inf. Check how they are computed.");
    }
  });
}

}  // namespace

void PreconditionerState::setSettings(const std::function<PreconditionerSettings()>& read) {
  PreconditionerSettings fresh;
  collectively(*map->getComm(), [&] { fresh = read(); });
  requireSame(*map->getComm(), fresh.checked, "Preconditioner");
  built.reset();
  settings = std::move(fresh);
}

void PreconditionerState::setPurpose(Purpose around) {
  built.reset();
  const Space& space = GalerkinSystem::of(*A).space();
  const Range top = space.levels()[space.levels().count() - 1];
  if (around.reduces != purpose.reduces)
    map = around.reduces ? space.mapOf(top.begin) : space.map();
  around.applicationMean = purpose.applicationMean;
  around.geometry = purpose.geometry;
  purpose = std::move(around);
}

void PreconditionerState::build(const SharedSnapshot& snapshot, const Setbacks& setbacks) {
  const bool keeps = built && built->snapshot() == snapshot &&
                     !(setbacks.staleMean && built->means().reused() != Reuse::None);
  MeanSolvers means = keeps ? built->means() : MeanSolvers(snapshot);
  built.reset();
  built =
      std::make_shared<BuiltPlan>(settings, purpose, setbacks, snapshot, std::move(means), work);
}

void PreconditionerState::rebuild() {
  // Schur reduction makes M_0 a part of the matrix.
  const bool wanted = settings.reuse != Reuse::None && !purpose.reduces;
  std::optional<MeanSolvers> earlier;
  std::shared_ptr<const TileLayout> layout;
  if (wanted && onAllRanks(*map->getComm(), built != nullptr)) {
    earlier = built->means().detached();
    layout = built->snapshot()->sharedLayout();
  }
  built.reset();  // frees the old snapshot's memory for the new one
  const SharedSnapshot snapshot = GalerkinSystem::of(*A).compute();
  if (snapshot->sharedLayout() != layout) return build(snapshot);
  built = std::make_shared<BuiltPlan>(
      settings, purpose, Setbacks(), snapshot,
      MeanSolvers(snapshot, std::move(earlier.value()), settings.reuse), work);
}

const BuiltPlan& PreconditionerState::computed(const char* call) const {
  if (!built) fail("The preconditioner is not computed. Call compute() before ", call, ".");
  return *built;
}

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A)
    : Preconditioner(A, "") {}

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                               const std::string& method)
    : state_(std::make_unique<PreconditionerState>()) {
  if (A.is_null()) fail("The preconditioner got a null operator. Pass a GalerkinOperator.");
  state_->A = A;
  state_->map = A->getDomainMap();
  if (!method.empty()) {
    const auto named = Teuchos::ParameterList().set("Preconditioner Method", method);
    state_->fixedMethod = readPreconditionerSettings(named).method;
  }
  Preconditioner::setParameters(Teuchos::ParameterList());
}

Preconditioner::~Preconditioner() = default;

Teuchos::RCP<const Teuchos::ParameterList> Preconditioner::getValidParameters() {
  return Teuchos::rcpFromRef(validPreconditionerParameters());
}

void Preconditioner::setParameters(const Teuchos::ParameterList& parameters) {
  const std::optional<Method> fixed = state_->fixedMethod;
  state_->setSettings([&] {
    if (!fixed) return readPreconditionerSettings(parameters);
    const std::string key = "Preconditioner Method";
    Teuchos::ParameterList given = parameters;
    if (!given.isParameter(key)) given.set(key, nameOf(*fixed));
    PreconditionerSettings settings = readPreconditionerSettings(given);
    // A copy of the valid parameters names the default method, whichever class it is given to.
    const Method named = std::exchange(settings.method, *fixed);
    if (named != *fixed && named != Method() && named != Method::Auto) {
      fail("This class is the method \"", nameOf(*fixed), "\", but \"", key, "\" is \"",
           nameOf(named), "\". Use createPreconditioner() to choose the method by name.");
    }
    settings.checked.set(key, nameOf(*fixed));
    return settings;
  });
}

void Preconditioner::setMeanPreconditioner(const Teuchos::RCP<const Operator>& meanPreconditioner) {
  state_->built.reset();
  state_->purpose.applicationMean = meanPreconditioner;
}

void Preconditioner::setCoordinates(const Teuchos::RCP<const MultiVector>& coordinates) {
  requireRowsOf(coordinates, *state_->A->getSpatialMap(), true);
  state_->built.reset();
  state_->purpose.geometry.coordinates = coordinates;
}

void Preconditioner::setNullSpace(const Teuchos::RCP<const MultiVector>& nullSpace) {
  requireRowsOf(nullSpace, *state_->A->getSpatialMap(), false);
  state_->built.reset();
  state_->purpose.geometry.nullSpace = nullSpace;
}

void Preconditioner::initialize() {
  state_->built.reset();
  state_->initializing.time([&] { GalerkinSystem::of(*state_->A).initialize(); });
  state_->initialized = true;
}

void Preconditioner::compute() {
  PreconditionerState& s = *state_;
  const ThreadScope threads(s.threads());
  if (!onAllRanks(*s.map->getComm(), s.initialized)) initialize();
  s.computing.time([&] {
    requireSame(*s.map->getComm(), s.purpose.applicationMean.is_null() ? 0 : 1,
                "numbers of operators to setMeanPreconditioner()");
    s.rebuild();
  });
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                           double alpha, double beta) const {
  PreconditionerState& s = *state_;
  const BuiltPlan& built = s.computed("apply()");
  built.requireMode(modeOf(mode));
  const ThreadScope threads(s.threads());
  const std::size_t stride = built.plan().blocks.size();
  s.applying.time([&] {
    s.columns.plain(*s.map, X, Y, alpha, beta, [&](const double* r, double* u) {
      built.method().apply({r, stride}, {u, stride}, modeOf(mode));
    });
  });
}

bool Preconditioner::isInitialized() const { return state_->initialized; }
bool Preconditioner::isComputed() const { return state_->built != nullptr; }
bool Preconditioner::hasTransposeApply() const {
  return isComputed() && state_->built->plan().traits.transposable;
}
Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return state_->map; }

Teuchos::RCP<const Tpetra::RowMatrix<double, LocalOrdinal, GlobalOrdinal, Node>>
Preconditioner::getMatrix() const {
  return GalerkinSystem::of(*state_->A).applicationMeanMatrix();
}

bool Preconditioner::isSymmetric() const {
  const Plan& plan = state_->computed("isSymmetric()").plan();
  return plan.traits.symmetric && plan.columns == Columns::All;
}

bool Preconditioner::isVariable() const {
  return state_->computed("isVariable()").plan().traits.variable;
}

std::map<std::string, std::string> Preconditioner::getChoices() const {
  return isComputed() ? state_->built->choices() : std::map<std::string, std::string>();
}

std::map<std::string, std::string> Preconditioner::getReasons() const {
  return isComputed() ? state_->built->reasons() : std::map<std::string, std::string>();
}

std::vector<std::string> Preconditioner::getWarnings() const {
  return isComputed() ? state_->built->warnings() : std::vector<std::string>();
}

int Preconditioner::getNumInitialize() const { return state_->initializing.calls(); }
int Preconditioner::getNumCompute() const { return state_->computing.calls(); }
int Preconditioner::getNumApply() const { return state_->applying.calls(); }
double Preconditioner::getInitializeTime() const { return state_->initializing.seconds(); }
double Preconditioner::getComputeTime() const { return state_->computing.seconds(); }
double Preconditioner::getApplyTime() const { return state_->applying.seconds(); }
long long Preconditioner::getNumBlockProducts() const { return state_->work->products; }
long long Preconditioner::getNumBlockSolves() const { return state_->work->solves; }

std::string Preconditioner::description() const {
  return concat("HiSchur::Preconditioner{method: ", nameOf(state_->settings.method),
                ", computed: ", isComputed() ? "true" : "false", "}");
}

void Preconditioner::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || state_->map->getComm()->getRank() != 0) return;
  out << description() << '\n';
  const Teuchos::OSTab indent(out);
  const std::map<std::string, std::string> reasons = getReasons();
  for (const auto& [key, value] : getChoices())
    out << key << ": " << value << " (" << reasons.at(key) << ")\n";
  out << "compute: " << getNumCompute() << " calls, " << getComputeTime() << " s\n"
      << "apply: " << getNumApply() << " calls, " << getApplyTime() << " s\n"
      << "block products: " << getNumBlockProducts() << '\n'
      << "block solves: " << getNumBlockSolves() << '\n';
  for (const std::string& warning : getWarnings()) out << "warning: " << warning << '\n';
  if (level >= Teuchos::VERB_HIGH) state_->settings.checked.print(out, 0, false, false);
}

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  auto preconditioner = Teuchos::rcp(new Preconditioner(A));
  preconditioner->setParameters(parameters);
  return preconditioner;
}

}  // namespace HiSchur
