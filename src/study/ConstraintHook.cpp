#include "study/ConstraintHook.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "model/Callbacks.hpp"

namespace HiSchur {

ConstraintHook::ConstraintHook(std::function<void(Vector&)> constrain,
                               const Teuchos::RCP<const Map>& rows)
    : constrain_(std::move(constrain)) {
  if (!constrain_) return;
  offset_ = Teuchos::rcp(new Vector(rows));
  call(*offset_);
  Vector random(rows);
  double* values = writeColumn(random, 0);
  for (int r = 0; r < localSize(*rows); ++r) values[r] = probeValue(rows->getGlobalElement(r), 0);
  change_ = Teuchos::rcp(new Vector(random, Teuchos::Copy));
  applyLinearPart(*change_);
  Vector opposite(rows);
  opposite.update(-0.7, random, 0);
  applyLinearPart(opposite);
  opposite.update(0.7, *change_, 1);
  if (opposite.normInf() > 1e-9 * change_->normInf())
    fail(
        "The function that constrains the solution is not affine. Put a bound or another nonlinear "
        "rule into a quantity instead.");
  change_->update(-1, random, 1);
}

void ConstraintHook::call(Vector& u) const {
  const Where where = [] { return "for a coefficient of the solution"; };
  collectively(*u.getMap()->getComm(), [&] {
    callBack("constraint", where, [&] { constrain_(u); });
    if (const std::string fault = firstNonNumber(u, "constrained vector", where); !fault.empty())
      fail(fault);
  });
}

// u is scaled to the size of g, or the rounding errors of g would swamp a small coefficient.
void ConstraintHook::applyLinearPart(Vector& u) const {
  const double size = u.normInf();
  const double ofOffset = offset_->normInf();
  const double factor = size > 1e-150 * ofOffset && size < ofOffset
                            ? std::exp2(std::ceil(std::log2(ofOffset / size)))
                            : 1;
  u.scale(factor);
  call(u);
  u.update(-1 / factor, *offset_, 1 / factor);
}

Teuchos::RCP<const MultiVector> ConstraintHook::applied(
    const Teuchos::RCP<const MultiVector>& coefficients) const {
  if (!constrain_) return coefficients;
  const auto all = Teuchos::rcp(new MultiVector(*coefficients, Teuchos::Copy));
  for (std::size_t j = 0; j < all->getNumVectors(); ++j) {
    Vector own(*all->getVector(j), Teuchos::Copy);
    if (!std::isfinite(own.norm1())) continue;  // The solve has failed, and says so itself.
    j == 0 ? call(own) : applyLinearPart(own);
    all->getVectorNonConst(j)->assign(own);
  }
  return all;
}

bool ConstraintHook::affects(const Vector& weights) const {
  if (!constrain_) return false;
  const double* l = readColumn(weights, 0);
  const double* change = readColumn(*change_, 0);
  bool isFree = true;
  for (std::size_t r = 0; r < weights.getLocalLength(); ++r)
    isFree = isFree && (l[r] == 0 || change[r] == 0);
  return !onAllRanks(*weights.getMap()->getComm(), isFree);
}

}  // namespace HiSchur
