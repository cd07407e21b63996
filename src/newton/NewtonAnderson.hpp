#pragma once

#include <deque>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Anderson acceleration of an iteration u <- u - B F(u). It remembers how the latest steps have
/// changed F, and takes from them the combination that leaves the least residual. B then only has
/// to deal with the rest, and may differ from step to step. NOX' own version needs a fixed B.
class Anderson {
 public:
  using Array = std::vector<double>;

  Anderson(const Comm& comm, std::size_t length) : comm_(comm), length_(length) {}

  bool isEmpty() const { return history_.empty(); }
  void forget();
  /// Notes that `step` has changed the residual by `change`.
  void remember(Array step, Array change);

  /// Subtracts the best combination of the changes from F. Collective.
  void reduce(double* F);
  /// Subtracts the same combination of the steps from `step`. The oldest is then forgotten if the
  /// history is full.
  void complete(double* step);

  /// An array of undefined content. Those that are forgotten or given back are used again.
  Array take();
  void giveBack(Array array) { spare_.push_back(std::move(array)); }

 private:
  struct Secant {
    Array step;
    Array change;
  };

  void subtract(Array Secant::*part, double* from) const;
  void forgetOldest();

  const Comm& comm_;
  std::size_t length_;
  std::deque<Secant> history_;
  std::vector<double> weights_;
  std::vector<Array> spare_;
};

}  // namespace HiSchur
