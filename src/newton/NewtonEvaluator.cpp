/// \file
/// A Thyra::ModelEvaluator as two callbacks.

#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_ModelEvaluator.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>

#include "HiSchur_Newton.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Evaluator = Thyra::ModelEvaluator<double>;
using Arguments = Thyra::ModelEvaluatorBase;
using TpetraSpace = Thyra::TpetraVectorSpace<double, LocalOrdinal, GlobalOrdinal, Node>;

class EvaluatorCalls {
 public:
  EvaluatorCalls(const Teuchos::RCP<const Evaluator>& evaluator, int firstParameter)
      : evaluator_(evaluator), first_(firstParameter) {
    if (evaluator.is_null()) fail("The model evaluator is null. Pass the application's.");
    const Arguments::OutArgs<double> out = evaluator->createOutArgs();
    if (!out.supports(Arguments::OUT_ARG_f) || !out.supports(Arguments::OUT_ARG_W_op))
      fail("The model evaluator lacks f or W_op. Make it support both.");
    if (first_ < 0 || first_ >= evaluator->Np()) {
      fail("The model evaluator has ", evaluator->Np(), " parameter vectors, and so no number ",
           first_, ". Make xi its parameters.");
    }
    rest_ = Thyra::createMember(evaluator->get_x_space());
    Thyra::put_scalar(0.0, rest_.ptr());
    W_ = evaluator->create_W_op();
    const auto* tpetra =
        dynamic_cast<const Thyra::TpetraLinearOp<double, LocalOrdinal, GlobalOrdinal, Node>*>(
            W_.get());
    if (tpetra != nullptr)
      matrix_ = Teuchos::rcp_dynamic_cast<const CrsMatrix>(tpetra->getConstTpetraOperator());
    if (matrix_.is_null() ||
        dynamic_cast<const TpetraSpace*>(evaluator->get_x_space().get()) == nullptr) {
      fail("The model evaluator does not work on Tpetra's default types. Make its W_op a ",
           "Tpetra::CrsMatrix, or give residual and Jacobian as callbacks.");
    }
  }

  void residual(const Vector& u, const std::vector<double>& xi, Vector& F) const {
    Arguments::OutArgs<double> out = evaluator_->createOutArgs();
    out.set_f(Thyra::createVector(Teuchos::rcpFromRef(F), evaluator_->get_f_space()));
    evaluator_->evalModel(inputFor(u, xi), out);
    if (out.isFailed()) F.putScalar(std::nan(""));
  }

  Teuchos::RCP<const CrsMatrix> jacobian(const Vector& u, const std::vector<double>& xi) const {
    Arguments::OutArgs<double> out = evaluator_->createOutArgs();
    out.set_W_op(W_);
    evaluator_->evalModel(inputFor(u, xi), out);
    if (out.isFailed()) fail("The model evaluator marks its result as failed.");
    return matrix_;
  }

 private:
  Arguments::InArgs<double> inputFor(const Vector& u, const std::vector<double>& xi) const {
    const auto space = evaluator_->get_x_space();
    if (static_cast<Tpetra::global_size_t>(space->dim()) != u.getGlobalLength())
      fail("It has ", space->dim(), " unknowns, not ", u.getGlobalLength(),
           ". Create the coefficients on its map.");
    Arguments::InArgs<double> in = evaluator_->createInArgs();
    in.setArgs(evaluator_->getNominalValues(), true);
    in.set_x(Thyra::createConstVector(Teuchos::rcpFromRef(u), space));
    // The solution is a steady state, whatever the nominal rates. Null vectors break some models.
    if (in.supports(Arguments::IN_ARG_x_dot)) in.set_x_dot(rest_);
    if (in.supports(Arguments::IN_ARG_x_dot_dot)) in.set_x_dot_dot(rest_);
    if (in.supports(Arguments::IN_ARG_W_x_dot_dot_coeff)) in.set_W_x_dot_dot_coeff(0);
    if (in.supports(Arguments::IN_ARG_alpha)) in.set_alpha(0);
    if (in.supports(Arguments::IN_ARG_beta)) in.set_beta(1);
    std::size_t next = 0;
    for (int l = first_; next < xi.size(); ++l) {
      const std::size_t size = l < in.Np() ? evaluator_->get_p_space(l)->dim() : xi.size() + 1;
      if (next + size > xi.size()) {
        fail("Its parameter vectors from number ", first_, " on do not add up to the ", xi.size(),
             " variables of the basis. Give one parameter for each.");
      }
      const auto p = Thyra::createMember(evaluator_->get_p_space(l));
      Thyra::put_scalar(0.0, p.ptr());
      {
        Thyra::DetachedVectorView<double> view(p);
        for (std::size_t i = 0; i < size; ++i) view[i] = xi[next++];
      }
      in.set_p(l, p);
    }
    return in;
  }

  Teuchos::RCP<const Evaluator> evaluator_;
  int first_;
  Teuchos::RCP<Thyra::VectorBase<double>> rest_;
  Teuchos::RCP<Thyra::LinearOpBase<double>> W_;
  Teuchos::RCP<const CrsMatrix> matrix_;
};

}  // namespace

NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator, int firstParameter) {
  const EvaluatorCalls calls(evaluator, firstParameter);
  return {
      [calls](const Vector& u, const std::vector<double>& xi, Vector& F) {
        calls.residual(u, xi, F);
      },
      [calls](const Vector& u, const std::vector<double>& xi) { return calls.jacobian(u, xi); }};
}

}  // namespace HiSchur
