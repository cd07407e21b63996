#pragma once

#include "core/ColumnApply.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

/// S = A - B D^-1 C, which eliminates the top level from [A B; C D] [x; y] = [f; g]. Full vectors
/// have all blocks, and reduced ones those below the top level.
class SchurReduction : public Operator {
 public:
  /// `built` has a solve for the top level, and `map` is that of reduced vectors.
  SchurReduction(std::shared_ptr<const BuiltPlan> built, Teuchos::RCP<const Map> map);

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp transposition, double alpha,
             double beta) const override;
  bool hasTransposeApply() const override { return built_->plan().traits.transposable; }
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

  /// reduced = f - B D^-1 g
  void reduce(const MultiVector& rightHandSide, MultiVector& reduced) const;

  /// solution = [x; D^-1 (g - C x)]
  void recover(const MultiVector& rightHandSide, const MultiVector& x, MultiVector& solution) const;

 private:
  std::shared_ptr<const BuiltPlan> built_;
  const Snapshot& snapshot_;
  BlockSolver& inverse_;
  Teuchos::RCP<const Map> map_;
  Range top_;
  std::size_t reducedStride_;
  std::size_t fullStride_;
  BlockProduct A_;
  BlockProduct B_;
  BlockProduct C_;
  mutable WorkBlocks work_;
  mutable ColumnApply columns_;
};

}  // namespace HiSchur
