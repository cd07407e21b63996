/// \file
/// The Galerkin matrix with the terms and the row scaling that an operator list of Stokhos selects.

#include <cmath>

#include "HiSchur_StokhosParameters.hpp"
#include "core/Collective.hpp"
#include "operator/Assembly.hpp"
#include "operator/GalerkinSystem.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

/// "KL Matrix Free" takes K_term to multiply a variable, which is its polynomial over this number.
double slopeOfLinearTerm(const Basis& basis, int term) {
  const auto bases = productBasis(basis).getCoordinateBases();
  if (term > bases.size() || bases[term - 1]->order() < 1) {
    fail(
        "\"KL Matrix Free\" needs K_1 to K_N to be the linear terms, and order 1 or more in every ",
        "variable. Use \"Matrix Free\".");
  }
  const SharedFamily family = withOrder(bases[term - 1], 1);
  const double slope = family->evaluate(1.0, 1);
  if (std::abs(family->evaluate(0.0, 1)) > 1e-12 * std::abs(slope)) {
    fail("\"KL Matrix Free\" has no counterpart for variable ", term, ", whose mean is not zero. ",
         "Use \"Matrix Free\", with K_i that multiply the polynomials.");
  }
  return slope;
}

/// The factor of each K_i; zero for those that are left out.
std::vector<double> termFactors(const Basis& basis, const Coupling& coupling,
                                const Teuchos::ParameterList& list) {
  const bool ofVariables = list.get<std::string>("Operator Method") == "KL Matrix Free";
  const bool linear = ofVariables || list.get<bool>("Only Use Linear Terms");
  std::vector<double> factors(coupling.terms(), 1.0);
  if (!list.get<bool>("Include Mean")) factors[0] = 0;
  for (int i = 1; linear && i < coupling.terms(); ++i) {
    if (coupling.termDegree(i) != 1) {
      factors[i] = 0;
    } else if (ofVariables) {
      factors[i] = 1 / slopeOfLinearTerm(basis, i);
    }
  }
  return factors;
}

std::vector<TripleEntry> selectedEntries(const Space& space, const std::vector<double>& factors,
                                         bool scaled, Mode mode) {
  std::vector<TripleEntry> selected;
  for (TripleEntry e : space.coupling().entries(space.allBlocks(), space.allBlocks())) {
    if (factors[e.term] == 0) continue;
    e.value *= factors[e.term];
    if (scaled) e.value /= space.coupling().squaredNorm(mode == Mode::Plain ? e.row : e.column);
    selected.push_back(e);
  }
  return selected;
}

class StokhosStyleOperator : public Operator {
 public:
  /// `expansion` is that of a pointwise A, and else null.
  StokhosStyleOperator(const Teuchos::RCP<const GalerkinOperator>& A, SharedSnapshot expansion,
                       std::vector<double> factors, bool scaled)
      : A_(A), expansion_(std::move(expansion)), factors_(std::move(factors)), scaled_(scaled) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp transposition, double alpha,
             double beta) const override {
    GalerkinSystem& system = GalerkinSystem::of(*A_);
    const SharedSnapshot snapshot = expansion_ ? expansion_ : system.latest();
    const Mode mode = modeOf(transposition);
    const Range all = system.space().allBlocks();
    std::optional<BlockProduct>& product = mode == Mode::Plain ? plain_ : transposed_;
    if (!product)
      product.emplace(selectedEntries(snapshot->space(), factors_, scaled_, mode), all, all);
    const BlockProduct& P = *product;
    const std::size_t stride = all.size();
    columns_.fused(*system.space().map(), X, Y, alpha, beta,
                   [&](const double* x, double* y, double a, double b) {
                     snapshot->multiply(P, mode, a, {x, stride}, b, {y, stride}, {y, stride});
                   });
  }

  bool hasTransposeApply() const override { return true; }
  Teuchos::RCP<const Map> getDomainMap() const override { return A_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return A_->getRangeMap(); }

 private:
  Teuchos::RCP<const GalerkinOperator> A_;
  SharedSnapshot expansion_;
  std::vector<double> factors_;
  bool scaled_;
  mutable std::optional<BlockProduct> plain_;
  mutable std::optional<BlockProduct> transposed_;
  mutable ColumnApply columns_;
};

}  // namespace

Teuchos::RCP<Operator> createStokhosOperator(const Teuchos::RCP<const GalerkinOperator>& A,
                                             const Teuchos::ParameterList& stokhos) {
  if (A.is_null()) fail("createStokhosOperator() got a null operator. Pass a GalerkinOperator.");
  GalerkinSystem& system = GalerkinSystem::of(*A);
  const SharedSnapshot expansion = system.pointwiseTerms() != nullptr
                                       ? system.expanded("An operator with Stokhos' parameters")
                                       : nullptr;
  const Space& space = expansion ? expansion->space() : system.space();
  Teuchos::ParameterList list;
  std::vector<double> factors;
  collectively(system.space().comm(), [&] {
    list = checkedStokhosOperatorList(stokhos, "");
    factors = termFactors(*system.basis(), space.coupling(), list);
  });
  const bool scaled = list.get<bool>("Scale Operator by Inverse Basis Norms");
  if (list.get<std::string>("Operator Method") != "Fully Assembled")
    return Teuchos::rcp(new StokhosStyleOperator(A, expansion, std::move(factors), scaled));
  const SharedSnapshot snapshot = expansion ? expansion : system.compute();
  return assemble(snapshot->entries("\"Fully Assembled\""),
                  selectedEntries(space, factors, scaled, Mode::Plain), space.allBlocks(),
                  space.map());
}

}  // namespace HiSchur
