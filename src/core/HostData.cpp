#include "core/HostData.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include "core/Buffer.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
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

std::string howItDiffers(const Map* given, const Map& right) {
  const auto rows = given == nullptr ? 0 : given->getGlobalNumElements();
  if (given == nullptr || rows != right.getGlobalNumElements())
    return concat("it has ", rows, " rows; the right map has ", right.getGlobalNumElements());
  const std::string here = concat(" on rank ", right.getComm()->getRank());
  if (localSize(*given) != localSize(right)) {
    return concat("its rows are distributed differently: it has ", localSize(*given), here,
                  ", and the right map has ", localSize(right));
  }
  for (int r = 0; r < localSize(right); ++r) {
    if (given->getGlobalElement(r) == right.getGlobalElement(r)) continue;
    return concat(
        "it has as many rows as the right map, but other global indices or another "
        "order: its local row ",
        r, here, " is ", given->getGlobalElement(r), ", not ", right.getGlobalElement(r));
  }
  return "it has the same rows as the right map, but another communicator or index base";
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
  if (X.getMap().get() == &map || map.isSameAs(*X.getMap())) return;
  if (X.getGlobalLength() == map.getGlobalNumElements()) {
    collectively(*map.getComm(), [&] {
      if (!map.locallySameAs(*X.getMap())) refuseMap(X, map, what, remedy);
    });
  }
  refuseMap(X, map, what, remedy);
}

void refuseMap(const MultiVector& X, const Map& map, const char* what, const char* remedy) {
  fail(what, " is on the wrong map (", howItDiffers(X.getMap().get(), map), "). Create it on ",
       remedy, ".");
}

}  // namespace HiSchur
