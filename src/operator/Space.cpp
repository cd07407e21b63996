#include "operator/Space.hpp"

#include "core/Collective.hpp"

namespace HiSchur {

Space::Space(std::shared_ptr<const Coupling> coupling, RowOrder order)
    : coupling_(std::move(coupling)), order_(std::move(order)), map_(mapOf(levels().blocks())) {
  collectively(comm(),
               [&] { whole_ = std::make_shared<BlockProduct>(product(allBlocks(), allBlocks())); });
}

Space::Space(const Space& like, RowOrder order)
    : coupling_(like.coupling_),
      order_(std::move(order)),
      map_(mapOf(levels().blocks())),
      whole_(like.whole_) {}

}  // namespace HiSchur
