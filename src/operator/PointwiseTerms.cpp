#include "operator/PointwiseTerms.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Threads.hpp"
#include "structure/Components.hpp"

namespace HiSchur {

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

PointwiseTerms::PointwiseTerms(Teuchos::RCP<const CrsMatrix> mean, PointMatrices points,
                               const Map& ordered)
    : mean_(std::move(mean)),
      variables_(points.variables),
      numbering_({mean_}, std::make_shared<TermPatterns>(TermMatrices{mean_}, ordered)),
      factors_(points, numbering_),
      g_(std::move(points.g)) {
  // A point may lie on several ranks, and must get the same size on each.
  std::vector<double> sizes(points.points(), 0.0);
  for (std::size_t q = 0; q < sizes.size(); ++q) {
    double odd = 0;
    for (int d = 0; d < variables_; ++d) {
      sizes[q] += std::pow(g_[q * variables_ + d], 2);
      odd += probeValue(d, 0) * g_[q * variables_ + d];
    }
    sizes[q] = std::sqrt(sizes[q]) + odd / (2 * std::sqrt(variables_));
  }
  points = PointMatrices(0);

  const auto typical = emptyMatrix();
  const auto K0 = mean_->getLocalMatrixHost();
  std::vector<double> rest(K0.values.data(), K0.values.data() + K0.values.extent(0));
  std::vector<double> magnitudes(rest.size(), 0.0);
  {
    const auto values = typical->getLocalMatrixHost().values;
    forEntries([&](int point, int /*row*/, std::size_t p, double value) {
      values(p) += sizes[point] * value;
      rest[p] -= value;
      magnitudes[p] += std::abs(value);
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
  const TermMatrices both = {mean_, typical};
  measures_ = outline_.emplace(std::make_shared<TileLayout>(both, ordered), both).measures();
  measures_->norms.resize(variables_ + 1, measures_->norms[1]);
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
      const double factor = 1 / std::sqrt(norm * factorialOf(index));
      for (std::size_t q = 0; q < points; ++q) {
        double& own = k[q * atOnce + i] = factor;
        for (const Power& p : index) {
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
      matrices.emplace_back(K);
    }
  }
  return matrices;
}

std::pair<Teuchos::RCP<const CrsMatrix>, PointMatrices> PointwiseTerms::transposed() const {
  const Map& rows = numbering_.patterns->map();
  const auto graph = mean_->getCrsGraph()->getLocalGraphHost();
  PointMatrices points(variables_);
  int latest = 0;
  const auto endPoint = [&] { points.endPoint(g_.data() + std::size_t(latest) * variables_); };
  forEntries([&](int point, int row, std::size_t p, double value) {
    if (point != latest) endPoint();
    latest = point;
    points.entries.push_back({mean_->getColMap()->getGlobalElement(graph.entries(p)),
                              rows.getGlobalElement(row), value});
  });
  endPoint();
  points.sendToOwners(*mean_->getRowMap());
  return {HiSchur::transposed(mean_), std::move(points)};
}

template <class T>
const PointwiseTerms::Tiles<T>& PointwiseTerms::tiles() const {
  std::optional<Tiles<T>>& known = std::get<std::optional<Tiles<T>>>(tiles_);
  if (known) return *known;
  Tiles<T>& all = known.emplace(Tiles<T>{});
  const std::size_t lanes = kernels().lanes * sizeof(double) / sizeof(T);
  std::vector<std::pair<const PointFactors::Piece*, int>> members;
  std::vector<int> rows;
  std::vector<int> columns;
  reserveLarge(all.values, 3 * factors_.values.size());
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
    if (!transposes_) {
      auto [mean, points] = transposed();
      transposes_ =
          std::make_unique<PointwiseTerms>(mean, std::move(points), numbering_.patterns->map());
    }
    ProductCall<T> plain = given;
    plain.mode = Mode::Plain;
    return transposes_->run(P, plain);
  }
  const Halo& halo = numbering_.halo();
  const std::size_t inputs = P.inputs().size();
  T* ghosts = ghosts_.reserve<T>(halo.size() * inputs);
  if (inputs > 0) halo.start(given.x.data, given.x.stride * sizeof(T), inputs * sizeof(T), ghosts);
  const Tiles<T>& own = tiles<T>();
  if (inputs > 0) halo.finish();

  const PointProductOf<T> call = {P.shifts()->schedule<T>(),
                                  own.tiles.data(),
                                  static_cast<int>(own.tiles.size()),
                                  own.indices.data(),
                                  own.values.data(),
                                  own.points.data(),
                                  g_.data(),
                                  variables_,
                                  fixed_.start.data(),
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
  const std::size_t vectors = call.shifts.numVariables + call.shifts.slots + shiftPadding;
  const std::size_t scratch = vectors * kernels().lanes + own.mostColumns * (inputs + shiftPadding);
  return sumOverTiles(0, fixed_.rows(), scratch_, scratch, [&](int first, int last, double* space) {
    return kernels().on<T>().pointProduct(call, first, last, space);
  });
}

template double PointwiseTerms::run(const BlockProduct&, const ProductCall<double>&) const;
template double PointwiseTerms::run(const BlockProduct&, const ProductCall<float>&) const;

// The typical matrix stands for all linear terms, and a factor for the higher ones.
void PointwiseTerms::addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                                   double* y) const {
  constexpr double higherTerms = 8;
  std::vector<std::array<double, 3>> two = {C[0], {}};
  for (std::size_t term = 1; term < C.size(); ++term) {
    for (int k = 0; k < 3; ++k) two[1][k] = std::max(two[1][k], higherTerms * C[term][k]);
  }
  outline_.value().addMagnitudes(two, x, y);
}

void PointwiseTerms::diagonals(const std::vector<int>& terms, int tile, double* values) const {
  if (diagonals_.empty()) {
    diagonals_.assign(std::size_t(fixed_.rows()) * variables_, 0.0);
    for (const PointFactors::Piece& piece : factors_.pieces) {
      const int* columns = factors_.columnsOf(piece);
      for (int r = 0; r < piece.rows; ++r) {
        const std::size_t row = factors_.rowsOf(piece)[r];
        const auto c = static_cast<int>(std::find(columns, columns + piece.columns, row) - columns);
        const double value = c < piece.columns ? factors_.entry(piece, r, c) : 0;
        for (int d = 0; d < variables_; ++d)
          diagonals_[row * variables_ + d] += value * g_[std::size_t(piece.point) * variables_ + d];
      }
    }
  }
  const int lanes = kernels().lanes;
  for (const int term : terms) {
    for (int r = tile * lanes; r < (tile + 1) * lanes; ++r)
      *values++ = r >= fixed_.rows() ? 0
                  : term == 0        ? numbering_.diagonal[r]
                                     : diagonals_[std::size_t(r) * variables_ + term - 1];
  }
}

}  // namespace HiSchur
