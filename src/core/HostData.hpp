#pragma once

/// \file
/// Tpetra's data as plain host arrays. A pointer holds until the object is next used through
/// Tpetra.

#include "HiSchur_Types.hpp"

namespace HiSchur {

const double* readColumn(const MultiVector& X, std::size_t column);
double* writeColumn(MultiVector& X, std::size_t column);

/// An uninitialised MultiVector, on huge pages where the system has them.
Teuchos::RCP<MultiVector> allocateVector(const Teuchos::RCP<const Map>& map,
                                         std::size_t columns = 1);

/// A map that numbers from zero, rank by rank, with `size` entries here.
Teuchos::RCP<const Map> contiguousMap(std::size_t size, const Teuchos::RCP<const Comm>& comm);

/// The communicator of this rank alone.
Teuchos::RCP<const Comm> selfComm();

/// Throws an Error on all ranks unless `X` lies on `map`. `what` names X, `remedy` the map.
void requireMap(const MultiVector& X, const Map& map, const char* what, const char* remedy);

/// Throws that Error on this rank.
[[noreturn]] void refuseMap(const MultiVector& X, const Map& map, const char* what,
                            const char* remedy);

}  // namespace HiSchur
