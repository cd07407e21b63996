#include <functional>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"

namespace HiSchur {
namespace {

class ApplicationPackage : public MeanPackage {
 public:
  ApplicationPackage(Teuchos::RCP<const Operator> inverse, const Map& map)
      : inverse_(std::move(inverse)), comm_(map.getComm()) {
    collectively(*comm_, [&] {
      const auto fits = [&](const auto& its) { return !its.is_null() && its->locallySameAs(map); };
      if (!fits(inverse_->getDomainMap()) || !fits(inverse_->getRangeMap())) {
        fail(
            "The application's mean preconditioner is on the wrong maps. Build it on the row map "
            "of the K_i.");
      }
      canTranspose_ = inverse_->hasTransposeApply();
    });
    canTranspose_ = onAllRanks(*comm_, canTranspose_);
  }

  void apply(const MultiVector& X, MultiVector& Y) const override { run(X, Y, Teuchos::NO_TRANS); }
  bool canTranspose() const override { return canTranspose_; }
  void applyTransposed(const MultiVector& X, MultiVector& Y) const override {
    run(X, Y, Teuchos::TRANS);
  }
  std::string name() const override { return "Application"; }

 private:
  /// The application's code may throw on some ranks only. Telling the others costs one reduction.
  void run(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode) const {
    const auto work = [&] {
      try {
        if (!byColumn_ && applyAtOnce(X, Y, mode)) return;
        byColumn_ = true;
        Y.putScalar(0);
        for (std::size_t j = 0; j < X.getNumVectors(); ++j)
          inverse_->apply(*X.getVector(j), *Y.getVectorNonConst(j), mode);
      } catch (const std::exception& error) {
        fail("The application's mean preconditioner failed on rank ", comm_->getRank(), ": ",
             gistOf(error));
      }
    };
    collectively(*comm_, std::cref(work));  // By reference, std::function allocates nothing.
  }

  /// Returns false if a Chebyshev smoother inside the operator refuses this number of columns,
  /// which it does on all ranks at once. Trying is the only way to learn whether the application's
  /// operator holds such a smoother.
  bool applyAtOnce(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode) const {
    try {
      Y.putScalar(0);
      inverse_->apply(X, Y, mode);
    } catch (const std::exception& error) {
      if (chebyshevTakesAnyColumns || !holdsWord(error.what(), "MULTIVECTOR::ASSIGN")) throw;
      return false;
    }
    return true;
  }

  Teuchos::RCP<const Operator> inverse_;
  Teuchos::RCP<const Comm> comm_;
  bool canTranspose_ = false;
  mutable bool byColumn_ = false;
};

}  // namespace

std::unique_ptr<MeanPackage> wrapApplication(const Teuchos::RCP<const Operator>& inverse,
                                             const Map& map) {
  return std::make_unique<ApplicationPackage>(inverse, map);
}

}  // namespace HiSchur
