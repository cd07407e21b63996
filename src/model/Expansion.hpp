#pragma once

#include "HiSchur_Model.hpp"
#include "chaos/Quadrature.hpp"
#include "model/EntryGroups.hpp"
#include "model/MatrixSums.hpp"
#include "operator/ModelError.hpp"

namespace HiSchur {

/// K(xi) and f(xi) in some polynomials, summed from assembled systems as in ArraySums. Sizes and
/// errors are measured in each of the EntryGroups on its own, so units do not matter. All calls are
/// collective.
class Expansion {
 public:
  /// The first of `terms` is the constant.
  Expansion(Polynomials terms, const Teuchos::RCP<const Map>& rows);

  const Polynomials& terms() const { return terms_; }

  void add(const LinearSystem& system, const std::vector<double>& weights);

  /// Ends the sums, with `factor` times the first system in the constant term. Drops the terms that
  /// are rounding errors, or below `tolerance` times the largest random one, in every group.
  void finish(double factor, double tolerance);

  /// The largest error in any group, of all comparisons so far.
  struct Misfit {
    double ofSize = 0;
    /// The error relative to what the group varies by. This is never less than the figure above.
    double ofFluctuation = 0;
  };

  /// Compares `system` with the sum of values[i] times term i. Returns the errors.
  std::vector<double> compare(const LinearSystem& system, const std::vector<double>& values);
  Misfit misfit();

  /// The same for a point so close to an earlier one that their `errors` differ only by rounding.
  /// If the error of a group is no larger than that difference, it is all rounding, and the group
  /// no longer counts.
  void compareNearby(const LinearSystem& system, const std::vector<double>& values,
                     const std::vector<double>& errors);

  /// The assembled system minus this expansion, in the latest comparison. Before any comparison, it
  /// is the sum of the dropped terms with random signs.
  Discrepancy discrepancy();

  /// The model with its operator, load and terms. The caller fills in the misfit and the number of
  /// calls.
  GalerkinModel model(const Teuchos::RCP<const Basis>& basis,
                      const std::vector<std::string>& warnings, ModelError error) const;

 private:
  /// The largest values in one group, over the comparisons.
  struct GroupFit {
    long double error = 0;
    long double size = 0;
    long double fluctuation = 0;
    long double rounding = 0;
    /// Of the error over the size at the same point.
    long double share = 0;
  };

  /// After the sums have ended. A pattern that grows replaces them.
  const EntryGroups& groups();
  std::vector<int> termsAbove(std::vector<long double> least, double tolerance, bool ofLoad);
  void sumDroppedTerms();
  template <class Visit>
  void forDifferences(const LinearSystem& system, const std::vector<double>& values,
                      const Visit& visit);

  Polynomials terms_;
  MatrixSums matrices_;
  MultiVector loads_;
  ArraySums loadSums_;
  std::optional<EntryGroups> groups_;
  std::vector<GroupFit> fits_;
  /// The terms that are kept.
  std::vector<int> ofMatrix_;
  std::vector<int> ofLoad_;
  /// The entries of discrepancy().
  std::vector<double> lackOfMatrix_;
  std::vector<double> lackOfLoad_;
};

}  // namespace HiSchur
