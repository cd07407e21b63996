#include "io/ResultFiles.hpp"

#include <cstdint>
#include <cstring>

#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

void writeBigEndian(SharedFolder& folder, const MultiVector& array, std::size_t column) {
  const double* values = readColumn(array, column);
  folder.writeItems(array.getLocalLength(), [&](std::size_t r, std::string& bytes) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + r, sizeof bits);
    for (int shift = 56; shift >= 0; shift -= 8) bytes += static_cast<char>(bits >> shift);
  });
  folder.write("\n");
}

}  // namespace

void writeVtkFile(SharedFolder& folder, const std::string& name, const Outcome& outcome) {
  const int side = outcome.mesh->elementsPerSide + 1;
  const std::string spacing = exactText(1.0 / outcome.mesh->elementsPerSide);
  const auto points = outcome.mean->getGlobalLength();
  folder.startFile(name, concat("# vtk DataFile Version 3.0\nHiSchur",
                                outcome.result.converged ? "" : ", NOT CONVERGED",
                                "\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS ", side, " ", side,
                                " ", outcome.mesh->dimension == 3 ? side : 1, "\nORIGIN 0 0 0\n",
                                "SPACING ", spacing, " ", spacing, " ", spacing, "\nPOINT_DATA ",
                                points, "\nSCALARS mean double 1\nLOOKUP_TABLE default\n"));
  writeBigEndian(folder, *outcome.mean, 0);

  // By default VTK reads only the first SCALARS, but every array of a FIELD.
  std::size_t arrays = 1;
  for (const Statistic& statistic : outcome.statistics) arrays += statistic.labels.size();
  folder.write(concat("FIELD statistics ", arrays, "\n"));
  const auto writeArray = [&](const std::string& label, const MultiVector& array, std::size_t k) {
    folder.write(concat(label, " 1 ", points, " double\n"));
    writeBigEndian(folder, array, k);
  };
  writeArray("std_dev", *outcome.standardDeviation, 0);
  for (const Statistic& statistic : outcome.statistics) {
    for (std::size_t k = 0; k < statistic.labels.size(); ++k) {
      writeArray(statistic.labels[k], *statistic.values, k);
    }
  }
}

}  // namespace HiSchur
