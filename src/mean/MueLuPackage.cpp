#include "HiSchur_config.h"
#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"

#ifdef HAVE_HISCHUR_MUELU

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_Ifpack2Smoother.hpp>
#include <MueLu_Level.hpp>
#include <MueLu_NoFactory.hpp>
#include <MueLu_TrilinosSmoother.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <optional>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "mean/Ifpack2Panels.hpp"
#include "mean/NullSpace.hpp"
#include "panel/PanelMultigrid.hpp"

namespace HiSchur {
namespace {

using XpetraMatrix = Xpetra::Matrix<double, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraVectors = Xpetra::MultiVector<double, LocalOrdinal, GlobalOrdinal, Node>;
using MueLuSmoother = MueLu::SmootherBase<double, LocalOrdinal, GlobalOrdinal, Node>;

/// Our direct solver in the place of MueLu's, which is Amesos2's KLU2 on several ranks.
class CoarseSolver : public MueLuSmoother {
 public:
  explicit CoarseSolver(std::shared_ptr<MeanPackage> direct) : direct_(std::move(direct)) {}

  void Apply(XpetraVectors& x, const XpetraVectors& b, bool /*zeroGuess*/) const override {
    direct_->apply(Xpetra::toTpetra(b), Xpetra::toTpetra(x));
  }
  std::size_t getNodeSmootherComplexity() const override { return 0; }

 private:
  std::shared_ptr<MeanPackage> direct_;
};

/// The matrix `name` of a level, or null.
Teuchos::RCP<const CrsMatrix> matrixOn(MueLu::Level& level, const std::string& name) {
  if (!level.IsAvailable(name)) return Teuchos::null;
  const auto wrapped =
      Teuchos::rcp_dynamic_cast<Xpetra::CrsMatrixWrap<double, LocalOrdinal, GlobalOrdinal, Node>>(
          level.Get<Teuchos::RCP<XpetraMatrix>>(name));
  if (wrapped.is_null()) return Teuchos::null;
  const auto tpetra =
      Teuchos::rcp_dynamic_cast<Xpetra::TpetraCrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>>(
          wrapped->getCrsMatrix());
  return tpetra.is_null() ? Teuchos::null : tpetra->getTpetra_CrsMatrix();
}

/// Sets `panel` to the smoother `name` of a level, if it has one. False if we cannot imitate it.
bool imitateSmoother(MueLu::Level& level, const std::string& name,
                     const std::shared_ptr<const PanelMatrix>& A,
                     std::shared_ptr<PanelSmoother>& panel) {
  if (!level.IsAvailable(name)) return true;
  auto smoother = level.Get<Teuchos::RCP<MueLuSmoother>>(name);
  using Wrapper = MueLu::TrilinosSmoother<double, LocalOrdinal, GlobalOrdinal, Node>;
  if (auto* wrapper = dynamic_cast<Wrapper*>(smoother.get())) smoother = wrapper->getSmoother();
  auto* ifpack2 = dynamic_cast<MueLu::Ifpack2Smoother<double, LocalOrdinal, GlobalOrdinal, Node>*>(
      smoother.get());
  if (ifpack2 != nullptr)
    panel = panelVersion(*ifpack2->getPreconditioner(), ifpack2->GetParameterList(), A);
  return panel != nullptr;
}

/// Every `step`-th row of `given`, on `map`.
Teuchos::RCP<MultiVector> rowsOn(const Teuchos::RCP<const Map>& map, const MultiVector& given,
                                 std::size_t step) {
  auto moved = allocateVector(map, given.getNumVectors());
  for (std::size_t j = 0; j < given.getNumVectors(); ++j) {
    const double* from = readColumn(given, j);
    double* to = writeColumn(*moved, j);
    for (std::size_t r = 0; r < moved->getLocalLength(); ++r) to[r] = from[r * step];
  }
  return moved;
}

/// Moves the application's coordinates and null space from its map to ours. Nodes with one unknown
/// for each coordinate get the null space of elasticity, unless there is one.
void adoptUserData(Teuchos::ParameterList& parameters, const Teuchos::RCP<const Map>& map) {
  using Data = Teuchos::RCP<MultiVector>;
  if (!parameters.isSublist("user data")) return;
  const Comm& comm = *map->getComm();
  const std::size_t n = localSize(*map);
  const std::size_t perNode = Teuchos::ParameterList(parameters).get("number of equations", 1);
  Teuchos::ParameterList& data = parameters.sublist("user data");
  for (const std::string& name : namesIn(data)) {
    if (!data.isType<Data>(name)) continue;
    const Data given = data.get<Data>(name);
    const bool ofNodes = name == "Coordinates";
    const bool onRows = onAllRanks(comm, given->getLocalLength() == n);
    if (!onRows && !(ofNodes && onAllRanks(comm, given->getLocalLength() * perNode == n))) {
      fail("MueLu's \"user data/", name,
           "\" is on the wrong map. Create it on the row map of the K_i",
           ofNodes ? ", or with one row for each node of \"number of equations\" rows." : ".");
    }
    data.set(name, ofNodes ? rowsOn(contiguousMap(n / perNode, map->getComm()), *given,
                                    onRows ? perNode : 1)
                           : rowsOn(map, *given, 1));
  }
  if (perNode < 2 || perNode > 3 || !data.isType<Data>("Coordinates") ||
      data.isParameter("Nullspace"))
    return;
  const Data coordinates = data.get<Data>("Coordinates");
  if (coordinates->getNumVectors() == perNode)
    data.set("Nullspace", rigidBodyModes(*coordinates, map));
}

void requireWholeNodes(const Teuchos::ParameterList& parameters, const Map& map) {
  if (!parameters.isParameter("number of equations")) return;
  const int equations = parameters.get<int>("number of equations");
  if (onAllRanks(*map.getComm(), equations > 0 && localSize(map) % equations == 0)) return;
  fail("MueLu's \"number of equations\" is ", equations,
       ", but the rows of some rank are no multiple of it. Give each rank whole nodes.");
}

/// Between ranks, Gauss-Seidel is a Jacobi method and can diverge. With the l1 diagonal in every
/// row that the other ranks outweigh, it converges for any positive definite matrix and partition.
void setDefaultSmoother(Teuchos::ParameterList& parameters) {
  for (const std::string& name : namesIn(parameters)) {
    if (name.rfind("smoother:", 0) == 0 && name != "smoother: pre or post") return;
  }
  parameters.set("smoother: type", "RELAXATION");
  parameters.sublist("smoother: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: use l1", true)
      .set("relaxation: l1 eta", 2.0);
}

/// Returns the parameters of the direct solver that the user's list asks for on the coarsest grid,
/// and tells MueLu to build none. Returns nothing if the list asks for a smoother there.
std::optional<Teuchos::ParameterList> takeCoarseSolver(Teuchos::ParameterList& parameters) {
  std::string type = parameters.get<std::string>("coarse: type", "KLU2");
  const std::string upper = upperCase(type);
  const std::vector<std::string> direct = {"KLU",   "KLU2",   "AMESOS-KLU", "DIRECTSOLVER",
                                           "TACHO", "BASKER", "SUPERLU",    "UMFPACK"};
  const auto found = std::find(direct.begin(), direct.end(), upper);
  if (found == direct.end()) return std::nullopt;
  Teuchos::ParameterList own = parameters.sublist("coarse: params");
  if (found >= direct.begin() + 4) own.set("Type", type);
  parameters.remove("coarse: params");
  parameters.set("coarse: type", "none");
  return own;
}

class MueLuPackage : public MeanPackage {
 public:
  MueLuPackage(const Teuchos::RCP<CrsMatrix>& matrix, Teuchos::ParameterList parameters,
               bool symmetric, const std::string& what)
      : comm_(matrix->getComm()) {
    if (parameters.isParameter("Type")) {
      fail(
          "MueLu takes no \"Type\" in \"Mean Preconditioner Parameters\". Remove it, or set "
          "\"Mean Preconditioner Type\" to the package that has this type.");
    }
    checkNames(parameters);
    requireWholeNodes(parameters, *matrix->getRowMap());
    adoptUserData(parameters, matrix->getRowMap());
    setDefaultSmoother(parameters);
    parameters.get("verbosity", "none");
    parameters.get("coarse: max size", 1000);
    if (!symmetric) parameters.get("problem: symmetric", false);
    const auto coarse = takeCoarseSolver(parameters);

    callPackage(*comm_, "MueLu", [&] {
      muelu_ = MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator>(matrix), parameters);
    });
    const int levels = muelu_->GetHierarchy()->GetNumLevels();
    // After repartitioning, only some ranks hold the coarsest grid.
    collectively(*comm_, [&] {
      MueLu::Level& last = level(levels - 1);
      const auto A = matrixOn(last, "A");
      if (!coarse || A.is_null()) return;
      direct_ = makeDirect(*renumbered(*A, *A->getRowMap()), *coarse,
                           levels == 1 ? what : what + ", on MueLu's coarsest grid,");
      last.Set("PreSmoother", Teuchos::RCP<MueLuSmoother>(new CoarseSolver(direct_)));
      if (last.IsAvailable("PostSmoother")) last.Delete("PostSmoother", MueLu::NoFactory::get());
    });
  }

  void apply(const MultiVector& X, MultiVector& Y) const override { muelu_->apply(X, Y); }
  std::string name() const final { return "MueLu"; }

  std::unique_ptr<PanelSolver> panelSolver(const PanelKernels& format) const override {
    if (!onAllRanks(*comm_, staysOnAllRanks())) return nullptr;
    const int last = muelu_->GetHierarchy()->GetNumLevels() - 1;
    bool imitated = true;
    std::vector<PanelMultigrid::Grid> grids(last);
    for (int l = 0; l < last; ++l) {
      PanelMultigrid::Grid& grid = grids[l];
      const auto P = matrixOn(level(l + 1), "P");
      const auto R = matrixOn(level(l + 1), "R");
      grid.A = PanelMatrix::of(*matrixOn(level(l), "A"), format);
      grid.prolongation = PanelMatrix::of(*P, format);
      grid.restriction = PanelMatrix::of(R.is_null() ? *transposed(P) : *R, format);
      imitated = imitated && imitateSmoother(level(l), "PreSmoother", grid.A, grid.pre) &&
                 imitateSmoother(level(l), "PostSmoother", grid.A, grid.post);
    }
    std::shared_ptr<PanelSolver> coarsest;
    if (direct_) {
      coarsest = direct_->panelSolver(format);
    } else {
      std::shared_ptr<PanelSmoother> smoother;
      imitateSmoother(level(last), "PreSmoother",
                      PanelMatrix::of(*matrixOn(level(last), "A"), format), smoother);
      coarsest = smoother;
    }
    if (!onAllRanks(*comm_, imitated && coarsest)) return nullptr;
    return std::make_unique<PanelMultigrid>(std::move(grids), std::move(coarsest));
  }

  std::optional<Prolongators> prolongators() const override {
    if (!onAllRanks(*comm_, staysOnAllRanks())) return std::nullopt;
    Prolongators all;
    for (int l = 1; l < muelu_->GetHierarchy()->GetNumLevels(); ++l)
      all.push_back(matrixOn(level(l), "P"));
    return all;
  }

 private:
  MueLu::Level& level(int l) const { return *muelu_->GetHierarchy()->GetLevel(l); }

  static void checkNames(Teuchos::ParameterList& parameters) {
    if (parameters.numParams() == 0) return;
    const Teuchos::ParameterList& known = *MueLu::MasterList::List();
    for (const std::string& name : namesIn(parameters)) {
      if (known.isParameter(name) || parameters.isSublist(name)) continue;
      fail("MueLu has no parameter \"", name, "\". Did you mean \"", nearest(name, namesIn(known)),
           "\"?");
    }
    adoptTypes(parameters, known);
  }

  /// Whether every grid is a CrsMatrix on our communicator, and the transfers fit it row for row.
  bool staysOnAllRanks() const {
    Teuchos::RCP<const CrsMatrix> finer;
    for (int l = 0; l < muelu_->GetHierarchy()->GetNumLevels(); ++l) {
      const auto A = matrixOn(level(l), "A");
      if (A.is_null() || A->getComm()->getSize() != comm_->getSize()) return false;
      if (l > 0) {
        const auto P = matrixOn(level(l), "P");
        const auto R = matrixOn(level(l), "R");
        if (P.is_null() || !P->getDomainMap()->locallySameAs(*A->getRowMap()) ||
            !P->getRowMap()->locallySameAs(*finer->getRowMap()) ||
            (!R.is_null() && !R->getRowMap()->locallySameAs(*A->getRowMap()))) {
          return false;
        }
      }
      finer = A;
    }
    return true;
  }

  Teuchos::RCP<const Comm> comm_;
  Teuchos::RCP<MueLu::TpetraOperator<double, LocalOrdinal, GlobalOrdinal, Node>> muelu_;
  std::shared_ptr<MeanPackage> direct_;
};

}  // namespace

bool haveMueLu() { return true; }

std::unique_ptr<MeanPackage> makeMueLu(const Teuchos::RCP<CrsMatrix>& matrix,
                                       const Teuchos::ParameterList& parameters, bool symmetric,
                                       const std::string& what) {
  return std::make_unique<MueLuPackage>(matrix, parameters, symmetric, what);
}

}  // namespace HiSchur

#else

bool HiSchur::haveMueLu() { return false; }

std::unique_ptr<HiSchur::MeanPackage> HiSchur::makeMueLu(
    const Teuchos::RCP<CrsMatrix>& /*matrix*/, const Teuchos::ParameterList& /*parameters*/,
    bool /*symmetric*/, const std::string& /*what*/) {
  fail(
      "This HiSchur was built without MueLu. Choose Amesos2 or Ifpack2 as \"Mean Preconditioner "
      "Type\".");
}

#endif
