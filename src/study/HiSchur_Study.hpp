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

/// One value of each input, as a callback gets them.
class Inputs {
 public:
  /// The value of a variable.
  /// \param variable The name that Study::addVariable() was given.
  /// \throws Error if there is no such variable.
  double value(const std::string& variable) const;

  /// The values of a field. They lie on the map of the field's points, and are valid until the
  /// callback returns.
  /// \param name The name that Study::addField() was given.
  /// \throws Error if there is no such field.
  const Vector& field(const std::string& name) const;

 private:
  friend class InputSpace;
  std::map<std::string, double> values_;
  std::map<std::string, Teuchos::RCP<const Vector>> fields_;
};

/// The equations F(u, inputs) = 0.
struct NonlinearSystem {
  /// Computes the residual. F lies on the map of u, and is zero at first.
  std::function<void(const Vector& u, const Inputs&, Vector& F)> residual;
  /// Returns dF/du, with the map of u as its row map. It is copied, and its pattern may change.
  std::function<Teuchos::RCP<const CrsMatrix>(const Vector& u, const Inputs&)> jacobian;
};

/// The optional arguments of Study::solve().
struct StudyOptions {
  /// As for Preconditioner::setCoordinates().
  Teuchos::RCP<const MultiVector> coordinates;
  /// As for Preconditioner::setNullSpace().
  Teuchos::RCP<const MultiVector> nullSpace;
  /// As for Preconditioner::setComponentLabels().
  Teuchos::RCP<const MultiVector> componentLabels;
  /// Sets the constrained unknowns of a solution from the others, as at hanging nodes. It must be
  /// affine, and the same for all inputs. All statistics and quantities are then those of the
  /// constrained solution.
  std::function<void(Vector& u)> constrain;
  /// It gets a line of text after each step, and every two seconds of a long assembly or sampling,
  /// on the first rank only. printProgress() is such a function.
  std::function<void(const std::string& line)> progress;
  /// It is called on every rank after each step and each iteration of a solver. It may throw to end
  /// the study.
  std::function<void()> checkpoint;
};

/// Writes to standard error. It serves as StudyOptions::progress.
/// \param line The text, without a line end.
void printProgress(const std::string& line);

/// Finds the statistics of a model's solution from its named random inputs.
///
/// Add the inputs and any quantities of interest, and then call solve(). The study chooses the
/// polynomials, the matrices and the solver itself. All ranks must make the same calls.
class Study {
 public:
  /// Creates a study without inputs.
  /// \param comm The ranks that share the model.
  /// \param parameters It may hold the sublists of the Solver, and "Projection", "Newton", "Random
  ///   Field/Operator Form", "Output/Samples" and "Output/Seed". Unless it says otherwise, the
  ///   "Statistics Tolerance" is 1e-3, and the "Preconditioner Method" is Auto.
  /// \throws Error for an unknown name or a bad value.
  /// \collective
  explicit Study(const Teuchos::RCP<const Comm>& comm,
                 const Teuchos::ParameterList& parameters = {});

  /// Adds a random field, which is independent of all other inputs.
  /// \param name The name by which the callbacks and the result know it. Fields and variables share
  ///   one set of names.
  /// \param field The field.
  /// \throws Error if the name is taken.
  /// \collective
  void addField(const std::string& name, const RandomField& field);

  /// Adds a random variable, which is independent unless correlate() says otherwise.
  /// \param name The name by which the callbacks and the result know it.
  /// \param variable Its distribution.
  /// \throws Error if the name is taken, or a parameter of the distribution is bad.
  /// \collective
  void addVariable(const std::string& name, const RandomVariable& variable);

  /// Correlates the values of two normal or lognormal variables.
  /// \param variable, other Their names.
  /// \param coefficient The coefficient of correlation, between -1 and 1.
  /// \throws Error for another kind of input, or a correlation that the two cannot have.
  /// \collective
  void correlate(const std::string& variable, const std::string& other, double coefficient);

  /// Adds the quantity of interest weights^T u.
  /// \param name The name by which the result knows it.
  /// \param weights It lies on the row map of the matrix, and is copied.
  /// \throws Error if the name is taken.
  /// \collective
  void addQuantity(const std::string& name, const Vector& weights);

  /// Adds any other quantity of interest, such as a flux or a largest stress.
  /// \param name The name by which the result knows it.
  /// \param value It gets some thousand samples of the solution, and must return the same number on
  ///   all ranks.
  /// \throws Error if the name is taken.
  /// \collective
  void addQuantity(const std::string& name,
                   std::function<double(const Vector& u, const Inputs&)> value);

  /// Finds the statistics of a linear system.
  /// \param assemble It returns the system for given inputs, in which that must be smooth. The
  ///   study is fastest if the system is affine in each field.
  /// \param options Constraints, the geometry for multigrid, and reports of progress.
  /// \return The statistics. A failure to converge is reported there, and throws nothing.
  /// \throws Error for bad input, or if a callback throws or returns NaN.
  /// \collective
  StudyResult solve(const std::function<LinearSystem(const Inputs&)>& assemble,
                    const StudyOptions& options = {}) const;

  /// Finds the statistics of a nonlinear system, by Newton's method.
  /// \param system The residual and the Jacobian.
  /// \param guess Where Newton's method starts. Its map is that of the unknowns.
  /// \param options As above.
  /// \return The statistics. A failure to converge is reported there, and throws nothing.
  /// \throws Error as above, or if HiSchur was built without NOX.
  /// \collective
  StudyResult solve(const NonlinearSystem& system, const Vector& guess,
                    const StudyOptions& options = {}) const;

 private:
  /// A copy of a Study shares it until either changes.
  std::shared_ptr<const struct StudyState> state_;
};

}  // namespace HiSchur
