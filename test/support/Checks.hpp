#pragma once

/// \file
/// What every operator on stochastic vectors must do. `out` and `success` are the harness' own.

#include <Teuchos_UnitTestHarness.hpp>
#include <functional>

#include "support/Case.hpp"
#include "support/Errors.hpp"

namespace HiSchur::Testing {

/// How closely a result must equal its dense reference, relative to the largest entry.
constexpr double roundingTolerance = 1e-12;

/// `m` and its transpose act on random vectors as `expected` does.
void checkEquals(const Case& system, const Operator& m, const Dense& expected,
                 Teuchos::FancyOStream& out, bool& success);

/// The whole contract of apply(): alpha, beta, columns, strided views, aliasing, transposition.
void checkApplyContract(const Case& system, const Operator& m, const Dense& expected,
                        Teuchos::FancyOStream& out, bool& success);

/// Runs `work` once with each instruction set that this processor has.
void forEachInstructionSet(std::ostream& out, const std::function<void()>& work);

}  // namespace HiSchur::Testing

/// Passes if two dense matrices agree to roundingTolerance.
#define TEST_DENSE_EQUAL(actual, expected)                            \
  TEST_COMPARE(HiSchur::Testing::relativeError(actual, expected), <=, \
               HiSchur::Testing::roundingTolerance)
