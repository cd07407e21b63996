// A Thyra::ModelEvaluator gives what its two callbacks give.

#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_ModelEvaluatorDelegatorBase.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <climits>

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

/// p_0 u^3 + (p_1 + 2) u - (the sum of the neighbours) = 0 on a chain, whose ends are held at p_2.
/// As in Albany, it writes those values into x and returns zero for their rows. Each Jacobian is a
/// new matrix.
class ChainEvaluator : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  using Arguments = ReactorEvaluator::Arguments;
  using Extraction = ReactorEvaluator::Extraction;
  using ThyraSpace = ReactorEvaluator::ThyraSpace;
  using ThyraMatrix = Thyra::TpetraLinearOp<double, LocalOrdinal, GlobalOrdinal, Node>;
  static constexpr int rows = 7;
  static constexpr std::array<double, 3> nominal = {0.5, 3, 2};

  /// The residual and the Jacobian, with the equations of the ends as they stand.
  static DenseSystem at(const Dense& u, const std::array<double, 3>& p) {
    DenseSystem system = {identity(rows), Dense(rows, 1)};
    for (int r = 0; r < rows; ++r) {
      system.f(r, 0) = u(r, 0) - p[2];
      if (r == 0 || r == rows - 1) continue;
      system.f(r, 0) =
          p[0] * std::pow(u(r, 0), 3) + (p[1] + 2) * u(r, 0) - u(r - 1, 0) - u(r + 1, 0);
      system.K(r, r) = 3 * p[0] * u(r, 0) * u(r, 0) + p[1] + 2;
      system.K(r, r - 1) = system.K(r, r + 1) = -1;
    }
    return system;
  }

  /// After so many Jacobians it marks each as failed, and leaves W as it is.
  mutable int goodJacobians = INT_MAX;

  ThyraSpace get_x_space() const override { return space_; }
  ThyraSpace get_f_space() const override { return space_; }
  ThyraSpace get_p_space(int /*l*/) const override { return parameters_; }
  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    return Teuchos::rcp(new ThyraMatrix);
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> in;
    in.setModelEvalDescription(description());
    in.set_Np(1);
    in.setSupports(Arguments::IN_ARG_x);
    return in;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    Arguments::InArgs<double> in = createInArgs();
    const auto p = Thyra::createMember(parameters_);
    for (int i = 0; i < 3; ++i) Thyra::set_ele(i, nominal[i], p.ptr());
    in.set_p(0, p);
    return in;
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> out;
    out.setModelEvalDescription(description());
    out.set_Np_Ng(1, 0);
    out.setSupports(Arguments::OUT_ARG_f);
    out.setSupports(Arguments::OUT_ARG_W_op);
    return out;
  }

  void evalModelImpl(const Arguments::InArgs<double>& in,
                     const Arguments::OutArgs<double>& out) const override {
    std::array<double, 3> p = {};
    for (int i = 0; i < 3; ++i) p[i] = Thyra::get_ele(*in.get_p(0), i);
    const auto x =
        Extraction::getTpetraVector(Teuchos::rcp_const_cast<Thyra::VectorBase<double>>(in.get_x()));
    Dense u = whole(*x);
    u(0, 0) = u(rows - 1, 0) = p[2];
    x->assign(*distributed(u, map_));
    DenseSystem system = at(u, p);
    system.K(0, 0) = system.K(rows - 1, rows - 1) = 50;
    if (!out.get_f().is_null())
      Extraction::getTpetraVector(out.get_f())->assign(*distributed(system.f, map_));
    if (out.get_W_op().is_null()) return;
    if (--goodJacobians < 0) return out.setFailed();
    dynamic_cast<ThyraMatrix&>(*out.get_W_op()).initialize(space_, space_, sparse(system.K, map_));
  }

  Teuchos::RCP<const Map> map_ = dealtMap(rows);
  ThyraSpace space_ = Thyra::createVectorSpace<double>(map_);
  ThyraSpace parameters_ = Thyra::defaultSpmdVectorSpace<double>(3);
};

/// Stands in front of another evaluator, as Piro's and Tempus' wrappers do.
class PassingEvaluator : public Thyra::ModelEvaluatorDelegatorBase<double> {
 public:
  explicit PassingEvaluator(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& inner) {
    initialize(inner);
  }

 private:
  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    getUnderlyingModel()->evalModel(in, out);
  }
};

TEUCHOS_UNIT_TEST(ModelEvaluator, ItMayWriteIntoXAndHavePhysicalParameters) {
  const BasisSpec spec = isotropic(Family::Legendre, 2, 3);
  const auto map = dealtMap(ChainEvaluator::rows);
  const auto at = [](const Vector& u, const Point& xi) {
    return ChainEvaluator::at(whole(u), {0.5, 3 + 1.5 * xi[1], 2 - 0.25 * xi[0]});
  };
  NewtonTrial direct(spec, ChainEvaluator::rows);
  direct.run({[&](const Vector& u, const Point& xi, Vector& F) {
                F.assign(*distributed(at(u, xi).f, map));
              },
              [&](const Vector& u, const Point& xi) { return sparse(at(u, xi).K, map); }});
  NewtonTrial trial(spec, ChainEvaluator::rows);
  TEST_ASSERT(
      trial.run(wrapModelEvaluator(Teuchos::rcp(new ChainEvaluator), {{0, 2, -0.25}, {0, 1, 1.5}}))
          .converged);
  TEST_COMPARE(momentError(trial.moments(), direct.moments()), <=, 1e-7);
  TEST_FLOATING_EQUALITY(trial.moments()(0, 1), 0.25 / std::sqrt(3.0), 1e-9);
  TEST_COMPARE(trial.result.steps.size(), <=, direct.result.steps.size() + 1);
}

TEUCHOS_UNIT_TEST(ModelEvaluator, AJacobianThatIsMarkedAsFailedIsNotUsed) {
  for (const bool wrapped : {false, true}) {
    const auto chain = Teuchos::rcp(new ChainEvaluator);
    chain->goodJacobians = 2;
    Teuchos::RCP<const Thyra::ModelEvaluator<double>> evaluator = chain;
    if (wrapped) evaluator = Teuchos::rcp(new PassingEvaluator(chain));
    NewtonTrial trial(isotropic(Family::Legendre, 1, 2), ChainEvaluator::rows);
    TEST_ALL_REFUSE(trial.run(wrapModelEvaluator(evaluator, {{0, 1, 1.5}})),
                    "marks its result as failed");
  }
}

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
  TEST_ALL_REFUSE(wrapModelEvaluator(evaluator, {{0, 1, 1.0}}),
                  "has 1 entries, and so no number 1");
  TEST_ALL_REFUSE(wrapModelEvaluator(evaluator, {{1, 0, 1.0}}), "has no nominal value");
  TEST_ALL_REFUSE(NewtonTrial(Reactor::basis(1), Reactor::rows)
                      .run(wrapModelEvaluator(evaluator, {{0, 0, 1.0}})),
                  "has 1 random parameters");
  TEST_ALL_REFUSE(
      NewtonTrial(Reactor::basis(1), Reactor::rows).run(wrapModelEvaluator(evaluator, 1)),
      "do not add up to the 2");
  TEST_ALL_REFUSE(NewtonTrial(Reactor::basis(1), 5).run(wrapModelEvaluator(evaluator, 1)),
                  "14 unknowns, not 5");
}

}  // namespace
}  // namespace HiSchur::Testing
