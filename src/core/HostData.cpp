#include "core/HostData.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include "core/Buffer.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

template <class View>
auto columnIn(const View& view, const MultiVector& X, std::size_t column) {
  const std::size_t stored = X.isConstantStride()
                                 ? column
                                 : Tpetra::getMultiVectorWhichVectors(X)[static_cast<int>(column)];
  return view.extent(0) > 0 ? view.data() + stored * view.stride(1) : nullptr;
}

}  // namespace

const double* readColumn(const MultiVector& X, std::size_t column) {
  return columnIn(X.getLocalViewHost(Tpetra::Access::ReadOnly), X, column);
}

double* writeColumn(MultiVector& X, std::size_t column) {
  return columnIn(X.getLocalViewHost(Tpetra::Access::ReadWrite), X, column);
}

Teuchos::RCP<MultiVector> allocateVector(const Teuchos::RCP<const Map>& map, std::size_t columns) {
  auto X = Teuchos::rcp(new MultiVector(map, columns, false));
  if (columns > 0)
    adviseHugePages(writeColumn(*X, 0), X->getLocalLength() * columns * sizeof(double));
  return X;
}

Teuchos::RCP<const Map> contiguousMap(std::size_t size, const Teuchos::RCP<const Comm>& comm) {
  return Teuchos::rcp(
      new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), size, 0, comm));
}

Teuchos::RCP<const Comm> selfComm() {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) return Teuchos::rcp(new Teuchos::SerialComm<int>());
  return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

void requireMap(const MultiVector& X, const Map& map, const char* what, const char* remedy) {
  if (X.getMap().get() != &map && !map.isSameAs(*X.getMap())) refuseMap(X, map, what, remedy);
}

void refuseMap(const MultiVector& X, const Map& map, const char* what, const char* remedy) {
  fail(what, " is on the wrong map (it has ", X.getMap().is_null() ? 0 : X.getGlobalLength(),
       " rows; the right map has ", map.getGlobalNumElements(), "). Create it on ", remedy, ".");
}

}  // namespace HiSchur
