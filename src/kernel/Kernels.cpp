#include "core/Text.hpp"
#include "kernel/Table.hpp"

namespace HiSchur {
namespace {

constexpr Kernels baselineKernels = table("baseline");

std::vector<const Kernels*> runnableKernels() {
  std::vector<const Kernels*> found;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
    found.push_back(&avx512Kernels);
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    found.push_back(&avx2Kernels);
  }
#endif
  found.push_back(&baselineKernels);
  return found;
}

const Kernels*& selectedKernels() {
  static const Kernels* selected = runnableKernels().front();
  return selected;
}

}  // namespace

const Kernels& kernels() { return *selectedKernels(); }

const Kernels& kernelsWithin(int widest) {
  for (const Kernels* set : runnableKernels()) {
    if (set->lanes <= widest) return *set;
  }
  return baselineKernels;
}

std::vector<std::string> availableInstructionSets() {
  std::vector<std::string> names;
  for (const Kernels* set : runnableKernels()) names.emplace_back(set->name);
  return names;
}

void selectInstructionSet(const std::string& name) {
  for (const Kernels* set : runnableKernels()) {
    if (name.empty() || name == set->name) {
      selectedKernels() = set;
      return;
    }
  }
  fail("This processor does not run \"", name,
       "\". Choose one of: ", join(availableInstructionSets(), ", "), ".");
}

}  // namespace HiSchur
