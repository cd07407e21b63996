#pragma once

#include "chaos/Levels.hpp"
#include "chaos/TripleEntries.hpp"
#include "operator/TermTiles.hpp"

namespace HiSchur {

/// Forms the sum of G_i (x) K_i over `entries`, which lie in the rows and columns `blocks` and are
/// sorted as Coupling::entries sorts them. `map` is that of vectors with these blocks. Collective.
Teuchos::RCP<CrsMatrix> assemble(const TermTiles& K, const std::vector<TripleEntry>& entries,
                                 Range blocks, const Teuchos::RCP<const Map>& map,
                                 Columns columns = Columns::All);

}  // namespace HiSchur
