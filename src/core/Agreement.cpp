#include "core/Agreement.hpp"

#include <algorithm>
#include <array>
#include <iomanip>
#include <set>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Pairs of a parameter's path and its value.
using PlainValues = std::set<std::pair<std::string, std::string>>;

bool concernsOneRank(const std::string& name) {
  return name == "Verbosity" || name == "user data" || name.rfind("partitioner:", 0) == 0;
}

void collectValues(const Teuchos::ParameterList& list, const std::string& path,
                   PlainValues& values) {
  for (const std::string& name : namesIn(list)) {
    if (concernsOneRank(name)) continue;
    const Teuchos::ParameterEntry& entry = list.getEntry(name);
    const std::string here = concat(path, "/", name);
    if (entry.isList()) {
      collectValues(list.sublist(name), here, values);
    } else if (entry.isType<bool>() || entry.isType<int>() || entry.isType<long long>() ||
               entry.isType<double>() || entry.isType<std::string>()) {
      values.emplace(here, concat(std::boolalpha, std::setprecision(17), entry.getAny(false)));
    }
  }
}

PlainValues valuesOfFirstRank(const Comm& comm, const PlainValues& mine) {
  std::ostringstream packed;
  for (const auto& [name, value] : mine) packed << std::quoted(name) << std::quoted(value);
  PlainValues values;
  std::istringstream unpacked(broadcastText(comm, 0, packed.str()));
  for (std::string name, value; unpacked >> std::quoted(name) >> std::quoted(value);)
    values.emplace(name, value);
  return values;
}

std::string shownValue(const PlainValues& values, const std::string& name) {
  const auto found = values.lower_bound({name, ""});
  return found != values.end() && found->first == name ? '"' + found->second + '"' : "not set";
}

}  // namespace

void requireSame(const Comm& comm, long long value, const char* what) {
  if (comm.getSize() == 1) return;
  std::array<long long, 2> most = {-value, value};
  MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_LONG_LONG, MPI_MAX, rawComm(comm));
  if (-most[0] == most[1]) return;
  fail("The ranks pass different ", what, ", from ", -most[0], " to ", most[1],
       ". Every rank must pass the same.");
}

void requireSame(const Comm& comm, const Teuchos::ParameterList& list, const std::string& path) {
  if (comm.getSize() == 1) return;
  PlainValues mine;
  collectValues(list, path, mine);
  const PlainValues first = valuesOfFirstRank(comm, mine);
  collectively(comm, [&] {
    std::vector<PlainValues::value_type> differing;
    std::set_symmetric_difference(mine.begin(), mine.end(), first.begin(), first.end(),
                                  std::back_inserter(differing));
    if (differing.empty()) return;
    const std::string& name = differing.front().first;
    fail("Parameter \"", name, "\" is ", shownValue(first, name), " on rank 0, but ",
         shownValue(mine, name), " on rank ", comm.getRank(),
         ". Every rank must pass the same parameters.");
  });
}

void requireMapOnEachRank(const MultiVector& X, const Map& map, const char* what,
                          const char* remedy) {
  collectively(*map.getComm(), [&] {
    if (X.getMap().is_null() || !map.locallySameAs(*X.getMap())) refuseMap(X, map, what, remedy);
  });
}

}  // namespace HiSchur
