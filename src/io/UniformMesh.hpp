#pragma once

namespace HiSchur {

/// The unit square or cube. Row r is node r, counted with x fastest.
struct UniformMesh {
  int dimension;
  int elementsPerSide;
};

}  // namespace HiSchur
