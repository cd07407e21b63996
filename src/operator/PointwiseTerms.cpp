#include "operator/PointwiseTerms.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Threads.hpp"
#include "structure/Components.hpp"

namespace HiSchur {
namespace {

/// Moves the points of all layers into the first, and returns the layer of each.
std::vector<int> joinLayers(std::vector<PointMatrices>& layers) {
  PointMatrices& all = layers[0];
  std::vector<int> layerOf(all.points(), 0);
  for (std::size_t layer = 1; layer < layers.size(); ++layer) {
    const PointMatrices own = std::move(layers[layer]);
    for (int q = 0; q < own.points(); ++q) {
      all.entries.insert(all.entries.end(), &own.entries[own.start[q]],
                         own.entries.data() + own.start[q + 1]);
      all.endPoint(own.shiftOf(q));
    }
    layerOf.resize(all.points(), static_cast<int>(layer));
  }
  return layerOf;
}

}  // namespace

template <class Visit>
void PointwiseTerms::forEntries(const Visit& visit) const {
  const TermPatterns::Pattern& pattern = numbering_.patterns->patterns()[0];
  const auto graph = pattern.graph->getLocalGraphHost();
  std::vector<std::size_t> placeOf(numbering_.weights.size());
  for (const PointFactors::Piece& piece : factors_.pieces) {
    for (int r = 0; r < piece.rows; ++r) {
      const int row = factors_.rowsOf(piece)[r];
      const std::size_t first = graph.row_map(pattern.rowOf[row]);
      const std::size_t last = graph.row_map(pattern.rowOf[row] + 1);
      for (std::size_t p = first; p < last; ++p) placeOf[pattern.columnOf[graph.entries(p)]] = p;
      for (int c = 0; c < piece.columns; ++c) {
        // Outside the pattern, the factors give only rounding errors.
        const std::size_t p = placeOf[factors_.columnsOf(piece)[c]];
        if (p >= first && p < last &&
            pattern.columnOf[graph.entries(p)] == factors_.columnsOf(piece)[c])
          visit(piece.point, row, p, factors_.entry(piece, r, c));
      }
    }
  }
}

Teuchos::RCP<CrsMatrix> PointwiseTerms::emptyMatrix() const {
  const auto K = Teuchos::rcp(new CrsMatrix(mean_->getCrsGraph()));
  K->fillComplete();
  return K;
}

PointwiseTerms::PointwiseTerms(PointwiseParts parts, const Map& ordered)
    : mean_(parts.mean),
      variables_(parts.layers[0].variables),
      others_(parts.others),
      fixedTerms_(parts.fixed),
      layers_(parts.layers.size()),
      layerOf_(joinLayers(parts.layers)),
      numbering_({mean_}, std::make_shared<TermPatterns>(TermMatrices{mean_}, ordered)),
      factors_(parts.layers[0], numbering_),
      g_(std::move(parts.layers[0].g)) {
  parts.layers.clear();
  // The size of a layer's fluctuation in the other variables.
  std::vector<double> ofOthers(layers_, 0.0);
  for (std::size_t layer = 0; others_ && layer < layers_; ++layer) {
    for (int term = 1; term < others_->terms.size(); ++term)
      ofOthers[layer] += (1 + probeValue(term, 1) / 4) * others_->factors[layer][term];
  }
  // A point may lie on several ranks, and must get the same size on each.
  std::vector<double> sizes(layerOf_.size(), 0.0);
  for (std::size_t q = 0; q < sizes.size(); ++q) {
    double odd = 0;
    for (int d = 0; d < variables_; ++d) {
      sizes[q] += std::pow(g_[q * variables_ + d], 2);
      odd += probeValue(d, 0) * g_[q * variables_ + d];
    }
    sizes[q] = std::sqrt(sizes[q]) + odd / (2 * std::sqrt(variables_));
    sizes[q] = sizes[q] * factorOf(static_cast<int>(q), 0) + ofOthers[layerOf_[q]];
  }

  const auto typical = emptyMatrix();
  const auto K0 = mean_->getLocalMatrixHost();
  std::vector<double> rest(K0.values.data(), K0.values.data() + K0.values.extent(0));
  std::vector<double> magnitudes(rest.size(), 0.0);
  {
    const auto values = typical->getLocalMatrixHost().values;
    forEntries([&](int point, int /*row*/, std::size_t p, double value) {
      values(p) += sizes[point] * value;
      rest[p] -= factorOf(point, 0) * value;
      magnitudes[p] += std::abs(factorOf(point, 0) * value);
    });
  }
  const TermPatterns::Pattern& pattern = numbering_.patterns->patterns()[0];
  for (const int own : pattern.rowOf) {
    for (auto p = K0.graph.row_map(own); p < K0.graph.row_map(own + 1); ++p) {
      if (!cancels(rest[p], magnitudes[p]))
        fixed_.add(pattern.columnOf[K0.graph.entries(p)], rest[p]);
    }
    fixed_.endRow();
  }
  TermMatrices all = {mean_, typical};
  all.insert(all.end(), fixedTerms_.begin(), fixedTerms_.end());
  measures_ = outline_.emplace(std::make_shared<TileLayout>(all, ordered), all).measures();
  std::vector<double>& norms = measures_->norms;
  const double largest = *std::max_element(norms.begin() + 1, norms.end());
  norms.resize(1);
  norms.resize(others_ ? others_->terms.size() : variables_ + 1, largest);
}

// The term of psi = s He_a is m g^a / (s a!), where s^2 a! is the squared norm.
TermMatrices PointwiseTerms::expansion(const std::vector<Hermite>& terms) const {
  constexpr std::size_t atOnce = 16;
  const std::size_t points = g_.size() / variables_;
  TermMatrices matrices = {mean_};
  std::vector<double> k(points * atOnce);
  std::vector<double> sums;
  for (std::size_t first = 1; first < terms.size(); first += atOnce) {
    const std::size_t count = std::min(atOnce, terms.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      const auto& [index, norm] = terms[first + i];
      const Powers shifted = others_ ? others_->partOf(index, true) : index;
      std::vector<double> factors(layers_, 1 / std::sqrt(norm * factorialOf(shifted)));
      for (std::size_t layer = 0; others_ && layer < layers_; ++layer)
        factors[layer] *= others_->factorOf(layer, index);
      for (std::size_t q = 0; q < points; ++q) {
        double& own = k[q * atOnce + i] = factors[layerOf_[q]];
        for (const Power& p : shifted) {
          for (int a = 0; a < p.degree; ++a) own *= g_[q * variables_ + p.variable];
        }
      }
    }
    sums.assign(mean_->getLocalMatrixHost().values.extent(0) * atOnce, 0.0);
    forEntries([&](int point, int /*row*/, std::size_t p, double value) {
      for (std::size_t i = 0; i < atOnce; ++i)
        sums[p * atOnce + i] += k[point * atOnce + i] * value;
    });
    for (std::size_t i = 0; i < count; ++i) {
      const auto K = emptyMatrix();
      const auto values = K->getLocalMatrixHost().values;
      for (std::size_t p = 0; p < values.extent(0); ++p) values(p) = sums[p * atOnce + i];
      // They have the graph of K_0.
      for (std::size_t j = 0; j < fixedTerms_.size(); ++j) {
        if (others_->terms.find(terms[first + i].index) != others_->fixedTerms[j]) continue;
        kernels().addAndSquare(1, fixedTerms_[j]->getLocalMatrixHost().values.data(), values.data(),
                               values.extent(0));
      }
      matrices.emplace_back(K);
    }
  }
  return matrices;
}

PointwiseParts PointwiseTerms::transposed() const {
  const Map& rows = numbering_.patterns->map();
  const auto graph = mean_->getCrsGraph()->getLocalGraphHost();
  PointwiseParts parts = {
      HiSchur::transposed(mean_), {layers_, PointMatrices(variables_)}, others_, {}};
  int latest = -1;
  const auto endPoint = [&] {
    if (latest >= 0) parts.layers[layerOf_[latest]].endPoint(&g_[std::size_t(latest) * variables_]);
  };
  forEntries([&](int point, int row, std::size_t p, double value) {
    if (point != latest) endPoint();
    latest = point;
    parts.layers[layerOf_[point]].entries.push_back(
        {mean_->getColMap()->getGlobalElement(graph.entries(p)), rows.getGlobalElement(row),
         value});
  });
  endPoint();
  for (PointMatrices& points : parts.layers) points.sendToOwners(*mean_->getRowMap());
  for (const auto& K : fixedTerms_) parts.fixed.emplace_back(HiSchur::transposed(K));
  return parts;
}

template <class T>
const PointwiseTerms::Tiles<T>& PointwiseTerms::tiles(std::size_t layer) const {
  const auto [known, isNew] = std::get<std::map<std::size_t, Tiles<T>>>(tiles_).try_emplace(layer);
  Tiles<T>& all = known->second;
  if (!isNew) return all;
  const std::size_t lanes = kernels().lanes * sizeof(double) / sizeof(T);
  std::vector<std::pair<const PointFactors::Piece*, int>> members;
  std::vector<int> rows;
  std::vector<int> columns;
  reserveLarge(all.values, 3 * factors_.values.size() / layers_);
  // The place of each row and of each column in the present tile, or -1.
  std::vector<int> rowPlaces(numbering_.weights.size(), -1);
  std::vector<int> columnPlaces = rowPlaces;
  const auto gather = [](const int* indices, int count, std::vector<int>& list,
                         std::vector<int>& places) {
    for (const int* index = indices; index != indices + count; ++index) {
      if (std::exchange(places[*index], 0) < 0) list.push_back(*index);
    }
  };
  const auto number = [](std::vector<int>& list, std::vector<int>& places) {
    std::sort(list.begin(), list.end());
    for (std::size_t k = 0; k < list.size(); ++k) places[list[k]] = static_cast<int>(k);
  };
  const auto endTile = [&] {
    number(rows, rowPlaces);
    number(columns, columnPlaces);
    const PointTile tile = {all.indices.size(), all.values.size(), static_cast<int>(columns.size()),
                            static_cast<int>(rows.size())};
    all.tiles.push_back(tile);
    all.mostColumns = std::max(all.mostColumns, tile.columns);
    for (const auto* list : {&columns, &rows})
      all.indices.insert(all.indices.end(), list->begin(), list->end());
    all.values.resize(tile.values + (columns.size() + rows.size()) * lanes, 0);
    all.points.resize(all.tiles.size() * lanes, 0);
    for (std::size_t l = 0; l < members.size(); ++l) {
      const auto& [piece, k] = members[l];
      all.points[(all.tiles.size() - 1) * lanes + l] = piece->point;
      T* lane = &all.values[tile.values + l];
      double sum = 0;
      for (int c = 0; c < piece->columns; ++c) {
        sum += factors_.right(*piece, k)[c];
        lane[columnPlaces[factors_.columnsOf(*piece)[c]] * lanes] =
            static_cast<T>(factors_.right(*piece, k)[c]);
      }
      // The largest entry of r is about one. A sum that should be zero would let offsets in.
      lane[0] = std::abs(sum) < 1e-13 ? 0 : static_cast<T>(sum);
      for (int r = 0; r < piece->rows; ++r)
        lane[(tile.columns + rowPlaces[factors_.rowsOf(*piece)[r]]) * lanes] =
            static_cast<T>(factors_.left(*piece, k)[r]);
    }
    for (const int row : rows) rowPlaces[row] = -1;
    for (const int column : columns) columnPlaces[column] = -1;
    members.clear();
    rows.clear();
    columns.clear();
  };
  for (const PointFactors::Piece& piece : factors_.pieces) {
    if (layerOf_[piece.point] != static_cast<int>(layer)) continue;
    for (int k = 0; k < piece.rank; ++k) {
      if (k == 0 || members.empty()) {
        gather(factors_.rowsOf(piece), piece.rows, rows, rowPlaces);
        gather(factors_.columnsOf(piece), piece.columns, columns, columnPlaces);
      }
      members.emplace_back(&piece, k);
      if (members.size() == lanes) endTile();
    }
  }
  if (!members.empty()) endTile();
  return all;
}

template <class T>
double PointwiseTerms::run(const BlockProduct& P, const ProductCall<T>& given) const {
  if (P.shifts() == nullptr) return outline_.value().multiply(P, given);
  if (given.mode == Mode::Transposed && !measures().symmetric) {
    if (!transposes_)
      transposes_ = std::make_unique<PointwiseTerms>(transposed(), numbering_.patterns->map());
    ProductCall<T> plain = given;
    plain.mode = Mode::Plain;
    return transposes_->run(P, plain);
  }
  // Each part adds to what those before it have left in y.
  ProductCall<T> part = given;
  part.partner = {};
  const auto goOn = [&] {
    part.beta = 1;
    part.z = given.y;
  };
  if (P.fixedPart() != nullptr) {
    part.mode = Mode::Plain;
    outline_.value().multiply(*P.fixedPart(), part);
    goOn();
  }
  const Halo& halo = numbering_.halo();
  const std::size_t inputs = P.inputs().size();
  T* ghosts = ghosts_.reserve<T>(halo.size() * inputs);
  if (inputs > 0) halo.start(given.x.data, given.x.stride * sizeof(T), inputs * sizeof(T), ghosts);
  if (inputs > 0) halo.finish();
  for (std::size_t layer = 0; layer + 1 < layers_; ++layer, goOn())
    runLayer(layer, *P.shifts(), part, ghosts);
  part.partner = given.partner;
  return runLayer(layers_ - 1, *P.shifts(), part, ghosts);
}

template <class T>
double PointwiseTerms::runLayer(std::size_t layer, const Shifts& shifts,
                                const ProductCall<T>& given, const T* ghosts) const {
  const Tiles<T>& own = tiles<T>(layer);
  const std::size_t inputs = shifts.inputs();
  // The first layer also takes the part that is not random.
  const std::vector<std::size_t> noEntries(layer == 0 ? 0 : fixed_.start.size(), 0);
  const PointProductOf<T> call = {shifts.schedule<T>(layer),
                                  own.tiles.data(),
                                  static_cast<int>(own.tiles.size()),
                                  own.indices.data(),
                                  own.values.data(),
                                  own.points.data(),
                                  g_.data(),
                                  variables_,
                                  layer == 0 ? fixed_.start.data() : noEntries.data(),
                                  fixed_.columns.data(),
                                  fixed_.values.data(),
                                  fixed_.rows(),
                                  given.x,
                                  {ghosts, inputs},
                                  given.beta == 0 ? InputOf<T>() : given.z,
                                  given.partner,
                                  given.y,
                                  given.alpha,
                                  given.beta};
  const std::size_t vectors =
      call.shifts.numVariables + (others_ ? 2 : 1) * (call.shifts.slots + shiftPadding);
  const std::size_t scratch = vectors * kernels().lanes + own.mostColumns * (inputs + shiftPadding);
  return sumOverTiles(0, fixed_.rows(), scratch_, scratch, [&](int first, int last, double* space) {
    return kernels().on<T>().pointProduct(call, first, last, space);
  });
}

template double PointwiseTerms::run(const BlockProduct&, const ProductCall<double>&) const;
template double PointwiseTerms::run(const BlockProduct&, const ProductCall<float>&) const;

// One typical matrix stands for all linear terms here, and a constant factor allows for the terms
// of higher degree.
void PointwiseTerms::addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                                   double* y) const {
  constexpr double higherTerms = 8;
  std::array<double, 3> largest = {};
  for (std::size_t term = 1; term < C.size(); ++term) {
    for (int k = 0; k < 3; ++k) largest[k] = std::max(largest[k], higherTerms * C[term][k]);
  }
  std::vector<std::array<double, 3>> own = {C[0], largest};
  for (std::size_t j = 0; j < fixedTerms_.size(); ++j) own.push_back(C[others_->fixedTerms[j]]);
  outline_.value().addMagnitudes(own, x, y);
}

void PointwiseTerms::diagonals(const std::vector<int>& terms, int tile, double* values) const {
  if (diagonals_.empty()) {
    diagonals_.assign(std::size_t(fixed_.rows()) * variables_, 0.0);
    for (const PointFactors::Piece& piece : factors_.pieces) {
      const int* columns = factors_.columnsOf(piece);
      for (int r = 0; r < piece.rows; ++r) {
        const std::size_t row = factors_.rowsOf(piece)[r];
        const auto c = static_cast<int>(std::find(columns, columns + piece.columns, row) - columns);
        const double value =
            c < piece.columns ? factorOf(piece.point, 0) * factors_.entry(piece, r, c) : 0;
        for (int d = 0; d < variables_; ++d)
          diagonals_[row * variables_ + d] += value * g_[std::size_t(piece.point) * variables_ + d];
      }
    }
  }
  const int lanes = kernels().lanes;
  for (const int term : terms) {
    for (int r = tile * lanes; r < (tile + 1) * lanes; ++r)
      *values++ = r >= fixed_.rows() || term > variables_ ? 0
                  : term == 0                             ? numbering_.diagonal[r]
                              : diagonals_[std::size_t(r) * variables_ + term - 1];
  }
}

}  // namespace HiSchur
