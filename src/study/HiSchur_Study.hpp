#pragma once

/// \file
/// From named inputs in their own units to statistics, in one call. All calls of a Study are
/// collective, and so is each call of a callback. If one throws on some ranks, after its last
/// communication, all ranks throw an Error.

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "HiSchur_Model.hpp"
#include "HiSchur_RandomVariable.hpp"
#include "HiSchur_StudyResult.hpp"

namespace HiSchur {

/// One value of each input, as a callback gets them. An unknown name throws an Error.
class Inputs {
 public:
  double value(const std::string& variable) const;
  /// It lies on the map of the field's points, and holds until the callback returns.
  const Vector& field(const std::string& name) const;

 private:
  friend class InputSpace;
  std::map<std::string, double> values_;
  std::map<std::string, Teuchos::RCP<const Vector>> fields_;
};

/// The equations F(u, inputs) = 0.
struct NonlinearSystem {
  /// Fills F, which lies on the map of u and is zero at first.
  std::function<void(const Vector& u, const Inputs&, Vector& F)> residual;
  /// dF/du, with that map as its row map. It is copied, and its pattern may change.
  std::function<Teuchos::RCP<const CrsMatrix>(const Vector& u, const Inputs&)> jacobian;
};

struct StudyOptions {
  /// As for the Preconditioner's setCoordinates(), setNullSpace() and setComponentLabels().
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullSpace;
  Teuchos::RCP<const MultiVector> componentLabels;
  /// Sets the constrained unknowns of a solution from the others, as at hanging nodes. It must be
  /// affine, and the same for all inputs. All statistics and quantities are then those of the
  /// constrained solution.
  std::function<void(Vector& u)> constrain;
  /// Gets a line of text after each step, and every two seconds of a long assembly or sampling, on
  /// the first rank only. printProgress() is such a function.
  std::function<void(const std::string& line)> progress;
  /// Is called on every rank after each step and each iteration of a solver. It may throw to end
  /// the study.
  std::function<void()> checkpoint;
};

/// Writes the line to standard error.
void printProgress(const std::string& line);

class Study {
 public:
  /// `parameters` may hold the sublists of the Solver, and "Projection", "Newton", "Random
  /// Field/Operator Form", "Output/Samples" and "Output/Seed". Unless they say otherwise, the
  /// "Statistics Tolerance" is 1e-3, and the "Preconditioner Method" is Auto.
  explicit Study(const Teuchos::RCP<const Comm>& comm,
                 const Teuchos::ParameterList& parameters = {});

  /// Fields and variables are independent, and share one set of names.
  void addField(const std::string& name, const RandomField& field);
  void addVariable(const std::string& name, const RandomVariable& variable);

  /// Gives the values of two normal or lognormal variables this coefficient of correlation.
  void correlate(const std::string& variable, const std::string& other, double coefficient);

  /// The quantity weights^T u. `weights` lies on the row map of the matrix, and is copied.
  void addQuantity(const std::string& name, const Vector& weights);
  /// Any other quantity, such as a flux or a largest stress. The callback gets some thousand
  /// samples of the solution, and must return the same number on all ranks.
  void addQuantity(const std::string& name,
                   std::function<double(const Vector& u, const Inputs&)> value);

  /// For a linear system that is smooth in the variables. It is fastest if the system is affine in
  /// each field. Bad input throws an Error. A failure to converge does not, and the result says
  /// why.
  StudyResult solve(const std::function<LinearSystem(const Inputs&)>& assemble,
                    const StudyOptions& options = {}) const;

  /// The same by Newton's method from `guess`, whose map is that of the unknowns. It needs
  /// HiSchur_ENABLE_NOX.
  StudyResult solve(const NonlinearSystem& system, const Vector& guess,
                    const StudyOptions& options = {}) const;

 private:
  /// A copy of a Study shares it until either changes.
  std::shared_ptr<const struct StudyState> state_;
};

}  // namespace HiSchur
