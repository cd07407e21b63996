#include "HiSchur_StokhosParameters.hpp"
#include "preconditioner/PreconditionerCore.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

class StokhosStylePreconditioner : public Preconditioner {
 public:
  using Preconditioner::Preconditioner;

  void setParameters(const Teuchos::ParameterList& stokhos) override {
    PreconditionerCore::of(*this).setSettings([&] { return readStokhosSettings(stokhos); });
  }
};

}  // namespace

Teuchos::ParameterList translateStokhosParameters(const Teuchos::ParameterList& stokhos,
                                                  std::vector<std::string>* warnings) {
  const StokhosTranslation translation = translateStokhosList(stokhos);
  if (warnings != nullptr) *warnings = translation.warnings;
  return translation.parameters;
}

Teuchos::RCP<Preconditioner> createStokhosPreconditioner(
    const Teuchos::RCP<const GalerkinOperator>& A, const Teuchos::ParameterList& stokhos) {
  auto preconditioner = Teuchos::rcp(new StokhosStylePreconditioner(A));
  preconditioner->setParameters(stokhos);
  return preconditioner;
}

}  // namespace HiSchur
