#pragma once

/// \file
/// Checks that all ranks pass the same arguments. Ranks that did not would take different paths and
/// wait for each other for ever. Each check is collective, so none belongs in an apply().

#include <Teuchos_ParameterList.hpp>
#include <string>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Throws an Error on all ranks unless `value` is the same on each. `what` is a plural, such as
/// "numbers of K_i".
void requireSame(const Comm& comm, long long value, const char* what);

/// The same for the numbers, strings and flags of a list, which `path` names in the message. Those
/// that only concern one rank's output or rows may differ.
void requireSame(const Comm& comm, const Teuchos::ParameterList& list, const std::string& path);

/// As requireMap(), and also sound where only some ranks pass a wrong vector.
void requireMapOnEachRank(const MultiVector& X, const Map& map, const char* what,
                          const char* remedy);

}  // namespace HiSchur
