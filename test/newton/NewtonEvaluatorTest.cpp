// A Thyra::ModelEvaluator gives what its two callbacks give.

#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>

#include "newton/Reactor.hpp"

namespace HiSchur::Testing {
namespace {

/// Its first parameter vector holds the unit of the Reactor, and the others xi. Its residual
/// has the term x_dot, whose nominal value is one, as those written for Tempus do.
class ReactorEvaluator : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Extraction =
      Thyra::TpetraOperatorVectorExtraction<double, LocalOrdinal, GlobalOrdinal, Node>;
  using ThyraSpace = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

  explicit ReactorEvaluator(const Indices& sizes)
      : map_(dealtMap(Reactor::rows)), space_(Thyra::createVectorSpace<double>(map_)) {
    parameters_.emplace_back(Thyra::defaultSpmdVectorSpace<double>(1));
    for (const int size : sizes) {
      const Teuchos::RCP<const Map> everywhere =
          Teuchos::rcp(new Map(size, 0, map_->getComm(), Tpetra::LocallyReplicated));
      parameters_.push_back(Thyra::createVectorSpace<double>(everywhere));
    }
  }

  ThyraSpace get_x_space() const override { return space_; }
  ThyraSpace get_f_space() const override { return space_; }
  ThyraSpace get_p_space(int l) const override { return parameters_.at(l); }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> in;
    in.setModelEvalDescription(description());
    in.set_Np(static_cast<int>(parameters_.size()));
    in.setSupports(Arguments::IN_ARG_x);
    in.setSupports(Arguments::IN_ARG_x_dot);
    return in;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    Arguments::InArgs<double> in = createInArgs();
    const auto unit = Thyra::createMember(parameters_[0]);
    Thyra::put_scalar(100.0, unit.ptr());
    in.set_p(0, unit);
    const auto rate = Thyra::createMember(space_);
    Thyra::put_scalar(1.0, rate.ptr());
    in.set_x_dot(rate);
    return in;
  }

  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    Dense ones(Reactor::rows, Reactor::rows);
    ones.putScalar(1);
    const Teuchos::RCP<Operator> W = sparse(ones, map_);
    return Thyra::createLinearOp(W, space_, space_);
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> out;
    out.setModelEvalDescription(description());
    out.set_Np_Ng(static_cast<int>(parameters_.size()), 0);
    out.setSupports(Arguments::OUT_ARG_f);
    out.setSupports(Arguments::OUT_ARG_W_op);
    return out;
  }

  void evalModelImpl(const Arguments::InArgs<double>& in,
                     const Arguments::OutArgs<double>& out) const override {
    Point xi;
    for (int l = 1; l < in.Np(); ++l) {
      const auto p = Extraction::getConstTpetraVector(in.get_p(l));
      xi.insert(xi.end(), readColumn(*p, 0), readColumn(*p, 0) + p->getLocalLength());
    }
    const DenseSystem system = Reactor{Thyra::get_ele(*in.get_p(0), 0)}.at(
        whole(*Extraction::getConstTpetraVector(in.get_x())), xi);
    if (!out.get_f().is_null())
      Extraction::getTpetraVector(out.get_f())
          ->update(1, *distributed(system.f, map_), 1,
                   *Extraction::getConstTpetraVector(in.get_x_dot()), 0);
    if (out.get_W_op().is_null()) return;
    auto& W = dynamic_cast<CrsMatrix&>(*Extraction::getTpetraOperator(out.get_W_op()));
    W.resumeFill();
    for (int r = 0; r < localSize(*map_); ++r) {
      const GlobalOrdinal row = map_->getGlobalElement(r);
      for (GlobalOrdinal c = 0; c < Reactor::rows; ++c)
        W.replaceGlobalValues(row, 1, &system.K(static_cast<int>(row), static_cast<int>(c)), &c);
    }
    W.fillComplete();
  }

  Teuchos::RCP<const Map> map_;
  ThyraSpace space_;
  std::vector<ThyraSpace> parameters_;
};

TEUCHOS_UNIT_TEST(ModelEvaluator, TheSteadyStateIsFoundWithXiInOneParameterVectorOrSeveral) {
  NewtonTrial direct(Reactor::basis(2), Reactor::rows);
  direct.run(Reactor{100}.model());
  for (const Indices& sizes : {Indices{2}, Indices{1, 1}}) {
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    TEST_ASSERT(
        trial.run(wrapModelEvaluator(Teuchos::rcp(new ReactorEvaluator(sizes)), 1)).converged);
    TEST_COMPARE(momentError(trial.moments(), direct.moments(), 2), <=, 1e-9);
  }
}

TEUCHOS_UNIT_TEST(ModelEvaluator, OneThatDoesNotFitIsRefused) {
  const auto evaluator = Teuchos::rcp(new ReactorEvaluator({3}));
  TEST_ALL_REFUSE(wrapModelEvaluator(Teuchos::null), "is null");
  TEST_ALL_REFUSE(wrapModelEvaluator(evaluator, 2), "has 2 parameter vectors");
  TEST_ALL_REFUSE(
      NewtonTrial(Reactor::basis(1), Reactor::rows).run(wrapModelEvaluator(evaluator, 1)),
      "do not add up to the 2");
  TEST_ALL_REFUSE(NewtonTrial(Reactor::basis(1), 5).run(wrapModelEvaluator(evaluator, 1)),
                  "14 unknowns, not 5");
}

}  // namespace
}  // namespace HiSchur::Testing
