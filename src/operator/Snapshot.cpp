#include "operator/Snapshot.hpp"

#include <algorithm>
#include <cmath>

#include "core/Text.hpp"

namespace HiSchur {

const Components& Snapshot::components() const {
  if (!components_) {
    components_ = std::make_shared<Components>(*structure_, isSymmetricWhereFree(),
                                               [&](int row, const std::vector<bool>& columns) {
                                                 return terms_->sumsToZero(row, columns);
                                               });
  }
  return *components_;
}

const MatrixProperties& Snapshot::properties() const {
  return properties_ ? *properties_ : properties_.emplace(*structure_);
}

const TermTiles& Snapshot::entries(const std::string& user) const {
  if (hasEntries()) return *terms_->entries();
  throw NeedsEntries(user);
}

NeedsEntries::NeedsEntries(const std::string& name)
    : Error(name +
            " needs the entries of the K_i, which this operator does not hold. Set \"Random "
            "Field/Operator Form\" to Expansion."),
      user(name) {}

std::vector<TripleEntry> Snapshot::nonzeroEntries(Range blocks) const {
  std::vector<TripleEntry> entries = coupling().entries(blocks, blocks);
  const auto vanishes = [&](const TripleEntry& e) { return e.term > 0 && norm(e.term) == 0; };
  entries.erase(std::remove_if(entries.begin(), entries.end(), vanishes), entries.end());
  return entries;
}

void Snapshot::diagonalRatios(const std::vector<int>& terms, int tile, double* ratios) const {
  const int lanes = kernels().lanes;
  std::array<double, mostLanes> inverse = {};
  for (int l = 0, r = tile * lanes; l < lanes && r < rows(); ++l, ++r) {
    if (std::isnormal(structure_->diagonal[r])) inverse[l] = 1 / structure_->diagonal[r];
  }
  terms_->diagonals(terms, tile, ratios);
  for (const int term : terms) {
    for (int l = 0; l < lanes; ++l, ++ratios) *ratios = term == 0 ? 1 : inverse[l] * *ratios;
  }
}

void Snapshot::residual(const double* b, const double* x, double* r) const {
  const std::size_t stride = space_->levels().blocks();
  multiply(space_->wholeProduct(), Mode::Plain, -1, {x, stride}, 1, {b, stride}, {r, stride});
}

void Snapshot::multiplyByMean(ConstBlocks x, Blocks y) const {
  const SparseRows& K0 = structure_->K0;
  withGhosts_.resize(structure_->weights.size());
  for (int r = 0; r < rows(); ++r) withGhosts_[r] = *x.row(r);
  halo().fill(withGhosts_);
  for (int r = 0; r < rows(); ++r) {
    double sum = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p)
      sum += K0.values[p] * withGhosts_[K0.columns[p]];
    *y.row(r) = sum;
  }
  for (const int r : components().pinned) *y.row(r) += structure_->pin(r) * withGhosts_[r];
}

}  // namespace HiSchur
