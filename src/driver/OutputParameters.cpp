#include "driver/OutputParameters.hpp"

namespace HiSchur {

Teuchos::ParameterList validOutputParameters() {
  Teuchos::ParameterList valid("Output");
  valid.set("Write Fields", true, "False writes summary.json only.");
  return valid;
}

}  // namespace HiSchur
