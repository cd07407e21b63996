#include "core/Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// The bytes that all processes on this machine, or in this container, have between them.
double sharedMemoryLimit() {
  return std::min(controlGroupLimit(), static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                           static_cast<double>(sysconf(_SC_PAGESIZE)));
}

int ranksOnThisMachine(const Comm& comm) {
  if (comm.getSize() == 1) return 1;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(rawComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int ranks = 1;
  MPI_Comm_size(machine, &ranks);
  MPI_Comm_free(&machine);
  return ranks;
}

double addressSpaceLimit() {
  rlimit limit{};
  return getrlimit(RLIMIT_AS, &limit) == 0 ? static_cast<double>(limit.rlim_cur) : INFINITY;
}

/// The bytes that Linux could give without swapping. On other systems the result is infinite.
double availableMemory() {
  std::ifstream file("/proc/meminfo");
  double kibibytes = 0;
  for (std::string word; file >> word;) {
    if (word == "MemAvailable:" && file >> kibibytes) return 1024 * kibibytes;
  }
  return INFINITY;
}

}  // namespace

double controlGroupLimit(const std::string& root) {
  double limit = INFINITY;
  const auto climb = [&](const char* mount, std::string group, const char* name) {
    for (;; group.erase(group.rfind('/'))) {
      double bytes = 0;
      if (std::ifstream file(concat(root, mount, group, name)); file >> bytes && bytes > 0)
        limit = std::min(limit, bytes);
      if (group.find('/') == std::string::npos) return;
    }
  };
  // Each line is "number:controllers:path". Version 2 names no controller.
  std::array<std::string, 2> groups;
  std::ifstream list(root + "/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(list, number, ':') &&
                                              std::getline(list, controllers, ':') &&
                                              std::getline(list, path);) {
    if (controllers.empty() || holdsWord(controllers, "MEMORY"))
      groups[controllers.empty() ? 1 : 0] = path;
  }
  climb("/sys/fs/cgroup/memory", groups[0], "/memory.limit_in_bytes");
  climb("/sys/fs/cgroup", groups[1], "/memory.max");
  return limit;
}

double memoryLimit() { return std::min(sharedMemoryLimit(), addressSpaceLimit()); }

double memoryShare(const Comm& comm) {
  return std::min(addressSpaceLimit(), sharedMemoryLimit() / ranksOnThisMachine(comm));
}

double spareMemory(const Comm& comm) {
  const int ranks = ranksOnThisMachine(comm);
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({addressSpaceLimit() - page * mapped,
                   sharedMemoryLimit() / ranks - page * resident, availableMemory() / ranks});
}

}  // namespace HiSchur
