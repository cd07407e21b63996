/// \file
/// One list goes to Ifpack or ML, through Stokhos, and translated to Ifpack2 or MueLu. Every rank
/// runs both on the whole of K_0.

#include <Epetra_CrsMatrix.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <Stokhos_PreconditionerFactory.hpp>

#include "HiSchur_StokhosParameters.hpp"
#include "HiSchur_config.h"
#include "core/HostData.hpp"
#include "core/SparseRows.hpp"
#include "mean/MeanPackage.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

/// -div(k grad u) + wind u_x by nine-point differences, with a k that varies 5-fold.
class OldAndNew {
 public:
  explicit OldAndNew(double wind) : rows_(size, 0, Epetra_MpiComm(MPI_COMM_SELF)) {
    const auto k = [](double x, double y) {
      return 3 + 2 * std::sin(x / 3 + 0.1) * std::cos(y / 4);
    };
    old_ = Teuchos::rcp(new Epetra_CrsMatrix(Copy, rows_, 9));
    GlobalRows entries;
    for (int r = 0; r < size; ++r) {
      const int x = r % side;
      const int y = r / side;
      std::map<int, double> row;
      for (int dy = -1; dy <= 1; ++dy) {
        for (int dx = -1; dx <= 1; ++dx) {
          if (dx == 0 && dy == 0) continue;
          const double link = k(x + dx / 2.0, y + dy / 2.0) + (dx == -1 && dy == 0 ? wind : 0);
          row[r] += link;
          if (std::min(x + dx, y + dy) >= 0 && std::max(x + dx, y + dy) < side)
            row[r + dx + side * dy] = -link;
        }
      }
      for (auto [column, value] : row) {
        entries.add(column, value);
        old_->InsertGlobalValues(r, 1, &value, &column);
      }
      entries.endRow();
    }
    old_->FillComplete();
    new_ = makeMatrix(entries, contiguousMap(size, selfComm()));
    symmetric_ = wind == 0;
  }

  using Inverse = std::function<Dense(const Dense&)>;

  Inverse theirs(const std::string& package, const ParameterList& list) const {
    const auto M =
        Stokhos::PreconditionerFactory(package, Teuchos::parameterList(list)).compute(old_);
    return [this, M](const Dense& r) {
      Dense z(size, 1);
      Epetra_Vector out(View, rows_, z.values());
      M->ApplyInverse(Epetra_Vector(Copy, rows_, r.values()), out);
      return z;
    };
  }

  Inverse ours(const std::string& package, const ParameterList& list) const {
    ParameterList stokhos;
    stokhos.set("Mean Preconditioner Type", package).set("Mean Preconditioner Parameters", list);
    const auto own = translateStokhosParameters(stokhos).sublist("Mean Preconditioner Parameters");
    const std::shared_ptr<MeanPackage> M =
        package == "ML" ? makeMueLu(new_, own, symmetric_, "K_0") : makeIfpack2(new_, own);
    return [this, M](const Dense& r) {
      MultiVector in(new_->getRowMap(), 1);
      MultiVector out(new_->getRowMap(), 1);
      std::copy_n(r.values(), size, writeColumn(in, 0));
      M->apply(in, out);
      return Dense(Teuchos::Copy, writeColumn(out, 0), size, size, 1);
    };
  }

  double difference(const std::string& package, const ParameterList& list) const {
    const Dense r = randomDense(size, 1, 2);
    return relativeError(ours(package, list)(r), theirs(package, list)(r));
  }

  /// Those of GCR to 1e-8.
  int iterations(const Inverse& M) const {
    Dense r = randomDense(size, 1, 3);
    const double goal = 1e-8 * r.normFrobenius();
    const auto dot = [](const Dense& a, const Dense& b) { return (transposed(a) * b)(0, 0); };
    std::vector<Dense> images;
    while (r.normFrobenius() > goal && images.size() < 200) {
      Dense q(size, 1);
      Epetra_Vector out(View, rows_, q.values());
      old_->Apply(Epetra_Vector(Copy, rows_, M(r).values()), out);
      for (const Dense& earlier : images) q = q - dot(q, earlier) * earlier;
      images.push_back((1 / q.normFrobenius()) * q);
      r = r - dot(images.back(), r) * images.back();
    }
    return static_cast<int>(images.size());
  }

 private:
  static constexpr int side = 48;
  static constexpr int size = side * side;
  Epetra_Map rows_;
  Teuchos::RCP<Epetra_CrsMatrix> old_;
  Teuchos::RCP<CrsMatrix> new_;
  bool symmetric_;
};

ParameterList ifpackType(const char* type) {
  return ParameterList().set("Ifpack Preconditioner", type);
}

/// Within a fifth, or two iterations. With wind there may be fewer, since ML's estimates of
/// eigenvalues assume symmetry.
void checkAsManyIterations(const std::string& package, const std::vector<double>& winds,
                           const std::vector<ParameterList>& lists, Teuchos::FancyOStream& out,
                           bool& success) {
  for (const double wind : winds) {
    const OldAndNew pair(wind);
    for (const ParameterList& list : lists) {
      const int before = pair.iterations(pair.theirs(package, list));
      const int now = pair.iterations(pair.ours(package, list));
      out << list << "wind " << wind << ": " << before << " iterations became " << now << '\n';
      TEST_COMPARE((wind == 0 ? std::abs(now - before) : now - before), <=,
                   std::max(2, before / 5));
    }
  }
}

TEUCHOS_UNIT_TEST(OldMeanPackages, IluRelaxationAndChebyshevEqualIfpacks) {
  std::vector<ParameterList> lists = {
      ifpackType("ILU"),
      ifpackType("ILU").set("fact: level-of-fill", 2),
      ifpackType("ILU").set("fact: relax value", 0.9),
      ifpackType("ILU").set("fact: absolute threshold", 1.0).set("fact: relative threshold", 1.1),
      ifpackType("point relaxation"),
      ifpackType("Chebyshev").set("chebyshev: degree", 3).set("chebyshev: max eigenvalue", 1.6)};
  for (const char* type : {"Jacobi", "Gauss-Seidel", "symmetric Gauss-Seidel"}) {
    lists.push_back(ifpackType("point relaxation").set("relaxation: type", type));
    lists.back().set("relaxation: sweeps", 2).set("relaxation: damping factor", 0.8);
  }
  const OldAndNew pair(3);
  for (const ParameterList& list : lists) {
    out << list;
    TEST_COMPARE(pair.difference("Ifpack", list), <=, 1e-10);
  }
}

TEUCHOS_UNIT_TEST(OldMeanPackages, IlutTakesAsManyIterationsAsIfpacks) {
  std::vector<ParameterList> lists = {ifpackType("ILUT")};
  for (const double fill : {1.3, 1.5, 2.0, 3.0, 5.0})
    lists.push_back(ifpackType("ILUT").set("fact: ilut level-of-fill", fill));
  checkAsManyIterations("Ifpack", {0, 3, 300}, lists, out, success);
}

#ifdef HAVE_HISCHUR_MUELU

TEUCHOS_UNIT_TEST(OldMeanPackages, TheCoarsestGridIsTreatedAsMlTreatsIt) {
  const auto jacobi = ParameterList().set("smoother: type", "Jacobi").set("smoother: sweeps", 3);
  const auto withSa = ParameterList().set("default values", "SA");
  const OldAndNew pair(3);
  for (ParameterList list :
       {jacobi, withSa, ParameterList().set("default values", "NSSA"),
        ParameterList(jacobi).set("smoother: damping factor", 0.7).set("coarse: sweeps", 2),
        ParameterList(jacobi).set("smoother: pre or post", "pre"),
        ParameterList(jacobi).set("coarse: type", "symmetric Gauss-Seidel"),
        ParameterList(withSa).set("coarse: type", "Gauss-Seidel")}) {
    out << list.set("max levels", 1);
    TEST_COMPARE(pair.difference("ML", list), <=, 1e-9);
  }
}

TEUCHOS_UNIT_TEST(OldMeanPackages, MultigridTakesAsManyIterationsAsMls) {
  const auto withSa = ParameterList().set("default values", "SA");
  checkAsManyIterations(
      "ML", {0, 3},
      {ParameterList(), withSa, ParameterList().set("default values", "NSSA"),
       ParameterList().set("max levels", 2), ParameterList().set("prec type", "MGW"),
       ParameterList(withSa).set("energy minimization: enable", true),
       ParameterList(withSa).set("aggregation: damping factor", 0.0),
       ParameterList(withSa).set("smoother: type", "MLS").set("smoother: MLS polynomial order", 4),
       ParameterList(withSa).set("smoother: type", "Jacobi").set("smoother: damping factor", 0.6)},
      out, success);
  // Chebyshev fails in both packages under strong convection.
  checkAsManyIterations("ML", {30, 300},
                        {withSa, ParameterList().set("default values", "NSSA"),
                         ParameterList(withSa).set("energy minimization: enable", true)},
                        out, success);
}

#endif

}  // namespace
}  // namespace HiSchur::Testing
