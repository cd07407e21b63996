#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "preconditioner/Methods.hpp"
#include "preconditioner/PreconditionerParameters.hpp"
#include "preconditioner/PreconditionerState.hpp"

namespace HiSchur {

void PreconditionerState::serve(const OuterSolver& solver) {
  discard();
  outer = solver;
  const GalerkinSystem& system = GalerkinSystem::of(*A);
  levels = system.levels().count() - (outer.needsExactLevels ? 1 : 0);
  map = outer.needsExactLevels ? system.mapOf(system.levels()[levels].begin) : system.map();
}

void PreconditionerState::discard() {
  method.reset();
  reduction.reset();
  setup.reset();
}

void PreconditionerState::requireComputed(const char* call, Mode mode) const {
  if (!method) fail("The preconditioner is not computed. Call compute() before ", call, ".");
  if (mode == Mode::Transposed && !traits().transposable) {
    fail(
        "The mean preconditioner is nonsymmetric and cannot be transposed. Use Amesos2, or "
        "Ifpack2's RILUK or ILUT.");
  }
}

Traits PreconditionerState::traits() const {
  Traits all = method->traits();
  if (reduction) all.include(reduction->traits());
  return all;
}

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A)
    : Preconditioner(A, "") {}

Preconditioner::Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                               const std::string& method)
    : state_(std::make_unique<PreconditionerState>()) {
  if (A.is_null()) fail("The preconditioner got a null operator. Pass a GalerkinOperator.");
  state_->A = A;
  state_->fixedMethod = method;
  state_->serve({});
  Preconditioner::setParameters(Teuchos::ParameterList());
}

Preconditioner::~Preconditioner() = default;

void Preconditioner::setParameters(const Teuchos::ParameterList& parameters) {
  const std::string key = "Preconditioner Method";
  const std::string& fixed = state_->fixedMethod;
  Teuchos::ParameterList checked;
  collectively(*state_->map->getComm(), [&] {
    Teuchos::ParameterList given = parameters;
    if (!fixed.empty() && !given.isParameter(key)) given.set(key, fixed);
    std::vector<std::string> warnings;
    checked = checkedPreconditionerParameters(given, &warnings);
    Setup::attachWarnings(checked, warnings);
    if (fixed.empty()) return;
    // A copy of the valid parameters names the default method, whichever class it is given to.
    const auto named = checked.get<std::string>(key);
    if (named != fixed && named != methodNames().front() && named != "Auto") {
      fail("This class is the method \"", fixed, "\", but \"", key, "\" is \"", named,
           "\". Use createPreconditioner() to choose the method by name.");
    }
    checked.set(key, fixed);
  });
  requireSame(*state_->map->getComm(), checked, "Preconditioner");
  state_->discard();
  state_->parameters = checked;
}

void Preconditioner::setMeanPreconditioner(const Teuchos::RCP<const Operator>& meanPreconditioner) {
  state_->discard();
  state_->applicationMean = meanPreconditioner;
}

// What depends on structure alone is already in the operator.
void Preconditioner::initialize() {
  state_->initializing.time([&] { state_->discard(); });
  state_->initialized = true;
}

void Preconditioner::compute() {
  PreconditionerState& s = *state_;
  if (!s.initialized) initialize();
  s.computing.time([&] {
    s.discard();
    requireSame(*s.map->getComm(), s.applicationMean.is_null() ? 0 : 1,
                "numbers of operators to setMeanPreconditioner()");
    s.A->compute();
    s.setup = std::make_unique<Setup>(GalerkinSystem::of(*s.A), s.parameters, s.applicationMean,
                                      s.outer, s.work);
    if (s.outer.needsExactLevels) s.reduction.emplace(*s.setup, s.outer.tolerance);
    s.method = makeMethod(*s.setup, s.levels);
  });
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                           double alpha, double beta) const {
  PreconditionerState& s = *state_;
  s.requireComputed("apply()", modeOf(mode));
  const std::size_t stride = leadingBlocks(*s.setup, s.levels).size();
  s.applying.time([&] {
    s.columns.plain(*s.map, X, Y, alpha, beta, [&](const double* r, double* u) {
      s.method->apply({r, stride}, {u, stride}, modeOf(mode));
    });
  });
}

bool Preconditioner::isInitialized() const { return state_->initialized; }
bool Preconditioner::isComputed() const { return state_->method != nullptr; }
bool Preconditioner::hasTransposeApply() const {
  return isComputed() && state_->traits().transposable;
}
Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return state_->map; }

Teuchos::RCP<const Tpetra::RowMatrix<double, LocalOrdinal, GlobalOrdinal, Node>>
Preconditioner::getMatrix() const {
  return GalerkinSystem::of(*state_->A).meanMatrix();
}

bool Preconditioner::isSymmetric() const {
  state_->requireComputed("isSymmetric()");
  return state_->traits().symmetric;
}

bool Preconditioner::isVariable() const {
  state_->requireComputed("isVariable()");
  return state_->traits().variable;
}

std::map<std::string, std::string> Preconditioner::getChoices() const {
  return isComputed() ? state_->setup->choices() : std::map<std::string, std::string>();
}

std::vector<std::string> Preconditioner::getWarnings() const {
  return isComputed() ? state_->setup->warnings() : std::vector<std::string>();
}

int Preconditioner::getNumInitialize() const { return state_->initializing.calls(); }
int Preconditioner::getNumCompute() const { return state_->computing.calls(); }
int Preconditioner::getNumApply() const { return state_->applying.calls(); }
double Preconditioner::getInitializeTime() const { return state_->initializing.seconds(); }
double Preconditioner::getComputeTime() const { return state_->computing.seconds(); }
double Preconditioner::getApplyTime() const { return state_->applying.seconds(); }
long long Preconditioner::getNumBlockProducts() const { return state_->work.products; }
long long Preconditioner::getNumBlockSolves() const { return state_->work.solves; }

std::string Preconditioner::description() const {
  return concat("HiSchur::Preconditioner{method: ",
                state_->parameters.get<std::string>("Preconditioner Method"),
                ", computed: ", isComputed() ? "true" : "false", "}");
}

void Preconditioner::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || state_->map->getComm()->getRank() != 0) return;
  out << description() << '\n';
  const Teuchos::OSTab indent(out);
  for (const auto& [key, value] : getChoices()) out << key << ": " << value << '\n';
  out << "compute: " << getNumCompute() << " calls, " << getComputeTime() << " s\n"
      << "apply: " << getNumApply() << " calls, " << getApplyTime() << " s\n"
      << "block products: " << getNumBlockProducts() << '\n'
      << "block solves: " << getNumBlockSolves() << '\n';
  for (const std::string& warning : getWarnings()) out << "warning: " << warning << '\n';
  if (level >= Teuchos::VERB_HIGH) state_->parameters.print(out, 0, false, false);
}

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  auto preconditioner = Teuchos::rcp(new Preconditioner(A));
  preconditioner->setParameters(parameters);
  return preconditioner;
}

}  // namespace HiSchur
