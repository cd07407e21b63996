/// \file
/// One list goes to Stokhos' factories and to ours. Every rank runs Stokhos alone on the whole
/// system: its Kronecker factor comes from one rank's rows, so it varies with the partition.

#include <EpetraExt_BlockUtility.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LocalMap.h>
#include <Epetra_MpiComm.h>

#include <Stokhos_ParallelData.hpp>
#include <Stokhos_SGOperatorFactory.hpp>
#include <Stokhos_SGPreconditionerFactory.hpp>
#include <cmath>

#include "HiSchur_StokhosParameters.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;
using Teuchos::rcp;

constexpr const char* scaleFlag = "Scale Operator by Inverse Basis Norms";

class StokhosTwin {
 public:
  explicit StokhosTwin(const Case& system)
      : basis_(system.basis()),
        comm_(Stokhos::buildMultiComm(Epetra_MpiComm(MPI_COMM_SELF), system.blocks(), 1)),
        tensor_(rcp(new Stokhos::EpetraSparse3Tensor(basis_, tensorOf(system), comm_))),
        rows_(rcp(new Epetra_Map(system.rows(), 0, *Stokhos::getSpatialComm(comm_)))),
        all_(rcp(EpetraExt::BlockUtility::GenerateBlockMap(*rows_, *tensor_->getStochasticRowMap(),
                                                           *comm_))) {
    const int count = static_cast<int>(system.K().size());
    const auto terms = rcp(new Epetra_LocalMap(count, 0, *Stokhos::getStochasticComm(comm_)));
    matrices_ = rcp(new Stokhos::EpetraOperatorOrthogPoly(basis_, terms, rows_, rows_, comm_));
    for (int i = 0; i < count; ++i) {
      // Zeros are stored, because Stokhos' traces take all K_i to have one pattern.
      const auto K = rcp(new Epetra_CrsMatrix(Copy, *rows_, system.rows()));
      for (int r = 0; r < system.rows(); ++r) {
        for (int c = 0; c < system.rows(); ++c)
          K->InsertGlobalValues(r, 1, &system.K()[i](r, c), &c);
      }
      K->FillComplete();
      matrices_->setCoeffPtr(i, K);
    }
  }

  Dense multiplied(const ParameterList& list, const Dense& x) const {
    Epetra_Vector y(*all_);
    operatorOf(list)->Apply(Epetra_Vector(Copy, *all_, x.values()), y);
    return {Teuchos::Copy, y.Values(), y.MyLength(), y.MyLength(), 1};
  }

  Dense preconditioned(const ParameterList& list, const Dense& x) const {
    Stokhos::SGPreconditionerFactory factory(Teuchos::parameterList(list));
    const auto M = factory.build(comm_, basis_, tensor_, rows_, all_);
    Epetra_Vector y(*all_);
    M->setupPreconditioner(operatorOf({}), y);
    M->ApplyInverse(Epetra_Vector(Copy, *all_, x.values()), y);
    return {Teuchos::Copy, y.Values(), y.MyLength(), y.MyLength(), 1};
  }

 private:
  static Teuchos::RCP<TripleProduct> tensorOf(const Case& system) {
    const auto tensor = rcp(new TripleProduct);
    for (int i = 0; i < static_cast<int>(system.G().size()); ++i) {
      for (int j = 0; j < system.blocks(); ++j) {
        for (int k = 0; k < system.blocks(); ++k) {
          const double value = system.G()[i](j, k);
          if (std::abs(value) > 1e-13) tensor->add_term(j, k, i, value);
        }
      }
    }
    tensor->fillComplete();
    return tensor;
  }

  Teuchos::RCP<Stokhos::SGOperator> operatorOf(const ParameterList& list) const {
    Stokhos::SGOperatorFactory factory(Teuchos::parameterList(list));
    auto A = factory.build(comm_, basis_, tensor_, rows_, rows_, all_, all_);
    A->setupOperator(matrices_);
    return A;
  }

  Teuchos::RCP<const Basis> basis_;
  Teuchos::RCP<const EpetraExt::MultiComm> comm_;
  Teuchos::RCP<const Stokhos::EpetraSparse3Tensor> tensor_;
  Teuchos::RCP<const Epetra_Map> rows_;
  Teuchos::RCP<const Epetra_Map> all_;
  Teuchos::RCP<Stokhos::EpetraOperatorOrthogPoly> matrices_;
};

std::vector<CaseSpec> twinCases() {
  std::vector<CaseSpec> specs;
  for (const bool normalized : {false, true}) {
    specs.push_back({isotropic(Family::Legendre, 2, 3, normalized), Coefficient::Linear});
    specs.push_back({isotropic(Family::Hermite, 2, 2, normalized), Coefficient::General, normalized,
                     Pattern::Differing, normalized ? Layout::Scattered : Layout::FirstRankEmpty});
  }
  return specs;
}

/// `list` with Stokhos' defaults, and with the scaling and the choice of terms changed.
std::vector<ParameterList> withEachFlag(const ParameterList& list) {
  std::vector<ParameterList> lists(4, list);
  lists[1].set(scaleFlag, false);
  lists[2].set("Only Use Linear Terms", false);
  lists[3].set("Only Use Linear Terms", true).set(scaleFlag, false);
  return lists;
}

std::vector<ParameterList> exactMeanLists() {
  std::vector<ParameterList> lists;
  const auto add = [&](const ParameterList& list) {
    for (const ParameterList& variant : withEachFlag(list)) lists.push_back(variant);
  };
  ParameterList list;
  list.sublist("Mean Preconditioner Parameters").set("Ifpack Preconditioner", "Amesos");
  list.sublist("G Preconditioner Parameters").set("Ifpack Preconditioner", "Amesos");
  add(list);
  for (const char* method :
       {"Approximate Schur Complement", "Kronecker Product", "Approximate Gauss-Seidel"}) {
    add(list.set("Preconditioner Method", method));
  }
  add(list.set("Symmetric Gauss-Seidel", true));
  lists.push_back(list.set("Preconditioner Method", "Approximate Jacobi"));
  list.set("Number of Jacobi Iterations", 3);
  for (const ParameterList& product : withEachFlag({}))
    lists.push_back(list.set("Jacobi SG Operator", product));
  return lists;
}

TEUCHOS_UNIT_TEST(StokhosEpetra, PreconditionersEqualStokhosWithAnExactMean) {
  for (const CaseSpec& spec : twinCases()) {
    const Case system(spec);
    const StokhosTwin twin(system);
    const Dense x = randomDense(system.size(), 1, 5);
    for (const ParameterList& list : exactMeanLists()) {
      out << spec << "\n" << list;
      const auto M = createStokhosPreconditioner(system.op(), list);
      M->compute();
      TEST_COMPARE(relativeError(system.applied(*M, x), twin.preconditioned(list, x)), <=, 1e-10);
    }
  }
}

TEUCHOS_UNIT_TEST(StokhosEpetra, OperatorsEqualStokhos) {
  for (const CaseSpec& spec : twinCases()) {
    const Case system(spec);
    const StokhosTwin twin(system);
    const Dense x = randomDense(system.size(), 1, 6);
    for (const ParameterList& base : {ParameterList(), ParameterList().set("Include Mean", false),
                                      ParameterList().set("Operator Method", "KL Matrix Free")}) {
      for (const ParameterList& list : withEachFlag(base)) {
        out << spec << "\n" << list;
        const auto A = createStokhosOperator(system.op(), list);
        TEST_COMPARE(relativeError(system.applied(*A, x), twin.multiplied(list, x)), <=, 1e-10);
      }
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
