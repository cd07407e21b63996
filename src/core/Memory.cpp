#include "core/Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// What all processes on this machine, or in this container, share.
double sharedMemoryLimit() {
  double limit = physicalMemory();
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double bytes = 0;
    if (std::ifstream file(path); file >> bytes && bytes > 0) limit = std::min(limit, bytes);
  }
  return limit;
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

/// What Linux could give without swapping; infinite elsewhere.
double availableMemory() {
  std::ifstream file("/proc/meminfo");
  double kibibytes = 0;
  for (std::string word; file >> word;) {
    if (word == "MemAvailable:" && file >> kibibytes) return 1024 * kibibytes;
  }
  return INFINITY;
}

}  // namespace

double physicalMemory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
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
