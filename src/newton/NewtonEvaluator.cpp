/// \file
/// A Thyra::ModelEvaluator as two callbacks.

#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_ModelEvaluatorDelegatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <Tpetra_Import.hpp>
#include <cmath>
#include <map>
#include <optional>

#include "HiSchur_Newton.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/PrivateMember.hpp"
#include "core/Text.hpp"

namespace HiSchur {

// This base class hands a copy of the OutArgs to the model, and drops its isFailed().
using DefaultEvaluator = Thyra::ModelEvaluatorDefaultBase<double>;
struct OwnOutArgs {
  using Pointer = Thyra::ModelEvaluatorBase::OutArgs<double> (DefaultEvaluator::*)() const;
  friend Pointer memberOf(OwnOutArgs /*name*/);
};
struct OwnEvaluation {
  using Pointer =
      void (DefaultEvaluator::*)(const Thyra::ModelEvaluatorBase::InArgs<double>&,
                                 const Thyra::ModelEvaluatorBase::OutArgs<double>&) const;
  friend Pointer memberOf(OwnEvaluation /*name*/);
};
template struct PrivateMember<OwnOutArgs, &DefaultEvaluator::createOutArgsImpl>;
template struct PrivateMember<OwnEvaluation, &DefaultEvaluator::evalModelImpl>;

namespace {

using Evaluator = Thyra::ModelEvaluator<double>;
using Arguments = Thyra::ModelEvaluatorBase;
using TpetraSpace = Thyra::TpetraVectorSpace<double, LocalOrdinal, GlobalOrdinal, Node>;
using TpetraOperator = Thyra::TpetraLinearOp<double, LocalOrdinal, GlobalOrdinal, Node>;

[[noreturn]] void refuseEvaluatorTypes() {
  fail("The model evaluator does not work on Tpetra's default types. Make its W_op a ",
       "Tpetra::CrsMatrix, or give residual and Jacobian as callbacks.");
}

/// The Jacobian of a model that overwrites the unknowns where `given` and `used` differ. If W has
/// only a diagonal entry there, the equation is u - value = 0, and no other depends on that
/// unknown. Collective.
Teuchos::RCP<const CrsMatrix> withWrittenRows(const Teuchos::RCP<const CrsMatrix>& W,
                                              const Vector& given, const Vector& used) {
  const Map& rows = *given.getMap();
  const int n = localSize(rows);
  const double* before = readColumn(given, 0);
  const double* after = readColumn(used, 0);
  if (onAllRanks(*rows.getComm(), std::equal(before, before + n, after)) ||
      !onAllRanks(*rows.getComm(), W->isFillComplete() && W->getRowMap()->locallySameAs(rows)))
    return W;
  const auto from = W->getLocalMatrixHost();
  const auto diagonalOf = [&](int r) {
    return W->getColMap()->getLocalElement(rows.getGlobalElement(r));
  };
  Vector ofRows(given.getMap());
  double* written = writeColumn(ofRows, 0);
  for (int r = 0; r < n; ++r) {
    written[r] = before[r] != after[r] ? 1 : 0;
    for (auto p = from.graph.row_map(r); p < from.graph.row_map(r + 1); ++p) {
      if (from.values(p) != 0 && from.graph.entries(p) != diagonalOf(r)) written[r] = 0;
    }
  }
  Vector ofColumns(W->getColMap());
  ofColumns.doImport(
      ofRows, Tpetra::Import<LocalOrdinal, GlobalOrdinal, Node>(given.getMap(), W->getColMap()),
      Tpetra::INSERT);
  const double* isWritten = readColumn(ofColumns, 0);

  const auto J = Teuchos::rcp(new CrsMatrix(W->getCrsGraph()));
  J->fillComplete(W->getDomainMap(), W->getRangeMap());
  const auto to = J->getLocalMatrixHost();
  for (int r = 0; r < n; ++r) {
    for (auto p = from.graph.row_map(r); p < from.graph.row_map(r + 1); ++p) {
      const LocalOrdinal c = from.graph.entries(p);
      to.values(p) = isWritten[c] == 0 ? from.values(p) : c == diagonalOf(r) ? 1 : 0;
    }
  }
  return J;
}

class EvaluatorCalls {
 public:
  /// Without `parameters`, xi replaces the vectors from number `first` on.
  EvaluatorCalls(const Teuchos::RCP<const Evaluator>& evaluator, int first,
                 std::optional<std::vector<RandomParameter>> parameters)
      : evaluator_(evaluator), first_(first), parameters_(std::move(parameters)) {
    if (evaluator.is_null()) fail("The model evaluator is null. Pass the application's.");
    const Arguments::OutArgs<double> out = evaluator->createOutArgs();
    if (!out.supports(Arguments::OUT_ARG_f) || !out.supports(Arguments::OUT_ARG_W_op))
      fail("The model evaluator lacks f or W_op. Make it support both.");
    if (!parameters_) requireVector(first_);
    for (const RandomParameter& parameter : parameters_.value_or(std::vector<RandomParameter>()))
      requireEntry(parameter);
    W_ = evaluator->create_W_op();
    if (dynamic_cast<const TpetraSpace*>(evaluator->get_x_space().get()) == nullptr)
      refuseEvaluatorTypes();
    matrix();
  }

  void residual(const Vector& u, const std::vector<double>& xi, Vector& F) const {
    const auto x = Teuchos::rcp(new Vector(u, Teuchos::Copy));
    Arguments::OutArgs<double> out = evaluator_->createOutArgs();
    out.set_f(Thyra::createVector(Teuchos::rcpFromRef(F), evaluator_->get_f_space()));
    evaluator_->evalModel(inputFor(x, xi), out);
    if (out.isFailed()) return F.putScalar(std::nan(""));
    // A model that writes a Dirichlet value into x takes that row for solved.
    const double* given = readColumn(u, 0);
    const double* used = readColumn(*x, 0);
    double* f = writeColumn(F, 0);
    for (std::size_t r = 0; r < u.getLocalLength(); ++r) {
      if (f[r] == 0) f[r] = given[r] - used[r];
    }
  }

  Teuchos::RCP<const CrsMatrix> jacobian(const Vector& u, const std::vector<double>& xi) const {
    // x is changed in its last digit before the call. A model that overwrites a Dirichlet value
    // then shows itself, even if u has that value already.
    Vector given(u, Teuchos::Copy);
    double* entries = writeColumn(given, 0);
    for (std::size_t r = 0; r < u.getLocalLength(); ++r)
      entries[r] = entries[r] == 0 ? 1e-100 : std::nextafter(entries[r], HUGE_VAL);
    const auto x = Teuchos::rcp(new Vector(given, Teuchos::Copy));
    Teuchos::RCP<const CrsMatrix> W;
    collectively(*u.getMap()->getComm(), [&] {
      if (!fillW(inputFor(x, xi), u.getMap())) {
        fail(
            "The model evaluator marks its result as failed. Check that it is defined there, or "
            "start from a better guess.");
      }
      W = matrix();
      if (W.is_null()) refuseEvaluatorTypes();
    });
    return withWrittenRows(W, given, *x);
  }

 private:
  void requireVector(int l) const {
    if (l >= 0 && l < evaluator_->Np()) return;
    fail("The model evaluator has ", evaluator_->Np(), " parameter vectors, and so no number ", l,
         ". Make xi its parameters.");
  }

  void requireEntry(const RandomParameter& parameter) const {
    requireVector(parameter.vector);
    const auto size = evaluator_->get_p_space(parameter.vector)->dim();
    if (parameter.entry < 0 || parameter.entry >= size) {
      fail("Parameter vector ", parameter.vector, " of the model evaluator has ", size,
           " entries, and so no number ", parameter.entry, ". Count them from 0.");
    }
    const Arguments::InArgs<double> nominal = evaluator_->getNominalValues();
    if (parameter.vector >= nominal.Np() || nominal.get_p(parameter.vector).is_null()) {
      fail("Parameter vector ", parameter.vector,
           " of the model evaluator has no nominal value. Set it in getNominalValues().");
    }
    if (!std::isfinite(parameter.scale))
      fail("The scale of a random parameter is ", parameter.scale, ". Give a finite one.");
  }

  /// The matrix that W holds now, since a model may give it another in each call. Null if it has
  /// none yet.
  Teuchos::RCP<const CrsMatrix> matrix() const {
    const auto* tpetra = dynamic_cast<const TpetraOperator*>(W_.get());
    if (tpetra == nullptr) refuseEvaluatorTypes();
    const auto held = tpetra->getConstTpetraOperator();
    auto crs = Teuchos::rcp_dynamic_cast<const CrsMatrix>(held);
    if (crs.is_null() && !held.is_null()) refuseEvaluatorTypes();
    return crs;
  }

  /// False if the model marks its result as failed.
  bool fillW(const Arguments::InArgs<double>& in, const Teuchos::RCP<const Map>& rows) const {
    const auto* base = dynamic_cast<const DefaultEvaluator*>(evaluator_.get());
    const bool delegates =
        dynamic_cast<const Thyra::ModelEvaluatorDelegatorBase<double>*>(base) != nullptr;
    if (base != nullptr && !delegates) {
      Arguments::OutArgs<double> out = (base->*memberOf(OwnOutArgs()))();
      out.set_W_op(W_);
      (base->*memberOf(OwnEvaluation()))(in, out);
      return !out.isFailed();
    }
    // If one evaluator wraps another, the inner one's failure reaches us only as the NaN with which
    // it fills f.
    Vector f(rows);
    Arguments::OutArgs<double> out = evaluator_->createOutArgs();
    out.set_W_op(W_);
    if (delegates)
      out.set_f(Thyra::createVector(Teuchos::rcpFromRef(f), evaluator_->get_f_space()));
    evaluator_->evalModel(in, out);
    return !out.isFailed() && (f.getLocalLength() == 0 || !std::isnan(*readColumn(f, 0)));
  }

  /// Those that were given or, without them, all entries of the vectors that xi replaces.
  std::vector<RandomParameter> parametersFor(std::size_t variables) const {
    if (parameters_ && parameters_->size() != variables) {
      fail("It has ", parameters_->size(), " random parameters. Give one for each of the ",
           variables, " variables of the basis.");
    }
    if (parameters_) return *parameters_;
    std::vector<RandomParameter> all;
    for (int l = first_; all.size() < variables && l < evaluator_->Np(); ++l) {
      for (int i = 0; i < evaluator_->get_p_space(l)->dim(); ++i) all.push_back({l, i});
    }
    if (all.size() == variables) return all;
    fail("Its parameter vectors from number ", first_, " on do not add up to the ", variables,
         " variables of the basis. Give one parameter for each, or list the random ones.");
  }

  /// All vectors are new ones, since some models write into them.
  Arguments::InArgs<double> inputFor(const Teuchos::RCP<Vector>& x,
                                     const std::vector<double>& xi) const {
    const auto space = evaluator_->get_x_space();
    if (static_cast<Tpetra::global_size_t>(space->dim()) != x->getGlobalLength())
      fail("It has ", space->dim(), " unknowns, not ", x->getGlobalLength(),
           ". Create the coefficients on its map.");
    const auto zero = [](const Teuchos::RCP<const Thyra::VectorSpaceBase<double>>& of) {
      auto vector = Thyra::createMember(of);
      Thyra::put_scalar(0.0, vector.ptr());
      return vector;
    };
    Arguments::InArgs<double> in = evaluator_->createInArgs();
    in.setArgs(evaluator_->getNominalValues(), true);
    in.set_x(Thyra::createVector(x, space));
    // The solution is a steady state, whatever the nominal rates. Null vectors break some models.
    if (in.supports(Arguments::IN_ARG_x_dot)) in.set_x_dot(zero(space));
    if (in.supports(Arguments::IN_ARG_x_dot_dot)) in.set_x_dot_dot(zero(space));
    if (in.supports(Arguments::IN_ARG_W_x_dot_dot_coeff)) in.set_W_x_dot_dot_coeff(0);
    if (in.supports(Arguments::IN_ARG_alpha)) in.set_alpha(0);
    if (in.supports(Arguments::IN_ARG_beta)) in.set_beta(1);
    std::map<int, Teuchos::RCP<Thyra::VectorBase<double>>> vectors;
    const double* value = xi.data();
    for (const auto& [l, entry, scale] : parametersFor(xi.size())) {
      Teuchos::RCP<Thyra::VectorBase<double>>& p = vectors[l];
      if (p.is_null()) p = parameters_ ? in.get_p(l)->clone_v() : zero(evaluator_->get_p_space(l));
      Thyra::DetachedVectorView<double> view(p);
      view[entry] += scale * *value++;
    }
    for (const auto& [l, p] : vectors) in.set_p(l, p);
    return in;
  }

  Teuchos::RCP<const Evaluator> evaluator_;
  int first_;
  std::optional<std::vector<RandomParameter>> parameters_;
  Teuchos::RCP<Thyra::LinearOpBase<double>> W_;
};

NonlinearModel callbacksOf(const EvaluatorCalls& calls) {
  return {
      [calls](const Vector& u, const std::vector<double>& xi, Vector& F) {
        calls.residual(u, xi, F);
      },
      [calls](const Vector& u, const std::vector<double>& xi) { return calls.jacobian(u, xi); }};
}

}  // namespace

NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator, int firstParameter) {
  return callbacksOf({evaluator, firstParameter, std::nullopt});
}

NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator,
    const std::vector<RandomParameter>& parameters) {
  return callbacksOf({evaluator, 0, parameters});
}

}  // namespace HiSchur
