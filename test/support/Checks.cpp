#include "support/Checks.hpp"

#include <limits>

#include "kernel/Kernels.hpp"

namespace HiSchur::Testing {
namespace {

/// apply() in one mode; `expected` is op(M).
struct ApplyCheck {
  const Case& system;
  const Operator& m;
  Teuchos::ETransp mode;
  Dense expected;

  void scaling(Teuchos::FancyOStream& out, bool& success) const {
    const Dense x = randomDense(system.size(), 2, 21);
    const Dense y = randomDense(system.size(), 2, 22);
    const auto X = system.scatter(x);
    for (const double alpha : {1.0, -0.75, 0.0}) {
      for (const double beta : {0.0, 1.0, 2.5}) {
        out << "alpha " << alpha << ", beta " << beta << "\n";
        const Dense wanted = alpha * (expected * x) + beta * y;
        const auto Y = system.scatter(y);
        if (beta == 0) Y->putScalar(std::numeric_limits<double>::quiet_NaN());
        m.apply(*X, *Y, mode, alpha, beta);
        TEST_DENSE_EQUAL(system.gather(*Y), wanted);

        const auto both = system.scatter(x);
        m.apply(*both, *both, mode, alpha, beta);
        TEST_DENSE_EQUAL(system.gather(*both), alpha * (expected * x) + beta * x);
      }
    }
    TEST_EQUALITY_CONST(relativeError(system.gather(*X), x), 0.0);
  }

  void columns(Teuchos::FancyOStream& out, bool& success) const {
    for (const int count : {1, 5, 33, 4}) {
      const Dense x = randomDense(system.size(), count, 23);
      TEST_DENSE_EQUAL(system.applied(m, x, mode), expected * x);
    }
  }

  /// Reads some columns of one MultiVector and writes others, or the same, through views.
  void views(const Indices& from, const Indices& to, Teuchos::FancyOStream& out,
             bool& success) const {
    const Indices rows = firstIndices(system.size());
    Dense all = randomDense(system.size(), 6, 24);
    const auto vectors = system.scatter(all);
    const Teuchos::Array<std::size_t> input(from.begin(), from.end());
    const Teuchos::Array<std::size_t> output(to.begin(), to.end());
    m.apply(*vectors->subView(input()), *vectors->subViewNonConst(output()), mode, 2.0, -1.0);
    setBlock(all, rows, to, 2.0 * (expected * block(all, rows, from)) - block(all, rows, to));
    TEST_DENSE_EQUAL(system.gather(*vectors), all);
  }
};

}  // namespace

void checkEquals(const Case& system, const Operator& m, const Dense& expected,
                 Teuchos::FancyOStream& out, bool& success) {
  const Dense x = randomDense(system.size(), 2, 20);
  TEST_DENSE_EQUAL(system.applied(m, x), expected * x);
  TEST_ASSERT(m.hasTransposeApply());
  TEST_DENSE_EQUAL(system.applied(m, x, Teuchos::TRANS), transposed(expected) * x);
}

void checkApplyContract(const Case& system, const Operator& m, const Dense& expected,
                        Teuchos::FancyOStream& out, bool& success) {
  for (const Teuchos::ETransp mode : {Teuchos::NO_TRANS, Teuchos::TRANS, Teuchos::CONJ_TRANS}) {
    out << "Transposition mode " << mode << "\n";
    const ApplyCheck check{system, m, mode,
                           mode == Teuchos::NO_TRANS ? expected : transposed(expected)};
    check.scaling(out, success);
    check.columns(out, success);
    check.views({4, 0, 2}, {1, 5, 3}, out, success);
    check.views({0, 3}, {3, 0}, out, success);
    check.views({0, 1, 2}, {1, 2, 3}, out, success);
  }
}

void forEachInstructionSet(std::ostream& out, const std::function<void()>& work) {
  for (const std::string& name : availableInstructionSets()) {
    out << "Instruction set " << name << "\n";
    selectInstructionSet(name);
    work();
  }
  selectInstructionSet("");
}

}  // namespace HiSchur::Testing
