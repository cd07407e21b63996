#pragma once

/// \file
/// The "Basis" sublist: checked and sized first, and only then built.

#include <functional>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"
#include "chaos/Families.hpp"

namespace HiSchur {

/// The content of the "Basis" sublist but for "Basis 0", "Basis 1" and so on.
Teuchos::ParameterList validBasisParameters();

/// If `basis` has any "Basis i", gives each of the `dimension` variables one that holds what it
/// would inherit. Stokhos::BasisFactory then reads the list as we do.
void spellOutVariables(Teuchos::ParameterList& basis, int dimension);

class BasisPlan {
 public:
  /// Reads the "Index File" of that name. `dimension` is 0 if the list leaves it open.
  using IndexReader = std::function<MultiIndices(const std::string& name, int dimension)>;

  /// Throws an Error for a bad list. A `family` that is not empty replaces every "Type".
  /// `forStokhos` says that the list was written for Stokhos::BasisFactory, as one with sublists
  /// may have been; there is then a warning if that would build another basis.
  explicit BasisPlan(const Teuchos::ParameterList& given, const std::string& family = "",
                     bool forStokhos = false, const IndexReader& read = {});

  /// For variables that bring their own families, which settle "Dimension" and "Type".
  BasisPlan(const Teuchos::ParameterList& given, const Families& families, const IndexReader& read);

  int dimension() const { return static_cast<int>(variables_.size()); }

  /// The number of polynomials, and their largest total degree.
  double size() const { return size_; }
  int degree() const { return degree_; }
  /// Empty unless it is an index set.
  const MultiIndices& indices() const { return indices_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  Teuchos::RCP<const Basis> build() const;

 private:
  void readIndices(const Teuchos::ParameterList& given, const IndexReader& read);
  void measure();

  Teuchos::ParameterList common_;
  std::vector<Teuchos::ParameterList> variables_;
  Families families_;
  MultiIndices indices_;
  bool isotropic_ = true;
  double size_ = 1;
  int degree_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace HiSchur
