#pragma once

#include <memory>

#include "HiSchur_Model.hpp"
#include "model/SharedPattern.hpp"

namespace HiSchur {

/// Arrays that hold the entries of a matrix and of a load in turn. An empty one is zero.
using Arrays = std::vector<std::vector<double>>;
enum ArrayKind { OfMatrix, OfLoad };

/// y += factor x
void addScaled(double factor, const std::vector<double>& x, std::vector<double>& y);
void addScaled(double factor, const Arrays& x, Arrays& y);

/// What SystemArrays::read() throws on all ranks when the pattern has grown. All arrays and the
/// calibration are then void.
struct PatternGrew : std::exception {};

/// Assembled systems as plain arrays on one pattern, and a measure of their size in which units do
/// not matter. All calls that take a system or give a size are collective.
class SystemArrays {
 public:
  /// This rank's entries of K and of f.
  Arrays read(const LinearSystem& system);

  /// Some assembled systems that tell what matters.
  struct Survey {
    /// All inputs are near their means.
    Arrays centre;
    /// The fields are random, and the variables are as in the centre.
    Arrays randomFields;
    /// All inputs are random.
    std::vector<Arrays> random;
    /// A combination of systems that would be zero without rounding errors.
    Arrays noise;
  };

  /// From now on, sizes are relative to what each of the EntryGroups varies by in `survey`. A code
  /// may scale a Dirichlet row by any function of the inputs, so read() then undoes that. The
  /// random systems of `survey` lose that scaling too.
  void calibrate(Survey& survey);

  /// The largest entry beyond the rounding errors.
  double size(const std::vector<double>& values, int kind) const;
  double size(const Arrays& arrays) const;
  /// An inner product with the same weights.
  double dot(const std::vector<double>& a, const std::vector<double>& b, int kind) const;

  std::size_t length(int kind) const { return weights_[kind].size(); }
  const SharedPattern& pattern() const { return *pattern_; }
  Teuchos::RCP<const Map> rows() const { return pattern_->graph()->getRowMap(); }
  Teuchos::RCP<const CrsMatrix> matrix(const std::vector<double>& values) const {
    return matrixOn(pattern_->graph(), values);
  }

 private:
  /// A row d u = d g, with the d and the load that it has in the centre.
  struct ScaledRow {
    int row;
    std::size_t place;
    double diagonal;
    double load;
  };

  std::vector<double> readBeyondPattern(const CrsMatrix& K);
  bool isAlone(const Arrays& system, const ScaledRow& row) const;
  void findScaledRows(const Survey& survey);
  void unscale(Arrays& system) const;

  std::unique_ptr<SharedPattern> pattern_;
  std::vector<std::size_t> start_;
  std::vector<ScaledRow> scaledRows_;
  /// For each entry: what makes it relative, and the relative size of its rounding errors.
  Arrays weights_;
  Arrays floors_;
};

}  // namespace HiSchur
