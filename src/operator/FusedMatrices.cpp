#include "operator/FusedMatrices.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"

namespace HiSchur {

FusedMatrices::FusedMatrices(const GalerkinOperator::Matrices& matrices, const Map& ordered,
                             Buffer storage)
    : kernels_(HiSchur::kernels()),
      pattern_(matrices, ordered),
      terms_(static_cast<int>(matrices.size())),
      values_(std::move(storage)) {
  collectively(*ordered.getComm(), [&] { values_.reserve(layOutTiles()); });
  listFreshColumns();
  judge(copyValues(matrices, ordered), *ordered.getComm());
  pattern_.members.clear();
}

TiledMatrices FusedMatrices::tiled() const {
  return {pattern_.rows(),     terms_,         slotStart_.data(), columns_.data(),
          valueStart_.data(),  values_.data(), tileStart_.data(), freshStart_.data(),
          freshColumns_.data()};
}

/// Returns the number of values.
std::size_t FusedMatrices::layOutTiles() {
  const int lanes = kernels_.lanes;
  const int n = pattern_.rows();
  std::ptrdiff_t values = 0;
  std::vector<bool> present(pattern_.members.size());
  for (int first = 0, tile = 0; first < n; first += lanes, ++tile) {
    const int last = std::min(first + lanes, n);
    int width = 0;
    for (int r = first; r < last; ++r) width = std::max(width, pattern_.length(r));
    slotStart_.push_back(slotStart_.back() + width);

    // Padding has the value zero, and reads a row that the tile has in cache anyway.
    bool readsGhosts = false;
    for (int s = 0; s < width; ++s) {
      for (int r = first; r < first + lanes; ++r) {
        const bool real = r < last && s < pattern_.length(r);
        columns_.push_back(real ? pattern_.columns[pattern_.start[r] + s] : first);
        readsGhosts = readsGhosts || columns_.back() >= n;
      }
    }
    if (runs_.empty() || runs_.back().readsGhosts != readsGhosts)
      runs_.push_back({tile, tile, readsGhosts});
    ++runs_.back().last;

    for (std::size_t m = 0; m < present.size(); ++m) {
      const SharedPattern::Member& member = pattern_.members[m];
      present[m] = std::any_of(member.rowOf.begin() + first, member.rowOf.begin() + last,
                               [&](int own) { return member.start[own + 1] > member.start[own]; });
    }
    for (const int member : pattern_.memberOfTerm) {
      valueStart_.push_back(present[member] ? values : -1);
      if (present[member]) values += std::ptrdiff_t{width} * lanes;
    }
    tileStart_.push_back(values);
  }
  return values;
}

void FusedMatrices::listFreshColumns() {
  std::vector<int> lastTile(pattern_.rows() + pattern_.halo.size(), -2);
  const std::size_t lanes = kernels_.lanes;
  for (int tile = 0; tile < tiles(); ++tile) {
    for (std::size_t e = slotStart_[tile] * lanes; e < slotStart_[tile + 1] * lanes; ++e) {
      if (std::exchange(lastTile[columns_[e]], tile) < tile - 1)
        freshColumns_.push_back(columns_[e]);
    }
    freshStart_.push_back(static_cast<int>(freshColumns_.size()));
  }
}

std::vector<FusedMatrices::Measures> FusedMatrices::copyValues(
    const GalerkinOperator::Matrices& matrices, const Map& ordered) {
  const int lanes = kernels_.lanes;
  const int n = pattern_.rows();
  const GlobalOrdinal offset = contiguousMap(n, ordered.getComm())->getMinGlobalIndex();
  std::vector<std::array<double, 2>> probe(n + pattern_.halo.size());
  for (int c = 0; c < static_cast<int>(probe.size()); ++c) {
    const GlobalOrdinal index = c < n ? offset + c : pattern_.halo.contiguousIndex(c - n);
    probe[c] = {probeValue(index, 0), probeValue(index, 1)};
  }
  std::vector<decltype(matrices[0]->getLocalMatrixHost().values)> sources;
  for (const auto& matrix : matrices) sources.push_back(matrix->getLocalMatrixHost().values);

  // Some tiles at a time, so that each matrix is read in long pieces and measured while in cache.
  constexpr int tilesAtOnce = 32;
  std::vector<Measures> measures(terms_);
  std::vector<double> skewWeight;
  std::vector<double> offDiagonal;
  std::vector<double> staged;
  for (int firstTile = 0; firstTile < tiles(); firstTile += tilesAtOnce) {
    const int lastTile = std::min(firstTile + tilesAtOnce, tiles());
    const auto place = [&](int tile) {
      return std::size_t(slotStart_[tile] - slotStart_[firstTile]) * lanes;
    };
    skewWeight.clear();
    offDiagonal.clear();
    for (int tile = firstTile; tile < lastTile; ++tile) {
      const int* column = columns_.data() + std::size_t(slotStart_[tile]) * lanes;
      for (int s = slotStart_[tile]; s < slotStart_[tile + 1]; ++s) {
        for (int l = 0; l < lanes; ++l, ++column) {
          const int r = std::min(tile * lanes + l, n - 1);
          const int c = *column;
          skewWeight.push_back(c == r ? 0 : probe[r][0] * probe[c][1] - probe[r][1] * probe[c][0]);
          offDiagonal.push_back(c == r ? 0 : 1);
        }
      }
    }
    staged.resize(offDiagonal.size());

    for (int term = 0; term < terms_; ++term) {
      const SharedPattern::Member& member = pattern_.members[pattern_.memberOfTerm[term]];
      const double* source = sources[term].data();
      std::fill(staged.begin(), staged.end(), 0.0);
      for (int tile = firstTile; tile < lastTile; ++tile) {
        const std::ptrdiff_t start = valueStart_[std::size_t(tile) * terms_ + term];
        if (start < 0) continue;
        double* to = staged.data() + place(tile);
        for (int l = 0; l < std::min(lanes, n - tile * lanes); ++l) {
          const int own = member.rowOf[tile * lanes + l];
          for (std::size_t p = member.start[own]; p < member.start[own + 1]; ++p) {
            to[member.slot[p] * lanes + l] += source[p];
          }
        }
        std::copy_n(to, place(tile + 1) - place(tile), values_.data() + start);
      }
      Measures& m = measures[term];
      m.squares += kernels_.dot(staged.data(), staged.data(), staged.size());
      m.skew += kernels_.dot(staged.data(), skewWeight.data(), staged.size());
      m.offDiagonalSquares +=
          kernels_.weightedSquares(staged.data(), offDiagonal.data(), staged.size());
    }
  }
  return measures;
}

void FusedMatrices::judge(std::vector<Measures> measures, const Comm& comm) {
  sumOverRanks(comm, &measures[0].squares, 3 * terms_);
  for (int term = 0; term < terms_; ++term) {
    const Measures& m = measures[term];
    if (!std::isfinite(m.squares)) {
      fail("K_", term, " holds NaN, Inf or a value beyond 1e150. Check how it is assembled.");
    }
    norms_.push_back(std::sqrt(m.squares));
    // The diagonal is left out, since a penalty on it could hide any asymmetry. A term that is
    // rounding error beside K_0 has no symmetry to speak of.
    const double allowed =
        1e-10 * std::sqrt(m.offDiagonalSquares) + 1e-14 * std::sqrt(measures[0].offDiagonalSquares);
    symmetric_ = symmetric_ && std::abs(m.skew) <= allowed;
  }
}

}  // namespace HiSchur
