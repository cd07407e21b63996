#include "model/PointwiseModel.hpp"

#include <algorithm>
#include <cmath>

#include "adaptivity/IndexedLoad.hpp"
#include "core/Buffer.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "model/Callbacks.hpp"

namespace HiSchur {
namespace {

/// Throws an Error on this rank unless the sizes fit and all values are numbers.
void requireSound(const PointSystem& own, std::size_t columns, LocalOrdinal point) {
  if (own.K.size() != own.rows.size() * columns ||
      (!own.f.empty() && own.f.size() != own.rows.size())) {
    fail("Point ", point, " has ", own.rows.size(), " rows and ", columns, " columns, but ",
         own.K.size(), " entries in K and ", own.f.size(),
         " in f. Give K row by row, and f for each row or not at all.");
  }
  const auto isNumber = [](double value) { return std::isfinite(value); };
  if (!std::all_of(own.K.begin(), own.K.end(), isNumber) ||
      !std::all_of(own.f.begin(), own.f.end(), isNumber))
    fail("The matrix or the load of point ", point,
         " holds NaN or Inf. Check how it is assembled.");
}

}  // namespace

PointwiseSystem gatherPoints(const FieldState& field, const Vector& k, const LinearSystem& fixed,
                             const std::function<void(LocalOrdinal, PointSystem&)>& atPoint) {
  const auto rows = fixed.K->getRowMap();
  const std::vector<double> g = field.shifts();
  const double* factors = readColumn(k, 0);
  PointMatrices points(static_cast<int>(field.amplitudes.size()));
  collectively(*rows->getComm(), [&] {
    PointSystem own;
    LocalOrdinal q = 0;
    const Where where = [&] { return concat("at point ", q); };
    const std::function<void()> call = [&] { atPoint(q, own); };
    for (; q < localSize(*k.getMap()); ++q) {
      own.rows.clear();
      own.columns.clear();
      own.K.clear();
      own.f.clear();
      callBack("The assembly", where, call);
      const std::vector<GlobalOrdinal>& columns = own.columns.empty() ? own.rows : own.columns;
      requireSound(own, columns.size(), q);
      if (q == 0) reserveLarge(points.entries, k.getLocalLength() * (own.K.size() + own.f.size()));
      for (std::size_t r = 0; r < own.rows.size(); ++r) {
        if (own.rows[r] < 0) continue;
        for (std::size_t c = 0; c < columns.size(); ++c) {
          if (columns[c] >= 0)
            points.entries.push_back(
                {own.rows[r], columns[c], factors[q] * own.K[r * columns.size() + c]});
        }
        if (!own.f.empty() && own.f[r] != 0)
          points.entries.push_back({own.rows[r], PointMatrices::load, factors[q] * own.f[r]});
      }
      points.endPoint(&g[std::size_t(q) * points.variables]);
    }
  });
  points.sendToOwners(*rows);

  const auto f = Teuchos::rcp(new MultiVector(*fixed.f, Teuchos::Copy));
  double* load = writeColumn(*f, 0);
  for (const PointMatrices::Entry& e : points.entries) {
    if (e.column == PointMatrices::load) load[rows->getLocalElement(e.row)] += e.value;
  }
  const auto K = points.sum(*fixed.K);
  return {{K, f}, std::move(points)};
}

GalerkinModel pointwiseModel(const Teuchos::RCP<const Basis>& basis, const FieldState& field,
                             PointwiseSystem system) {
  PointwiseParts parts = {system.mean.K, {}, {}, {}};
  parts.layers.push_back(std::move(system.points));
  PointLoad load(parts.layers, system.mean.f, productBasis(*basis).getCoordinateBases());
  GalerkinModel model;
  model.A = GalerkinSystem::pointwise(basis, std::move(parts));
  GalerkinSystem& own = GalerkinSystem::of(*model.A);
  model.load = system.mean.f;
  model.loadTerms = {std::vector<int>(basis->dimension(), 0)};
  const bool isRandom = !load.isEmpty();
  if (isRandom) own.setPointLoad(std::move(load));
  model.b = IndexedLoad(own, *model.load, model.loadTerms).vectorFor(own);
  if (isRandom) {
    // The column of the constant stays as it is, so that IndexedLoad knows this load again.
    model.load = model.A->toCoefficients(*model.b);
    model.loadTerms = IndexList(*basis).dense();
  }
  own.warn(field.warnings);
  own.setModelError({0, 0, "", field.varianceLeftOut(), system.discrepancy});
  model.warnings = own.warnings();
  model.misfit = system.misfit;
  return model;
}

}  // namespace HiSchur
