#pragma once

#include "HiSchur_Newton.hpp"

namespace HiSchur {

/// A model that calls `model`, and counts that in `calls`. Both must outlive it.
inline NonlinearModel counted(const NonlinearModel& model, ModelCalls& calls) {
  return {[&calls, &residual = model.residual](const Vector& u, const std::vector<double>& xi,
                                               Vector& F) {
            ++calls.residuals;
            residual(u, xi, F);
          },
          [&calls, &jacobian = model.jacobian](const Vector& u, const std::vector<double>& xi) {
            ++calls.jacobians;
            return jacobian(u, xi);
          }};
}

}  // namespace HiSchur
