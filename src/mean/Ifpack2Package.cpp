#include <Ifpack2_Factory.hpp>

#include "core/Compatibility.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "mean/Ifpack2Panels.hpp"
#include "mean/Ifpack2Parameters.hpp"
#include "mean/MeanPackage.hpp"
#include "panel/PanelFactors.hpp"

namespace HiSchur {
namespace {

class Ifpack2Package : public MeanPackage {
 public:
  Ifpack2Package(const Teuchos::RCP<CrsMatrix>& matrix, Teuchos::ParameterList parameters)
      : matrix_(matrix), type_(upperCase(takeType(parameters, "RILUK"))), parameters_(parameters) {
    if (type_ == "ILU") type_ = "RILUK";
    const Comm& comm = *matrix->getComm();
    const int overlap = takeOverlap();
    checkParameters();
    chebyshev_ = holdsWord(concat(type_, parameters_), "CHEBYSHEV");

    // These types see one rank's rows only. Without overlap, each rank's diagonal block is all
    // that additive Schwarz would give them.
    const bool onBlock =
        type_ != "RELAXATION" && type_ != "CHEBYSHEV" && type_ != "SCHWARZ" && type_ != "HYPRE";
    overlapping_ = overlap > 0 && comm.getSize() > 1 && type_ != "SCHWARZ";
    local_ = onBlock && !overlapping_ && comm.getSize() > 1;
    Teuchos::ParameterList list = parameters_;
    if (overlapping_) {
      list = Teuchos::ParameterList();
      list.set("inner preconditioner name", type_);
      list.sublist("inner preconditioner parameters").setParameters(parameters_);
    }
    if (overlapping_ || type_ == "SCHWARZ") list.set("schwarz: overlap level", overlap);
    if (type_ == "RELAXATION" || type_ == "CHEBYSHEV") {
      list.remove("relaxation: zero starting solution", false);
      list.remove("chebyshev: zero starting solution", false);
    }

    callPackage(comm, name(), [&] {
      if (local_ && localSize(*matrix->getRowMap()) == 0) return;
      const Teuchos::RCP<const RowMatrix> A =
          local_ ? serialMatrix(diagonalBlock(*matrix)) : matrix;
      inner_ = Ifpack2::Factory::create<RowMatrix>(overlapping_ ? "SCHWARZ" : type_, A);
      inner_->setParameters(list);
    });
    callPackage(comm, name(), [&] {
      if (inner_.is_null()) return;
      inner_->initialize();
      inner_->compute();
    });
  }

  void apply(const MultiVector& X, MultiVector& Y) const override { run(X, Y, Teuchos::NO_TRANS); }
  bool takesAnyColumns() const override { return !chebyshev_ || chebyshevTakesAnyColumns; }
  bool canTranspose() const override { return hasFactors(); }
  void applyTransposed(const MultiVector& X, MultiVector& Y) const override {
    run(X, Y, Teuchos::TRANS);
  }

  std::string name() const final {
    return concat("Ifpack2 ", type_, local_ || overlapping_ ? " in additive Schwarz" : "");
  }

  std::unique_ptr<PanelSolver> panelSolver(const PanelKernels& format) const override {
    if (overlapping_ || (local_ && !hasFactors())) return nullptr;
    const auto A = PanelMatrix::of(*matrix_, format);
    return inner_.is_null() ? panelFactors({}, format) : panelVersion(*inner_, parameters_, A);
  }

 private:
  bool hasFactors() const { return !overlapping_ && (type_ == "RILUK" || type_ == "ILUT"); }

  int takeOverlap() {
    int overlap = 0;
    for (const char* name : {"Overlap", "schwarz: overlap level"}) {
      overlap = valueAt(parameters_, {}, name, overlap);
      parameters_.remove(name, false);
    }
    return overlap;
  }

  void checkParameters() {
    const Teuchos::ParameterList known = knownToIfpack2();
    adoptTypes(parameters_, known);
    callPackage(*matrix_->getComm(), name(), [&] {
      for (const std::string& name : ignoredByIfpack2(type_, parameters_)) {
        warnIgnored(name, known.isParameter(name) ? std::vector<std::string>() : namesIn(known));
        if (type_ == "RELAXATION") parameters_.remove(name);
      }
    });
  }

  void run(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode) const {
    if (inner_.is_null()) return;
    Y.putScalar(0);
    if (!local_) return inner_->apply(X, Y, mode);
    const auto map = inner_->getDomainMap();
    inner_->apply(*X.offsetView(map, 0), *Y.offsetViewNonConst(map, 0), mode);
  }

  Teuchos::RCP<const CrsMatrix> matrix_;
  std::string type_;
  Teuchos::ParameterList parameters_;
  bool overlapping_ = false;
  bool local_ = false;
  bool chebyshev_ = false;
  Teuchos::RCP<Ifpack2Preconditioner> inner_;
};

}  // namespace

std::unique_ptr<MeanPackage> makeIfpack2(const Teuchos::RCP<CrsMatrix>& matrix,
                                         const Teuchos::ParameterList& parameters) {
  return std::make_unique<Ifpack2Package>(matrix, parameters);
}

}  // namespace HiSchur
