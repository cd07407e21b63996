#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Teuchos_VerboseObjectParameterListHelpers.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>

#include "HiSchur_Preconditioner.hpp"
#include "HiSchur_Stratimikos.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using ThyraSource = Thyra::LinearOpSourceBase<double>;
using ThyraWrapper = Thyra::TpetraLinearOp<double, LocalOrdinal, GlobalOrdinal, Node>;

/// The Tpetra operator inside `source`, or null.
Teuchos::RCP<const Operator> tpetraOperatorIn(const ThyraSource& source) {
  const auto wrapper = Teuchos::rcp_dynamic_cast<const ThyraWrapper>(source.getOp());
  return wrapper.is_null() ? Teuchos::null : wrapper->getConstTpetraOperator();
}

Teuchos::RCP<const GalerkinOperator> galerkinOperatorIn(const ThyraSource& source) {
  return Teuchos::rcp_dynamic_cast<const GalerkinOperator>(tpetraOperatorIn(source));
}

std::string typeOfOperatorIn(const Teuchos::RCP<const ThyraSource>& source) {
  if (source.is_null() || source->getOp().is_null()) return "a null operator";
  const auto inner = tpetraOperatorIn(*source);
  return "a " + (inner.is_null() ? Teuchos::typeName(*source->getOp()) : Teuchos::typeName(*inner));
}

/// Also keeps what uninitializePrec() hands back, and what the next initializePrec() can reuse.
struct ThyraPreconditioner : Thyra::DefaultPreconditioner<double> {
  static ThyraPreconditioner& of(Thyra::PreconditionerBase<double>* base) {
    auto* own = dynamic_cast<ThyraPreconditioner*>(base);
    if (own == nullptr) {
      fail(
          "HiSchur's Thyra factory got a preconditioner that it did not create. Pass one from its "
          "createPrec().");
    }
    return *own;
  }

  Teuchos::RCP<const ThyraSource> source;
  Thyra::ESupportSolveUse use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<Preconditioner> M;
};

class ThyraFactory : public Thyra::PreconditionerFactoryBase<double>,
                     public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  bool isCompatible(const ThyraSource& source) const override {
    return !galerkinOperatorIn(source).is_null();
  }

  Teuchos::RCP<Thyra::PreconditionerBase<double>> createPrec() const override {
    return Teuchos::rcp(new ThyraPreconditioner);
  }

  void initializePrec(const Teuchos::RCP<const ThyraSource>& source,
                      Thyra::PreconditionerBase<double>* base,
                      const Thyra::ESupportSolveUse use) const override {
    ThyraPreconditioner& prec = ThyraPreconditioner::of(base);
    if (source.is_null() || !isCompatible(*source)) {
      fail("HiSchur cannot precondition ", typeOfOperatorIn(source),
           ". Pass a HiSchur::GalerkinOperator, wrapped with Thyra::createConstLinearOp() and "
           "nothing else, or choose another \"Preconditioner Type\".");
    }
    const auto A = galerkinOperatorIn(*source);
    // One object serves an operator throughout, so its counters and the application's M_0 last.
    const auto M = A.get() == prec.A.get() ? prec.M : Teuchos::rcp(new Preconditioner(A));
    M->setParameters(preconditionerParameters());
    M->compute();
    report(*M);

    const auto op = source->getOp();
    const Teuchos::RCP<Thyra::LinearOpBase<double>> wrapped =
        Thyra::tpetraLinearOp<double, LocalOrdinal, GlobalOrdinal, Node>(op->domain(), op->range(),
                                                                         M);
    prec.initializeUnspecified(wrapped);
    prec.source = source;
    prec.use = use;
    prec.A = A;
    prec.M = M;
  }

  void uninitializePrec(Thyra::PreconditionerBase<double>* base,
                        Teuchos::RCP<const ThyraSource>* source,
                        Thyra::ESupportSolveUse* use) const override {
    ThyraPreconditioner& prec = ThyraPreconditioner::of(base);
    if (source != nullptr) *source = prec.source;
    if (use != nullptr) *use = prec.use;
    prec.uninitialize();
    prec.source.reset();
    prec.use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    prec.A.reset();
    prec.M.reset();
  }

  // Teuchos' validation would refuse ints for doubles, other packages' parameters and Stokhos'
  // names. Preconditioner::setParameters() checks the list instead.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    if (list.is_null()) fail("HiSchur's Thyra factory got a null parameter list. Pass a list.");
    if (list->isSublist(verboseObject)) {
      Teuchos::ParameterList copy(*list);  // Reading fills in defaults.
      Teuchos::readVerboseObjectSublist(&copy, this);
    }
    setMyParamList(list);
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto valid = Teuchos::parameterList(*Preconditioner::getValidParameters());
    Teuchos::setupVerboseObjectSublist(valid.get());
    return valid;
  }

  std::string description() const override { return "HiSchur's Thyra preconditioner factory"; }

 private:
  static constexpr const char* verboseObject = "VerboseObject";

  Teuchos::ParameterList preconditionerParameters() const {
    Teuchos::ParameterList list;
    if (!getMyParamList().is_null()) list = *getMyParamList();
    if (list.isSublist(verboseObject)) list.remove(verboseObject);
    return list;
  }

  /// Stratimikos hides the preconditioner from the application, so its warnings are printed here.
  void report(const Preconditioner& M) const {
    const auto out = getOStream();
    const Teuchos::EVerbosityLevel level = getVerbLevel();
    if (out.is_null() || level == Teuchos::VERB_NONE) return;
    if (level >= Teuchos::VERB_MEDIUM) {
      M.describe(*out, level);
    } else if (M.getDomainMap()->getComm()->getRank() == 0) {
      for (const std::string& text : M.getWarnings()) *out << "HiSchur: warning: " << text << '\n';
    }
  }
};

}  // namespace

Teuchos::RCP<Thyra::PreconditionerFactoryBase<double>> createThyraPreconditionerFactory() {
  return Teuchos::rcp(new ThyraFactory);
}

}  // namespace HiSchur
