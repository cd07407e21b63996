#pragma once

#include "settings/AdaptivitySettings.hpp"
#include "study/InputSpace.hpp"

namespace HiSchur {

/// The inside of a Study.
struct StudyState {
  /// It has either weights or a callback.
  struct Quantity {
    std::string name;
    Teuchos::RCP<const Vector> weights;
    std::function<double(const Vector&, const Inputs&)> value;
  };

  Teuchos::RCP<const Comm> comm;
  /// With the defaults of a study.
  Teuchos::ParameterList parameters;
  AdaptivitySettings adaptivity;
  Sampling sampling;
  InputSpace inputs;
  std::vector<Quantity> quantities;
};

/// The lines of StudyOptions::progress. It never communicates.
class Narrator {
 public:
  Narrator(const StudyOptions& options, const Comm& comm)
      : progress_(comm.getRank() == 0 ? options.progress : nullptr) {}

  /// Catches any exception of the user's function, since the other ranks would not learn of it.
  void say(const std::string& line) {
    latest_ = MPI_Wtime();
    try {
      if (progress_) progress_(line);
    } catch (...) {
      progress_ = nullptr;
    }
  }
  /// Whether the user has waited long enough for another line.
  bool isDue() const { return progress_ && MPI_Wtime() > latest_ + 2; }

 private:
  std::function<void(const std::string&)> progress_;
  double latest_ = MPI_Wtime();
};

/// The solves of one study. Each starts from the result of the one before. All calls are
/// collective.
class StudySolver {
 public:
  virtual ~StudySolver() = default;

  /// The map of the unknowns.
  virtual Teuchos::RCP<const Map> rows() const = 0;
  /// Reaches the `tolerances` beyond the error of the model, which the estimates do not count after
  /// the first solve. `options` gives the quantities and the monitor.
  virtual AdaptiveResult solve(const Tolerances& tolerances, AdaptiveOptions options) = 0;
  virtual long long calls() const = 0;
  /// The relative error of the statistics that no basis can make up for.
  virtual double modelError() const { return 0; }
};

/// Both are collective. Their arguments must outlive the result.
std::unique_ptr<StudySolver> linearSolver(
    const StudyState& study, const std::function<LinearSystem(const Inputs&)>& assemble,
    const StudyOptions& options, Narrator& narrator);
std::unique_ptr<StudySolver> newtonSolver(const StudyState& study, const NonlinearSystem& system,
                                          const Vector& guess, const StudyOptions& options,
                                          Narrator& narrator);

/// Solves as far as the quantities need, and takes their statistics. Collective.
StudyResult runStudy(const StudyState& study, StudySolver& solver, const StudyOptions& options,
                     Narrator& narrator);

}  // namespace HiSchur
