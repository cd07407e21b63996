#include "model/Callbacks.hpp"

#include <algorithm>
#include <cmath>

#include "chaos/Levels.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "field/Correlations.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

/// The place of the first NaN or Inf, or `count`.
std::size_t findNonNumber(const double* values, std::size_t count) {
  if (std::isfinite(kernels().dot(values, values, count))) return count;
  return std::find_if(values, values + count, [](double v) { return !std::isfinite(v); }) - values;
}

std::string nonNumberIn(const char* name, GlobalOrdinal row, const Where& where) {
  return concat("The ", name, " holds NaN or Inf in the row with index ", row, ", ", where(),
                ". Check that the model is defined there.");
}

}  // namespace

Where atPoint(const std::vector<double>& xi) {
  return [xi] { return "at xi = " + shownPoint(xi.data(), xi.size()); };
}

void callBack(const char* name, const Where& where, const std::function<void()>& call) {
  try {
    call();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    fail("The ", name, " callback failed ", where(), ": ", error.what());
  }
}

void requireSoundMatrix(const Teuchos::RCP<const CrsMatrix>& K, const Map* rows, const char* name,
                        const Where& where) {
  if (K.is_null()) fail("The ", name, " is null ", where(), ". Return a matrix from the callback.");
  if (!K->isFillComplete())
    fail("The ", name, " is not fill-complete ", where(),
         ". Call its fillComplete() in the callback.");
  const Map& own = *K->getRowMap();
  if (rows != nullptr && !own.locallySameAs(*rows))
    fail("The ", name, " has another row map ", where(), ". Keep that of the unknowns throughout.");
  if (K->getDomainMap()->getGlobalNumElements() != own.getGlobalNumElements())
    fail("The ", name,
         " is not square, or its row map overlaps. Give each unknown one row, on one rank.");
  const auto local = K->getLocalMatrixHost();
  const std::size_t bad = findNonNumber(local.values.data(), localEntries(*K));
  if (bad == localEntries(*K)) return;
  LocalOrdinal row = 0;
  while (static_cast<std::size_t>(local.graph.row_map(row + 1)) <= bad) ++row;
  fail(nonNumberIn(name, own.getGlobalElement(row), where));
}

std::string firstNonNumber(const MultiVector& X, const char* name, const Where& where) {
  const std::size_t bad = findNonNumber(readColumn(X, 0), X.getLocalLength());
  if (bad == X.getLocalLength()) return "";
  return nonNumberIn(name, X.getMap()->getGlobalElement(static_cast<LocalOrdinal>(bad)), where);
}

Families checkedFamilies(const Teuchos::RCP<const Basis>& basis, const Comm& comm) {
  Families families;
  long long fingerprint = 0;
  collectively(comm, [&] {
    if (basis.is_null()) fail("The basis is null. Pass a Stokhos product basis.");
    families = productBasis(*basis).getCoordinateBases();
    fingerprint = IndexList(*basis).fingerprint() + basis->dimension();
  });
  requireSame(comm, fingerprint, "bases, with checksums");
  return families;
}

LinearSystem Assembler::operator()(const Where& where,
                                   const std::function<LinearSystem()>& assemble) {
  LinearSystem system;
  ++calls_;
  collectively(comm_, [&] {
    callBack("assembly", where, [&] { system = assemble(); });
    requireSoundMatrix(system.K, rows_.get(), "assembled matrix", where);
    if (system.K->getComm()->getSize() != comm_.getSize())
      fail("The assembled matrix has another communicator than the model. Use one for both.");
    rows_ = system.K->getRowMap();
    if (system.f.is_null()) system.f = Teuchos::rcp(new Vector(rows_));
    if (system.f->getNumVectors() != 1)
      fail("The assembled load has ", system.f->getNumVectors(), " columns. Return one.");
    if (!rows_->locallySameAs(*system.f->getMap()))
      refuseMap(*system.f, *rows_, "The assembled load", "the row map of the matrix");
    const std::string fault = firstNonNumber(*system.f, "assembled load", where);
    if (!fault.empty()) fail(fault);
  });
  return system;
}

}  // namespace HiSchur
