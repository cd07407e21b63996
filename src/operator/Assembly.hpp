#pragma once

#include "chaos/Levels.hpp"
#include "chaos/TripleEntries.hpp"
#include "operator/Snapshot.hpp"

namespace HiSchur {

/// Whether a matrix keeps the columns of its decoupled rows, off the diagonal.
enum class Columns { All, Free };

/// Forms the sum of G_i (x) K_i over `entries`, which lie in the rows and columns `blocks` and are
/// sorted as Coupling::entries sorts them. `map` is that of vectors with these blocks. Collective.
Teuchos::RCP<CrsMatrix> assemble(const Snapshot& snapshot, const std::vector<TripleEntry>& entries,
                                 Range blocks, const Teuchos::RCP<const Map>& map,
                                 Columns columns = Columns::All);

/// `rows`, which are numbered as the layout, on a contiguous map from zero. Collective.
Teuchos::RCP<CrsMatrix> spatialMatrix(const Snapshot& snapshot, const SparseRows& rows,
                                      Columns columns);

}  // namespace HiSchur
