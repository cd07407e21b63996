#include "operator/Space.hpp"

#include "core/Collective.hpp"

namespace HiSchur {

Space::Space(std::shared_ptr<const Coupling> coupling, RowOrder order)
    : coupling_(std::move(coupling)), order_(std::move(order)), map_(mapOf(levels().blocks())) {
  collectively(comm(), [&] { whole_ = product(allBlocks(), allBlocks()); });
}

}  // namespace HiSchur
