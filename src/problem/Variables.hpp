#pragma once

/// \file
/// The "Variables" sublist, with which the files hold K = K_0 + sum_i x_i K_i for physical values
/// x_i, and the load likewise.

#include <map>

#include "study/InputSpace.hpp"

namespace HiSchur {

struct Variables {
  /// Reads any sample files, relative to `directory`. Collective.
  Variables(const Teuchos::ParameterList& list, const std::string& directory, const Comm& comm);

  int count() const { return inputs.dimension(); }
  const VariableState& operator[](int i) const { return inputs.inputs()[i].variable.value(); }

  /// xi for a physical value of each variable. Throws an Error for one that it cannot take.
  std::vector<double> xiOf(const std::vector<double>& values) const;

  InputSpace inputs;
  /// The values of each sample, by the name of its variable.
  std::map<std::string, std::vector<double>> samples;
};

}  // namespace HiSchur
