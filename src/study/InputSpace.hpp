#pragma once

#include <optional>

#include "HiSchur_Study.hpp"
#include "study/VariableState.hpp"

namespace HiSchur {

/// The named inputs of a study, as functions of independent variables xi. Nothing here
/// communicates.
class InputSpace {
 public:
  struct Input {
    std::string name;
    /// Its variables in xi.
    int first = 0;
    int count = 1;
    /// A field has none.
    std::optional<VariableState> variable;
    /// A field lacks this in a result that was read from files.
    std::optional<RandomField> field;
  };

  /// These throw an Error for a bad name or coefficient, and then change nothing.
  void addField(const std::string& name, const RandomField& field);
  void addModes(const std::string& name, int count, const SharedFamily& family);
  void addVariable(const std::string& name, const RandomVariable& variable);
  void correlate(const std::string& name, const std::string& other, double coefficient);

  /// Follows the last of those calls. Throws an Error if the correlations contradict each other.
  void finish();

  const std::vector<Input>& inputs() const { return inputs_; }
  const Families& families() const { return families_; }
  int dimension() const { return families_.length(); }
  /// The coefficients of correlation, by the numbers of the inputs.
  const std::map<std::pair<int, int>, double>& correlations() const { return correlations_; }

  /// A group is an input, or some that are correlated.
  const std::vector<std::string>& groups() const { return groups_; }
  int groupOf(int variable) const { return groupOf_[variable]; }
  int groupNamed(const std::string& name) const;

  /// The tilt that NestedNodes takes, for one variable of xi.
  double tilt(int variable) const;

  /// The inputs at xi. A field for which `fields` holds a value, under the number of its input,
  /// takes that value instead.
  Inputs at(const std::vector<double>& xi,
            const std::map<int, Teuchos::RCP<const Vector>>& fields = {}) const;
  std::vector<double> xiOf(const InputValues& values) const;
  /// Such as "for nu = 0.3", for a message.
  std::string shown(const Inputs& inputs) const;

  /// The random point number `sample`. It is the one that the statistics draw for that seed.
  std::vector<double> draw(std::uint64_t seed, int sample) const;

 private:
  Input& add(const std::string& name, int count, const SharedFamily& family);
  int numberOf(const std::string& name) const;
  double normalCorrelation(int a, int b) const;

  std::vector<Input> inputs_;
  Families families_;
  std::map<std::pair<int, int>, double> correlations_;
  /// [input][earlier input, or itself] The Cholesky factor of the correlated normal variables.
  std::vector<std::map<int, double>> factor_;
  std::vector<std::string> groups_;
  std::vector<int> groupOf_;
};

/// Throws an Error that says that there is no `kind` of that name, and lists those that there are.
[[noreturn]] void refuseName(const std::string& kind, const std::string& name,
                             const std::vector<std::string>& known);

}  // namespace HiSchur
