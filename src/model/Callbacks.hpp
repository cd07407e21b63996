#pragma once

/// \file
/// Calling an application's code, and checking what it returns. `where` describes the call, as in
/// "at xi = (0, 1)".

#include <functional>
#include <string>

#include "HiSchur_Model.hpp"
#include "chaos/IndexList.hpp"

namespace HiSchur {

using Where = std::function<std::string()>;

Where atPoint(const std::vector<double>& xi);

/// Runs `call`. If that throws, throws an Error on this rank that names the callback and the place.
void callBack(const char* name, const Where& where, const std::function<void()>& call);

/// Throws an Error on this rank unless `K` is a finite, fill-complete, square matrix on `rows`,
/// which may be null.
void requireSoundMatrix(const Teuchos::RCP<const CrsMatrix>& K, const Map* rows, const char* name,
                        const Where& where);

/// Names a row of this rank in which the vector holds NaN or Inf. Empty if there is none.
std::string firstNonNumber(const MultiVector& X, const char* name, const Where& where);

/// The families of a product basis that is the same on all ranks. Collective.
Families checkedFamilies(const Teuchos::RCP<const Basis>& basis, const Comm& comm);

/// Calls the assembly, and counts the calls.
class Assembler {
 public:
  explicit Assembler(const Comm& comm) : comm_(comm) {}

  /// The checked result of `assemble`, whose f is not null. Collective.
  LinearSystem operator()(const Where& where, const std::function<LinearSystem()>& assemble);
  int calls() const { return calls_; }

 private:
  const Comm& comm_;
  Teuchos::RCP<const Map> rows_;
  int calls_ = 0;
};

}  // namespace HiSchur
