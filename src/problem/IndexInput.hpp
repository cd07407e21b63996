#pragma once

#include <string>

#include "HiSchur_Types.hpp"
#include "core/Collective.hpp"
#include "io/IndexFile.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {

/// Rank 0 reads the file, and all ranks parse it; see parseIndexFile(). Collective.
inline IndexFile readIndexFile(const std::string& path, const std::string& role, int dimension,
                               int highestDegree, const Comm& comm) {
  constexpr double largestFile = 1e8;
  std::string text;
  collectively(comm, [&] {
    if (comm.getRank() == 0) text = readTextOrGzipFile(path, role, largestFile);
  });
  text = broadcastText(comm, 0, std::move(text));
  IndexFile file;
  collectively(comm, [&] { file = parseIndexFile(text, path, dimension, highestDegree); });
  return file;
}

}  // namespace HiSchur
