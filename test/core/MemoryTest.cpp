// What limits the memory, and that the choices heed it.

#include <sys/resource.h>
#include <unistd.h>

#include <Teuchos_UnitTestHarness.hpp>
#include <filesystem>
#include <fstream>

#include "core/Memory.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

TEUCHOS_UNIT_TEST(Memory, TheLeastLimitOfAnyEnclosingControlGroupCounts) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / concat("hischur-groups-", getpid());
  const auto put = [&](const std::string& name, const std::string& text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  TEST_EQUALITY(controlGroupLimit(root), INFINITY);
  put("sys/fs/cgroup/memory.max", "9000\n");
  TEST_EQUALITY(controlGroupLimit(root), 9000.0);

  put("proc/self/cgroup", "0::/slurm/job_7/step_0\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job_7/memory.max", "4000\n");
  put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  TEST_EQUALITY(controlGroupLimit(root), 4000.0);

  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job:9\n0::/\n");
  put("sys/fs/cgroup/memory/slurm/job:9/memory.limit_in_bytes", "3000\n");
  put("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  TEST_EQUALITY(controlGroupLimit(root), 3000.0);
  fs::remove_all(root);
}

// A sanitizer maps terabytes.
#ifndef __SANITIZE_ADDRESS__
TEUCHOS_UNIT_TEST(Memory, FactorsThatExceedTheLimitOfTheProcessAreNotChosen) {
  // A saddle point on 44^3 elements, whose factors would take over 3 GB.
  const ModelProblem model({{"Problem/Spatial Dimension", "3"},
                            {"Problem/Elements per Side", "44"},
                            {"Basis/Order", "0"}});
  const auto K = model.K(0).getLocalMatrixHost();
  for (int r = 0; r < K.numRows(); ++r) {
    const bool negated = model.K(0).getRowMap()->getGlobalElement(r) % 1000 == 0;
    for (auto p = K.graph.row_map(r); negated && p < K.graph.row_map(r + 1); ++p) K.values(p) *= -1;
  }
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit tight = {pages * sysconf(_SC_PAGESIZE) + 500000000, before.rlim_max};
  setrlimit(RLIMIT_AS, &tight);
  SolveResult result;
  const std::string error = errorFrom([&] { result = model.solve(); });
  setrlimit(RLIMIT_AS, &before);
  TEST_EQUALITY(error + result.failure, "");
  TEST_ASSERT(mentions(result.choices["mean_preconditioner"], "Ifpack2", out));
}
#endif

}  // namespace
}  // namespace HiSchur::Testing
