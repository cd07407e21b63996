#include "HiSchur_config.h"
#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"

#ifdef HAVE_HISCHUR_MUELU

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_DirectSolver.hpp>
#include <MueLu_Ifpack2Smoother.hpp>
#include <MueLu_Level.hpp>
#include <MueLu_NoFactory.hpp>
#include <MueLu_TrilinosSmoother.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <array>
#include <climits>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Parameters.hpp"
#include "mean/Ifpack2Panels.hpp"
#include "mean/MueLuParameters.hpp"
#include "panel/PanelMultigrid.hpp"

namespace HiSchur {
namespace {

using XpetraOperator = Xpetra::Operator<double, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraMatrix = Xpetra::Matrix<double, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraVectors = Xpetra::MultiVector<double, LocalOrdinal, GlobalOrdinal, Node>;
using MueLuSmoother = MueLu::SmootherBase<double, LocalOrdinal, GlobalOrdinal, Node>;
using MueLuOperator = MueLu::TpetraOperator<double, LocalOrdinal, GlobalOrdinal, Node>;

constexpr std::array<const char*, 2> smootherNames = {"PreSmoother", "PostSmoother"};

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

/// The matrix `name` of a level, or null. A rank without a share of it holds a null operator.
Teuchos::RCP<const CrsMatrix> matrixOn(MueLu::Level& level, const std::string& name) {
  if (!level.IsAvailable(name)) return Teuchos::null;
  const auto wrapped =
      Teuchos::rcp_dynamic_cast<Xpetra::CrsMatrixWrap<double, LocalOrdinal, GlobalOrdinal, Node>>(
          level.Get<Teuchos::RCP<XpetraOperator>>(name));
  if (wrapped.is_null()) return Teuchos::null;
  const auto tpetra =
      Teuchos::rcp_dynamic_cast<Xpetra::TpetraCrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>>(
          wrapped->getCrsMatrix());
  return tpetra.is_null() ? Teuchos::null : tpetra->getTpetra_CrsMatrix();
}

/// The smoother `name` that a level has, without MueLu's wrapper.
Teuchos::RCP<MueLuSmoother> smootherOn(MueLu::Level& level, const std::string& name) {
  auto smoother = level.Get<Teuchos::RCP<MueLuSmoother>>(name);
  using Wrapper = MueLu::TrilinosSmoother<double, LocalOrdinal, GlobalOrdinal, Node>;
  if (auto* wrapper = dynamic_cast<Wrapper*>(smoother.get())) return wrapper->getSmoother();
  return smoother;
}

/// Sets `panel` to the smoother `name` of a level, if it has one. False if we cannot imitate it.
bool imitateSmoother(MueLu::Level& level, const std::string& name,
                     const std::shared_ptr<const PanelMatrix>& A,
                     std::shared_ptr<PanelSmoother>& panel) {
  if (!level.IsAvailable(name)) return true;
  auto* ifpack2 = dynamic_cast<MueLu::Ifpack2Smoother<double, LocalOrdinal, GlobalOrdinal, Node>*>(
      smootherOn(level, name).get());
  if (ifpack2 != nullptr)
    panel = panelVersion(*ifpack2->getPreconditioner(), ifpack2->GetParameterList(), A);
  return panel != nullptr;
}

bool isChebyshev(MueLu::Level& level, const std::string& name) {
  return level.IsAvailable(name) && holdsWord(smootherOn(level, name)->description(), "CHEBYSHEV");
}

/// Builds a hierarchy on the P and R that the sublists of its levels hold.
/// CreateTpetraPreconditioner cannot do that: it hides them from MueLu's interpreter, and on 13.2
/// new ones then take their place.
Teuchos::RCP<MueLuOperator> withGivenTransfers(const Teuchos::RCP<CrsMatrix>& matrix,
                                               Teuchos::ParameterList& parameters) {
  const Teuchos::ParameterList userData = parameters.sublist("user data");
  parameters.remove("user data");
  MueLu::ParameterListInterpreter<double, LocalOrdinal, GlobalOrdinal, Node> interpreter(
      parameters, matrix->getComm());
  const auto hierarchy = interpreter.CreateHierarchy();
  hierarchy->setlib(Xpetra::UseTpetra);
  MueLu::Level& finest = *hierarchy->GetLevel(0);
  const Teuchos::RCP<Xpetra::CrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>> wrapped(
      new Xpetra::TpetraCrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>(matrix));
  finest.Set("A",
             Teuchos::RCP<XpetraMatrix>(
                 new Xpetra::CrsMatrixWrap<double, LocalOrdinal, GlobalOrdinal, Node>(wrapped)));
  for (const std::string& name : namesIn(userData)) {
    if (userData.isType<Teuchos::RCP<MultiVector>>(name))
      finest.Set(name, Xpetra::toXpetra(userData.get<Teuchos::RCP<MultiVector>>(name)));
  }
  Teuchos::ParameterList plain;
  Teuchos::ParameterList transfers;
  MueLu::ExtractNonSerializableData(parameters, plain, transfers);
  MueLu::HierarchyUtils<double, LocalOrdinal, GlobalOrdinal,
                        Node>::AddNonSerializableDataToHierarchy(interpreter, *hierarchy,
                                                                 transfers);
  interpreter.SetupHierarchy(*hierarchy);
  return Teuchos::rcp(new MueLuOperator(hierarchy));
}

class MueLuPackage : public MeanPackage {
 public:
  MueLuPackage(const Teuchos::RCP<CrsMatrix>& matrix, Teuchos::ParameterList parameters,
               bool symmetric, const std::string& what, const MueLuPackage* earlier)
      : comm_(matrix->getComm()) {
    prepareForMueLu(parameters, *MueLu::MasterList::List(), matrix->getRowMap(), symmetric);
    std::vector<std::string> warnings;
    const auto coarse = takeCoarseSolver(parameters, warnings);
    for (std::string& warning : warnings) warn(std::move(warning));
    bool chebyshev = holdsWord(concat(parameters), "CHEBYSHEV");

    if (Teuchos::ParameterList own = parameters; own.get("cycle type", "V") == "W")
      wCycleFrom_ = own.get("W cycle start level", 0);
    const bool lends = earlier != nullptr;
    if (lends) earlier->lendTransfers(parameters);
    const auto build = [&] {
      Teuchos::ParameterList copy = parameters;
      callPackage(*comm_, "MueLu", [&] {
        muelu_ = lends ? withGivenTransfers(matrix, copy)
                       : MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator>(matrix), copy);
      });
    };
    build();
    if (const int useful = gridsThatCoarsen(); useful < INT_MAX) {
      parameters.set("max levels", useful);
      build();
    }
    const int levels = muelu_->GetHierarchy()->GetNumLevels();
    // After repartitioning, only some ranks hold the coarsest grid.
    collectively(*comm_, [&] {
      for (int l = 0; l < levels; ++l) {
        replaceDirectSmoothers(level(l), what);
        for (const char* name : smootherNames) chebyshev = chebyshev || isChebyshev(level(l), name);
      }
      MueLu::Level& last = level(levels - 1);
      const auto A = matrixOn(last, "A");
      if (!coarse || A.is_null()) return;
      direct_ = makeDirect(*renumbered(*A, *A->getRowMap()), *coarse,
                           levels == 1 ? what : what + ", on MueLu's coarsest grid,");
      last.Set("PreSmoother", Teuchos::RCP<MueLuSmoother>(new CoarseSolver(direct_)));
      if (last.IsAvailable("PostSmoother")) last.Delete("PostSmoother", MueLu::NoFactory::get());
    });
    chebyshev_ = !onAllRanks(*comm_, !chebyshev);
  }

  void apply(const MultiVector& X, MultiVector& Y) const override { muelu_->apply(X, Y); }
  bool takesAnyColumns() const override { return !chebyshev_ || chebyshevTakesAnyColumns; }
  std::string name() const final { return "MueLu"; }

  std::unique_ptr<PanelSolver> panelSolver(const PanelKernels& format) const override {
    if (!onAllRanks(*comm_, gridsFit())) return nullptr;
    const int last = muelu_->GetHierarchy()->GetNumLevels() - 1;
    const int held = gridsHeld();
    bool imitated = true;
    std::vector<PanelMultigrid::Grid> grids(std::min(last, held));
    for (int l = 0; l < std::min(last, held); ++l) {
      PanelMultigrid::Grid& grid = grids[l];
      const auto P = matrixOn(level(l + 1), "P");
      const auto R = matrixOn(level(l + 1), "R");
      grid.A = PanelMatrix::of(*matrixOn(level(l), "A"), format);
      grid.prolongation = PanelMatrix::of(*P, format);
      grid.restriction =
          std::make_shared<PanelRestriction>(R.is_null() ? *transposed(P) : *R, format);
      grid.twice = wCycleFrom_ && wCycleRepeatsBelow(l, *wCycleFrom_);
      imitated = imitated && imitateSmoother(level(l), "PreSmoother", grid.A, grid.pre) &&
                 imitateSmoother(level(l), "PostSmoother", grid.A, grid.post);
    }
    std::shared_ptr<PanelSolver> coarsest;
    if (direct_) {
      coarsest = direct_->panelSolver(format);
    } else if (held > last) {
      std::shared_ptr<PanelSmoother> smoother;
      imitateSmoother(level(last), "PreSmoother",
                      PanelMatrix::of(*matrixOn(level(last), "A"), format), smoother);
      coarsest = smoother;
    }
    if (!onAllRanks(*comm_, imitated && (coarsest || held <= last))) return nullptr;
    return std::make_unique<PanelMultigrid>(std::move(grids), std::move(coarsest));
  }

  std::optional<Prolongators> prolongators() const override {
    const int levels = muelu_->GetHierarchy()->GetNumLevels();
    const bool everywhere =
        gridsHeld() == levels &&
        matrixOn(level(levels - 1), "A")->getComm()->getSize() == comm_->getSize();
    if (!onAllRanks(*comm_, everywhere && gridsFit())) return std::nullopt;
    Prolongators all;
    for (int l = 1; l < levels; ++l) all.push_back(matrixOn(level(l), "P"));
    return all;
  }

 private:
  MueLu::Level& level(int l) const { return *muelu_->GetHierarchy()->GetLevel(l); }

  /// Makes `parameters` those of a hierarchy with the transfers of this one.
  void lendTransfers(Teuchos::ParameterList& parameters) const {
    const int levels = muelu_->GetHierarchy()->GetNumLevels();
    parameters.set("max levels", levels)
        .set("coarse: max size", 1)
        .set("repartition: enable", false);
    for (int l = 1; l < levels; ++l) {
      for (const char* name : {"P", "R"}) {
        if (!level(l).IsAvailable(name)) continue;
        parameters.sublist(concat("level ", l))
            .set(name, level(l).Get<Teuchos::RCP<XpetraMatrix>>(name));
      }
    }
  }

  /// Aggregates do not cross ranks, so coarsening can stall above "coarse: max size". MueLu then
  /// stacks smoothed prolongators of one size, whose product is close to singular. Returns the
  /// number of grids before that begins, or INT_MAX.
  int gridsThatCoarsen() const {
    const auto rowsOn = [&](int l) { return matrixOn(level(l), "A")->getGlobalNumRows(); };
    int grids = INT_MAX;
    for (int l = gridsHeld() - 1; l > 0; --l) {
      if (rowsOn(l) >= rowsOn(l - 1)) grids = l;
    }
    return static_cast<int>(minOverRanks(*comm_, grids));
  }

  /// A list can also ask for a direct solver in the sublist of one level.
  static void replaceDirectSmoothers(MueLu::Level& level, const std::string& what) {
    using TheirDirect = MueLu::DirectSolver<double, LocalOrdinal, GlobalOrdinal, Node>;
    const auto A = matrixOn(level, "A");
    Teuchos::RCP<MueLuSmoother> ours;
    for (const char* name : smootherNames) {
      if (A.is_null() || !level.IsAvailable(name) ||
          dynamic_cast<TheirDirect*>(smootherOn(level, name).get()) == nullptr)
        continue;
      if (ours.is_null()) {
        ours = Teuchos::rcp(new CoarseSolver(
            makeDirect(*renumbered(*A, *A->getRowMap()), {}, what + ", on one of MueLu's grids,")));
      }
      level.Set(name, ours);
    }
  }

  /// The grids, from the finest on, that repartitioning has left this rank a share of.
  int gridsHeld() const {
    int held = 0;
    while (held < muelu_->GetHierarchy()->GetNumLevels() && !matrixOn(level(held), "A").is_null())
      ++held;
    return held;
  }

  /// Whether the transfers of the grids on this rank are CrsMatrices that fit them row for row.
  bool gridsFit() const {
    const int held = gridsHeld();
    for (int l = 1; l <= std::min(held, muelu_->GetHierarchy()->GetNumLevels() - 1); ++l) {
      const auto P = matrixOn(level(l), "P");
      const auto R = matrixOn(level(l), "R");
      const auto fits = [&](const Map& map) {
        return l < held ? map.locallySameAs(*matrixOn(level(l), "A")->getRowMap())
                        : localSize(map) == 0;
      };
      if (P.is_null() || !fits(*P->getDomainMap()) || (!R.is_null() && !fits(*R->getRowMap())) ||
          !P->getRowMap()->locallySameAs(*matrixOn(level(l - 1), "A")->getRowMap())) {
        return false;
      }
    }
    return held > 0;
  }

  Teuchos::RCP<const Comm> comm_;
  Teuchos::RCP<MueLuOperator> muelu_;
  std::shared_ptr<MeanPackage> direct_;
  bool chebyshev_ = false;
  /// Empty for a V-cycle.
  std::optional<int> wCycleFrom_;
};

}  // namespace

bool haveMueLu() { return true; }

std::unique_ptr<MeanPackage> makeMueLu(const Teuchos::RCP<CrsMatrix>& matrix,
                                       const Teuchos::ParameterList& parameters, bool symmetric,
                                       const std::string& what, const MeanPackage* earlier) {
  return std::make_unique<MueLuPackage>(matrix, parameters, symmetric, what,
                                        dynamic_cast<const MueLuPackage*>(earlier));
}

}  // namespace HiSchur

#else

bool HiSchur::haveMueLu() { return false; }

std::unique_ptr<HiSchur::MeanPackage> HiSchur::makeMueLu(
    const Teuchos::RCP<CrsMatrix>& /*matrix*/, const Teuchos::ParameterList& /*parameters*/,
    bool /*symmetric*/, const std::string& /*what*/, const MeanPackage* /*earlier*/) {
  fail(
      "This HiSchur was built without MueLu. Choose Amesos2 or Ifpack2 as \"Mean Preconditioner "
      "Type\".");
}

#endif
