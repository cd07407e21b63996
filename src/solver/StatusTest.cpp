#include <iomanip>

#include "HiSchur_StatusTest.hpp"
#include "core/Text.hpp"
#include "krylov/OwnIteration.hpp"
#include "operator/GalerkinSystem.hpp"
#include "solver/ConvergenceTest.hpp"

namespace HiSchur {
namespace {

class ComponentStatusTest : public BelosTest {
 public:
  ComponentStatusTest(Teuchos::RCP<const GalerkinOperator> A, double tolerance)
      : A_(std::move(A)), tolerance_(tolerance) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    const BelosProblem& problem = iteration->getProblem();
    const SharedSnapshot snapshot = GalerkinSystem::of(*A_).latest();
    const auto x = problem.updateSolution(iteration->getCurrentUpdate());
    requireMap(*x, *snapshot->space().map(), "The solution that the status test sees",
               "the operator's getDomainMap()");
    double* r = residual_.reserve(x->getLocalLength());
    const std::vector<int>& columns = problem.getLSIndex();
    status_ = Belos::Passed;
    excess_ = 0;
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (columns[c] < 0) continue;  // fills up a block
      const double* b = readColumn(*problem.getRHS(), columns[c]);
      snapshot->residual(b, readColumn(*x, c), r);
      const ConvergenceTest::Assessment status =
          ConvergenceTest(*snapshot, b, tolerance_).assess(readColumn(*x, c), r, false);
      if (!status.passesIfStagnant) status_ = Belos::Failed;
      excess_ = std::max(excess_, status.excess);
    }
    return status_;
  }

  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }

  void print(std::ostream& out, int indent) const override {
    out << std::string(indent, ' ');
    printStatus(out, status_);
    out << concat("HiSchur: the worst component's residual is ", std::setprecision(3), excess_,
                  " times its limit\n");
  }

 private:
  Teuchos::RCP<const GalerkinOperator> A_;
  double tolerance_;
  Buffer residual_;
  Belos::StatusType status_ = Belos::Undefined;
  double excess_ = 0;
};

}  // namespace

Teuchos::RCP<BelosTest> createStatusTest(const Teuchos::RCP<const GalerkinOperator>& A,
                                         double tolerance) {
  if (A.is_null()) fail("createStatusTest() got a null operator. Pass a GalerkinOperator.");
  if (!(tolerance > 0))
    fail("createStatusTest() got the tolerance ", tolerance, ". Give one above 0.");
  return Teuchos::rcp(new ComponentStatusTest(A, tolerance));
}

}  // namespace HiSchur
