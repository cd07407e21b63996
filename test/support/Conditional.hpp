#pragma once

/// \file
/// Tests that cannot run everywhere. Where one cannot, it is reported as skipped, and not as
/// passed.

#include <Teuchos_UnitTestHarness.hpp>
#include <vector>

namespace HiSchur::Testing {

struct ConditionalTest {
  const char* group;
  const char* name;
  const char* condition;
  const char* file;
  int line;
  bool (*canRun)();
  void (*run)(Teuchos::FancyOStream& out, bool& success);
};

/// main() hands them to the harness once MPI has started, since a condition may need that.
inline std::vector<ConditionalTest>& conditionalTests() {
  static std::vector<ConditionalTest> all;
  return all;
}

}  // namespace HiSchur::Testing

/// As TEUCHOS_UNIT_TEST, if `condition` holds. That must be the same on all ranks.
#define UNIT_TEST_IF(condition, group, name)                                                    \
  void run##group##name(Teuchos::FancyOStream& out, bool& success);                             \
  [[maybe_unused]] const int line##group##name =                                                \
      HiSchur::Testing::conditionalTests()                                                      \
          .emplace_back(HiSchur::Testing::ConditionalTest{#group, #name, #condition, __FILE__,  \
                                                          __LINE__, [] { return (condition); }, \
                                                          run##group##name})                    \
          .line;                                                                                \
  void run##group##name(Teuchos::FancyOStream& out, bool& success)
