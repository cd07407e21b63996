#include "HiSchur_StokhosParameters.hpp"
#include "core/Collective.hpp"
#include "preconditioner/NormScaling.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

class StokhosStylePreconditioner : public Preconditioner {
 public:
  using Preconditioner::Preconditioner;

  void setParameters(const Teuchos::ParameterList& stokhos) override {
    StokhosTranslation translation;
    collectively(*getDomainMap()->getComm(), [&] { translation = translateStokhosList(stokhos); });
    Preconditioner::setParameters(translation.parameters);

    Teuchos::ParameterList& own = PreconditionerState::of(*this).parameters;
    Setup::attachWarnings(own, translation.warnings);
    // Stokhos never divides a mean solve by E[psi_j^2], whether its rows are scaled or not.
    const auto method = own.get<std::string>("Preconditioner Method");
    if (method == "None") return;
    if (translation.scaled || method == "Mean-based") {
      own.set(scaledRowsKey, true);
    } else {
      own.set(unitNormsKey, true);
    }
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
