#include "mean/Amesos2Solver.hpp"

#include <Amesos2_Factory.hpp>

#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Amesos2Solver = Amesos2::Solver<CrsMatrix, MultiVector>;

Teuchos::RCP<Amesos2Solver> amesos2Factor(const Teuchos::RCP<const CrsMatrix>& A,
                                          const std::string& type,
                                          const Teuchos::ParameterList& parameters) {
  auto solver = Amesos2::create<CrsMatrix, MultiVector>(type, A);
  auto list = Teuchos::parameterList("Amesos2");
  list->sublist(solver->name()).setParameters(parameters);
  solver->setParameters(list);
  solver->symbolicFactorization().numericFactorization();
  return solver;
}

}  // namespace

bool isAmesos2Type(const std::string& type) { return Amesos2::query(type); }

void requireAmesos2Type(const std::string& type) {
  if (isAmesos2Type(type)) return;
  std::vector<std::string> built;
  for (const char* name : {"KLU2", "Tacho", "Basker", "ShyLUBasker", "SuperLU", "SuperLU_DIST",
                           "MUMPS", "Umfpack", "Cholmod", "PARDISO_MKL", "LAPACK"}) {
    if (Amesos2::query(name)) built.emplace_back(name);
  }
  fail("Amesos2 has no solver \"", type,
       "\". Set \"Mean Preconditioner Parameters/Type\" to one of: ", join(built, ", "), ".");
}

Teuchos::ParameterList amesos2Parameters(const std::string& type) {
  const Teuchos::RCP<const CrsMatrix> one = serialMatrix({{0, 1}, {0}, {1.0}});
  const auto solver = Amesos2::create<CrsMatrix, MultiVector>(type, one);
  const auto valid = solver->getValidParameters();
  return valid->isSublist(solver->name()) ? valid->sublist(solver->name())
                                          : Teuchos::ParameterList();
}

SerialSolve amesos2Solve(const SparseRows& matrix, const std::string& type,
                         const Teuchos::ParameterList& parameters) {
  const Teuchos::RCP<const CrsMatrix> A = serialMatrix(matrix);
  // Not every solver transposes, so the transpose gets a factorisation of its own when first
  // needed.
  return [A, type, parameters, plain = amesos2Factor(A, type, parameters),
          ofTranspose = Teuchos::RCP<Amesos2Solver>()](double* vectors, int count,
                                                       bool transpose) mutable {
    if (transpose && ofTranspose.is_null())
      ofTranspose = amesos2Factor(transposed(A), type, parameters);
    MultiVector B(A->getRowMap(), count, false);
    MultiVector X(A->getRowMap(), count);
    const std::size_t n = B.getLocalLength();
    for (int j = 0; j < count; ++j) std::copy_n(vectors + j * n, n, writeColumn(B, j));
    (transpose ? ofTranspose : plain)->solve(&X, &B);
    for (int j = 0; j < count; ++j) std::copy_n(readColumn(X, j), n, vectors + j * n);
  };
}

}  // namespace HiSchur
