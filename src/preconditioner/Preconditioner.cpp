#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Threads.hpp"
#include "operator/GalerkinSystem.hpp"
#include "preconditioner/PreconditionerCore.hpp"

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
           coordinates ? ", or for each node." : ".");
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

/// `labels` is null on all ranks, or gives each row of `map` one of the numbers from 0 to a last.
void requireLabelsOf(const Teuchos::RCP<const MultiVector>& labels, const Map& map) {
  constexpr int mostComponents = 100;
  const Comm& comm = *map.getComm();
  requireSame(comm, labels.is_null() ? 0 : static_cast<int>(labels->getNumVectors()),
              "numbers of columns of component labels");
  if (labels.is_null()) return;
  std::vector<double> rows(mostComponents, 0.0);
  collectively(comm, [&] {
    if (labels->getNumVectors() != 1 ||
        labels->getLocalLength() != static_cast<std::size_t>(localSize(map))) {
      fail("The component labels are ", labels->getLocalLength(), " x ", labels->getNumVectors(),
           " on rank ", comm.getRank(), ". Give one for each of its ", localSize(map),
           " rows of the K_i.");
    }
    const double* label = readColumn(*labels, 0);
    for (int r = 0; r < localSize(map); ++r) {
      if (!(label[r] >= 0 && label[r] < mostComponents && label[r] == std::floor(label[r])))
        fail("A component label is ", label[r], ". Give whole numbers from 0 to ",
             mostComponents - 1, ".");
      ++rows[static_cast<int>(label[r])];
    }
  });
  sumOverRanks(comm, rows.data(), mostComponents);
  const auto unused = std::find(rows.begin(), rows.end(), 0);
  if (std::any_of(unused, rows.end(), [](double count) { return count > 0; }))
    fail("No row has the component label ", unused - rows.begin(),
         ". Count the components from 0, without gaps.");
}

}  // namespace

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A)
    : Preconditioner(A, "") {}

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                               const std::string& method) {
  if (A.is_null()) fail("The preconditioner got a null operator. Pass a GalerkinOperator.");
  core_ = std::make_unique<PreconditionerCore>(*this, A);
  if (!method.empty()) {
    const auto named = Teuchos::ParameterList().set("Preconditioner Method", method);
    core_->fixedMethod_ = readPreconditionerSettings(named).method;
  }
  Preconditioner::setParameters(Teuchos::ParameterList());
}

Preconditioner::~Preconditioner() = default;

Teuchos::RCP<const Teuchos::ParameterList> Preconditioner::getValidParameters() {
  return Teuchos::rcpFromRef(validPreconditionerParameters());
}

void Preconditioner::setParameters(const Teuchos::ParameterList& parameters) {
  const std::optional<Method> fixed = core_->fixedMethod_;
  core_->setSettings([&] {
    if (!fixed) return readPreconditionerSettings(parameters);
    const std::string key = "Preconditioner Method";
    Teuchos::ParameterList given = parameters;
    if (!given.isParameter(key)) given.set(key, nameOf(*fixed));
    PreconditionerSettings settings = readPreconditionerSettings(given);
    // The default method is no conflict. A copy of the valid parameters names it, whichever class
    // that copy is given to.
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
  core_->built_.reset();
  core_->context_.applicationSolver = meanPreconditioner;
}

void Preconditioner::setCoordinates(const Teuchos::RCP<const MultiVector>& coordinates) {
  requireRowsOf(coordinates, *core_->A_->getSpatialMap(), true);
  core_->geometryToChange().coordinates = coordinates;
}

void Preconditioner::setNullSpace(const Teuchos::RCP<const MultiVector>& nullSpace) {
  requireRowsOf(nullSpace, *core_->A_->getSpatialMap(), false);
  core_->geometryToChange().nullSpace = nullSpace;
}

void Preconditioner::setComponentLabels(const Teuchos::RCP<const MultiVector>& labels) {
  requireLabelsOf(labels, *core_->A_->getSpatialMap());
  core_->geometryToChange().componentLabels = labels;
}

void Preconditioner::initialize() {
  core_->built_.reset();
  core_->initializing_.time([&] { core_->system_.initialize(); });
  core_->initialized_ = true;
}

void Preconditioner::compute() {
  PreconditionerCore& s = *core_;
  const ThreadScope threads(s.threads());
  if (!onAllRanks(*s.map_->getComm(), s.initialized_)) initialize();
  s.computing_.time([&] {
    requireSame(*s.map_->getComm(), s.context_.applicationSolver.is_null() ? 0 : 1,
                "numbers of operators to setMeanPreconditioner()");
    s.rebuild();
  });
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                           double alpha, double beta) const {
  PreconditionerCore& s = *core_;
  const BuiltPlan& built = s.computed("apply()");
  built.requireMode(modeOf(mode));
  const ThreadScope threads(s.threads());
  const std::size_t stride = built.plan().blocks.size();
  s.applying_.time([&] {
    s.columns_.plain(*s.map_, X, Y, alpha, beta, [&](const double* r, double* u) {
      built.method().apply({r, stride}, {u, stride}, modeOf(mode));
    });
  });
}

bool Preconditioner::isInitialized() const { return core_->initialized_; }
bool Preconditioner::isComputed() const { return core_->built_ != nullptr; }
bool Preconditioner::hasTransposeApply() const {
  return isComputed() && core_->built_->plan().traits.transposable;
}
Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return core_->map_; }

Teuchos::RCP<const Tpetra::RowMatrix<double, LocalOrdinal, GlobalOrdinal, Node>>
Preconditioner::getMatrix() const {
  return core_->system_.applicationMeanMatrix();
}

bool Preconditioner::isSymmetric() const {
  const Plan& plan = core_->computed("isSymmetric()").plan();
  return plan.traits.symmetric && plan.columns == Columns::All;
}

bool Preconditioner::isVariable() const {
  return core_->computed("isVariable()").plan().traits.variable;
}

std::map<std::string, std::string> Preconditioner::getChoices() const {
  return isComputed() ? core_->built_->choices() : std::map<std::string, std::string>();
}

std::map<std::string, std::string> Preconditioner::getReasons() const {
  return isComputed() ? core_->built_->reasons() : std::map<std::string, std::string>();
}

std::vector<std::string> Preconditioner::getWarnings() const {
  return isComputed() ? core_->built_->warnings() : std::vector<std::string>();
}

int Preconditioner::getNumInitialize() const { return core_->initializing_.calls(); }
int Preconditioner::getNumCompute() const { return core_->computing_.calls(); }
int Preconditioner::getNumApply() const { return core_->applying_.calls(); }
double Preconditioner::getInitializeTime() const { return core_->initializing_.seconds(); }
double Preconditioner::getComputeTime() const { return core_->computing_.seconds(); }
double Preconditioner::getApplyTime() const { return core_->applying_.seconds(); }
long long Preconditioner::getNumBlockProducts() const { return core_->work_->products; }
long long Preconditioner::getNumBlockSolves() const { return core_->work_->solves; }

std::string Preconditioner::description() const {
  return concat("HiSchur::Preconditioner{method: ", nameOf(core_->settings_.method),
                ", computed: ", isComputed() ? "true" : "false", "}");
}

void Preconditioner::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || core_->map_->getComm()->getRank() != 0) return;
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
  if (level >= Teuchos::VERB_HIGH) core_->settings_.checked.print(out, 0, false, false);
}

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  auto preconditioner = Teuchos::rcp(new Preconditioner(A));
  preconditioner->setParameters(parameters);
  return preconditioner;
}

}  // namespace HiSchur
