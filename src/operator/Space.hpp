#pragma once

#include <memory>

#include "chaos/Coupling.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "operator/BlockProduct.hpp"
#include "operator/RowOrder.hpp"

namespace HiSchur {

/// The unknowns of a Galerkin system, and the G_i that couple them.
///
/// A stochastic vector holds the blocks of each spatial row together, in the order of Levels, and
/// the rows in the order of RowOrder.
class Space {
 public:
  /// Collective.
  Space(std::shared_ptr<const Coupling> coupling, RowOrder order)
      : coupling_(std::move(coupling)), order_(std::move(order)), map_(mapOf(levels().blocks())) {
    collectively(comm(), [&] {
      whole_ = std::make_shared<BlockProduct>(product(allBlocks(), allBlocks()));
    });
  }
  /// The same blocks on other rows. Collective.
  Space(const Space& like, RowOrder order)
      : coupling_(like.coupling_),
        order_(std::move(order)),
        map_(mapOf(levels().blocks())),
        whole_(like.whole_) {}

  /// The same unknowns with other G_i. Collective.
  Space(const Space& like, std::shared_ptr<const Coupling> coupling) : Space(like) {
    coupling_ = std::move(coupling);
    collectively(comm(), [&] {
      whole_ = std::make_shared<BlockProduct>(product(allBlocks(), allBlocks()));
    });
  }

  const Coupling& coupling() const { return *coupling_; }
  const Levels& levels() const { return coupling_->levels(); }
  const RowOrder& order() const { return order_; }
  int rows() const { return order_.size(); }
  Range allBlocks() const { return {0, levels().blocks()}; }

  const Comm& comm() const { return *map_->getComm(); }
  const Teuchos::RCP<const Map>& map() const { return map_; }

  /// The map of vectors with `blocks` blocks. Collective.
  Teuchos::RCP<const Map> mapOf(int blocks) const {
    return contiguousMap(std::size_t(rows()) * blocks, order_.orderedMap()->getComm());
  }

  /// The product with the blocks in `rows` and `columns`.
  BlockProduct product(Range rows, Range columns) const {
    if (coupling_->isPointwise()) return {*coupling_, coupling_->polynomials(rows), columns};
    return {coupling_->entries(rows, columns), rows, columns};
  }
  const BlockProduct& wholeProduct() const { return *whole_; }

 private:
  std::shared_ptr<const Coupling> coupling_;
  RowOrder order_;
  Teuchos::RCP<const Map> map_;
  std::shared_ptr<const BlockProduct> whole_;
};

}  // namespace HiSchur
