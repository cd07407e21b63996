#include "problem/BasisPlan.hpp"

#include <Stokhos_BasisFactory.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "HiSchur_IndexSetBasis.hpp"
#include "chaos/Families.hpp"
#include "chaos/Levels.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

void declareVariableParameters(ParameterList& valid) {
  declareChoice(
      valid, "Type",
      {"Auto", "Legendre", "Hermite", "Jacobi", "Rys", "Clenshaw-Curtis", "Gauss-Patterson"},
      "The family of polynomials. The diffusion problem takes it from its distribution; for Matrix "
      "Market files Auto is Legendre.");
  declareNumber(valid, "Order", 3, 0, 100, "The polynomial degree P.");
  valid.set("Normalize", false, "Whether the polynomials are scaled to unit norm.");
  declareNumber(valid, "Jacobi Alpha", 0.0, -0.999999, 1e3,
                "The exponent of 1 - x in the Jacobi weight.");
  declareNumber(valid, "Jacobi Beta", 0.0, -0.999999, 1e3,
                "The exponent of 1 + x in the Jacobi weight.");
  declareNumber(valid, "Weight Cut", 1.0, 1e-6, 1e3, "Where the Rys family cuts off the Gaussian.");
  declareChoice(valid, "Growth Policy", {"Slow", "Moderate"},
                "How the degree grows with the level of a Smolyak basis.");
  valid.set("Isotropic", false,
            "True ignores the sublists \"Basis 0\", \"Basis 1\", ..., each of which otherwise "
            "overrides the parameters above for one variable.");
}

/// The i of "Basis i", or -1.
int variableNamed(const std::string& name) {
  const std::string digits = name.rfind("Basis ", 0) == 0 ? name.substr(6) : "";
  if (digits.empty() || digits.size() > 9) return -1;
  if (digits.find_first_not_of("0123456789") != std::string::npos) return -1;
  const int variable = std::stoi(digits);
  return std::to_string(variable) == digits ? variable : -1;
}

/// Unless a basis is declared isotropic, Stokhos fills the gaps of "Basis i" with its defaults,
/// where we take the values of "Basis". Returns a warning if that changes `variable`.
std::string inheritedUnlikeStokhos(const ParameterList& variable, const ParameterList& own,
                                   int index) {
  ParameterList defaults;
  declareVariableParameters(defaults);
  const auto& type = variable.get<std::string>("Type");
  std::vector<std::string> read = {"Type", "Order", "Normalize", "Growth Policy"};
  if (type == "Rys") read.emplace_back("Weight Cut");
  for (const std::string& name : read) {
    const auto shown = [&](const ParameterList& list) {
      const std::string text = concat(std::boolalpha, list.getEntry(name).getAny(false));
      return text == "Auto" ? "Legendre" : text;
    };
    if (own.isParameter(name) || shown(variable) == shown(defaults)) continue;
    return concat("Variable ", index, " takes \"", name, "\" = ", shown(variable),
                  " from \"Basis\", where Stokhos::BasisFactory would take its default of ",
                  shown(defaults), ". Set it in \"Basis/Basis ", index,
                  "\", or set \"Basis/Isotropic\" to true, and both build the same basis.");
  }
  return "";
}

/// The polynomials of one variable. Stokhos builds order 0, which costs it no time whatever the
/// family.
SharedFamily familyOf(ParameterList variable) {
  const int order = variable.get<int>("Order");
  ParameterList parameters;
  parameters.sublist("Basis") = variable.set("Dimension", 1).set("Isotropic", true).set("Order", 0);
  const HoldTraps traps;
  const auto basis = Stokhos::BasisFactory<int, double>::create(parameters);
  return withOrder(productBasis(*basis).getCoordinateBases()[0], order);
}

/// The product basis that Stokhos::BasisFactory would make of `families`.
template <class Ordering>
Teuchos::RCP<const Basis> productOf(const Families& families, const ParameterList& common) {
  const std::string& type = common.get<std::string>("Multivariate Type");
  if (type == "Complete")
    return Teuchos::rcp(new Stokhos::CompletePolynomialBasis<int, double>(families));
  if (type == "Total Order")
    return Teuchos::rcp(new Stokhos::TotalOrderBasis<int, double, Ordering>(families));
  if (type == "Tensor Product")
    return Teuchos::rcp(new Stokhos::TensorProductBasis<int, double, Ordering>(families));
  const Stokhos::TotalOrderIndexSet<int> levels(families.length(), common.get<int>("Order"));
  return Teuchos::rcp(new Stokhos::SmolyakBasis<int, double, Ordering>(families, levels));
}

/// The degree that one variable reaches at each level of a Smolyak basis.
std::vector<int> smolyakDegrees(const ParameterList& variable, int levels) {
  const auto family = familyOf(variable);
  std::vector<int> degrees;
  for (int level = 0; level <= levels; ++level) {
    degrees.push_back(family->coefficientGrowth(level));
    if (degrees.back() > 200) {
      fail("Level ", level, " of this Smolyak basis has degree ", degrees.back(),
           ", above the limit of 200. Lower \"Basis/Order\".");
    }
  }
  return degrees;
}

/// A "Dimension" of 1 is the default, which a file from --defaults spells out.
ParameterList withDimension(ParameterList given, int variables) {
  const int dimension = valueAt(given, {}, "Dimension", 1);
  if (dimension != 1 && dimension != variables)
    fail(R"("Basis/Dimension" is )", dimension, R"(, but "Variables" lists )", variables,
         ". Leave the dimension out.");
  return given.set("Dimension", variables);
}

}  // namespace

ParameterList validBasisParameters() {
  ParameterList valid("Basis");
  declareNumber(valid, "Dimension", 1, 1, 10000, "The number N of random variables.");
  declareVariableParameters(valid);
  declareChoice(valid, "Multivariate Type",
                {"Complete", "Total Order", "Tensor Product", "Smolyak", "Index Set"},
                "Which products of one-dimensional polynomials make up the basis.");
  valid.set("Index File", "",
            "Index Set: one multi-index on each line, or a basis.csv; relative to the parameter "
            "file. It takes the place of Order.");
  declareChoice(valid, "Coefficient Ordering", {"Total", "Lexicographical"},
                "The order of the polynomials. A Complete basis is always in total order.");
  declareNumber(valid, "Cijk Drop Tolerance", 1e-12, 0.0, 1.0,
                "For lists written for Stokhos. HiSchur builds its own tensor and ignores it.");
  valid.set("Use Old Cijk Algorithm", false, "For lists written for Stokhos; ignored.");
  return valid;
}

void spellOutVariables(ParameterList& basis, int dimension) {
  const std::vector<std::string> names = namesIn(basis);
  const auto isVariable = [](const std::string& name) { return variableNamed(name) >= 0; };
  if (std::none_of(names.begin(), names.end(), isVariable)) return;
  ParameterList ofVariable;
  declareVariableParameters(ofVariable);
  ParameterList inherited;
  for (const std::string& name : names) {
    if (ofVariable.isParameter(name) && name != "Isotropic")
      inherited.setEntry(name, basis.getEntry(name));
  }
  for (int i = 0; i < dimension; ++i)
    basis.sublist(concat("Basis ", i)).setParametersNotAlreadySet(inherited);
}

BasisPlan::BasisPlan(const ParameterList& given, const std::string& family, bool forStokhos,
                     const IndexReader& read) {
  // Empty sublists pass unchecked here; each is checked below, once its defaults are known.
  ParameterList valid = validBasisParameters();
  valid.sublist("Basis 0");
  int last = -1;
  for (const std::string& name : namesIn(given)) {
    if (variableNamed(name) >= 0) valid.sublist(name);
    last = std::max(last, variableNamed(name));
  }
  common_ = validated(given, valid, "Basis");
  readIndices(given, read);
  const int dimension = common_.get<int>("Dimension");
  if (last >= dimension) {
    fail("There is a sublist \"Basis/Basis ", last, "\", but \"Basis/Dimension\" is ", dimension,
         ". Variables count from 0: raise the dimension or remove the sublist.");
  }
  isotropic_ = last < 0 || common_.get<bool>("Isotropic");
  if (isotropic_ && last >= 0) {
    warnings_.emplace_back(R"("Basis/Isotropic" is true, so the "Basis i" sublists are ignored.)");
  }
  if (common_.get<std::string>("Multivariate Type") == "Complete" &&
      common_.get<std::string>("Coefficient Ordering") != "Total") {
    warnings_.emplace_back(R"(A "Complete" basis ignores "Basis/Coefficient Ordering". )"
                           R"(Set "Basis/Multivariate Type" to "Total Order".)");
  }

  ParameterList validVariable;
  declareVariableParameters(validVariable);
  ParameterList inherited;
  for (const std::string& name : namesIn(validVariable)) {
    inherited.setEntry(name, common_.getEntry(name));
  }
  std::string replaced;
  std::string unlike;
  for (int i = 0; i < dimension; ++i) {
    const std::string name = concat("Basis ", i);
    ParameterList variable = inherited;
    if (given.isSublist(name)) {
      const ParameterList own = validated(given.sublist(name), validVariable, "Basis/" + name);
      for (const std::string& key : namesIn(given.sublist(name))) {
        if (!isotropic_) variable.setEntry(key, own.getEntry(key));
      }
    }
    if (!common_.get<bool>("Isotropic") && (last >= 0 || forStokhos) && unlike.empty()) {
      unlike = inheritedUnlikeStokhos(
          variable, given.isSublist(name) ? given.sublist(name) : ParameterList(), i);
    }
    const std::string type = variable.get<std::string>("Type");
    if (!family.empty() && type != "Auto" && type != family) replaced = type;
    if (!family.empty() || type == "Auto")
      variable.set("Type", family.empty() ? "Legendre" : family);
    variables_.push_back(variable);
  }
  if (!unlike.empty()) warnings_.push_back(unlike);
  if (!replaced.empty()) {
    warnings_.push_back(concat("\"Problem/Distribution\" sets the basis to ", family,
                               ", so its \"Type\" of ", replaced, " is ignored."));
  }
  measure();
}

BasisPlan::BasisPlan(const ParameterList& given, const Families& families, const IndexReader& read)
    : BasisPlan(withDimension(given, families.length()), "", false, read) {
  families_ = families;
  const auto hasType = [](const ParameterList& own) {
    return upperCase(valueAt(own, {}, "Type", std::string("Auto"))) != "AUTO";
  };
  bool anyType = hasType(given);
  for (const std::string& name : namesIn(given))
    anyType = anyType || (given.isSublist(name) && hasType(given.sublist(name)));
  warnings_.clear();
  if (anyType)
    warnings_.emplace_back(
        R"("Variables" sets the families of the basis, so its "Type" is ignored.)");
}

/// The file settles the type and the dimension, unless the list names others.
void BasisPlan::readIndices(const ParameterList& given, const IndexReader& read) {
  const std::string name = common_.get<std::string>("Index File");
  if (!name.empty() && !given.isParameter("Multivariate Type"))
    common_.set("Multivariate Type", "Index Set");
  const std::string& type = common_.get<std::string>("Multivariate Type");
  if (type != "Index Set") {
    if (name.empty()) return;
    fail(R"("Basis/Index File" is given, but "Basis/Multivariate Type" is ")", type,
         R"(". Set it to "Index Set", or remove the file.)");
  }
  if (name.empty() || !read)
    fail(R"(An "Index Set" needs its multi-indices. Name their file in "Basis/Index File".)");
  indices_ = read(name, given.isParameter("Dimension") ? common_.get<int>("Dimension") : 0);
  common_.set("Dimension", static_cast<int>(indices_[0].size()));
}

void BasisPlan::measure() {
  for (const std::vector<int>& index : indices_)
    degree_ = std::max(degree_, std::accumulate(index.begin(), index.end(), 0));
  if (!indices_.empty()) {
    size_ = static_cast<double>(indices_.size());
    return;
  }
  const std::string& type = common_.get<std::string>("Multivariate Type");
  int levels = 0;
  for (const ParameterList& variable : variables_) {
    const int order = variable.get<int>("Order");
    levels = std::max(levels, order);
    size_ *= order + 1;
    degree_ += order;
  }
  if (type == "Tensor Product") return;
  if (type == "Smolyak") levels = common_.get<int>("Order");
  constexpr int mostSmolyakVariables = 24;
  if (type == "Smolyak" && dimension() > mostSmolyakVariables) {
    fail("Stokhos takes 2^", dimension(), " steps to build this Smolyak basis; the limit is ",
         mostSmolyakVariables, R"( variables. Set "Basis/Multivariate Type" to "Total Order".)");
  }

  // Over the variables so far, the polynomials whose levels sum to l number count[l], and those
  // whose levels sum to at most l reach the total degree highest[l].
  std::vector<double> count(levels + 1, 0.0);
  std::vector<int> highest(levels + 1, 0);
  std::vector<int> degrees;
  count[0] = 1;
  for (const ParameterList& variable : variables_) {
    if (type != "Smolyak") {
      degrees.resize(variable.get<int>("Order") + 1);
      std::iota(degrees.begin(), degrees.end(), 0);
    } else if (degrees.empty() || !isotropic_) {
      degrees = smolyakDegrees(variable, levels);
    }
    for (int l = levels; l > 0; --l) {
      for (int own = 1; own <= l && own < static_cast<int>(degrees.size()); ++own) {
        if (degrees[own] == degrees[own - 1]) continue;
        count[l] += count[l - own] * (degrees[own] - degrees[own - 1]);
        highest[l] = std::max(highest[l], highest[l - own] + degrees[own]);
      }
    }
  }
  size_ = std::accumulate(count.begin(), count.end(), 0.0);
  degree_ = highest.back();
}

Teuchos::RCP<const Basis> BasisPlan::build() const {
  Families families;
  for (const ParameterList& variable : variables_) {
    families.push_back(!families_.empty()
                           ? withOrder(families_[families.size()], variable.get<int>("Order"))
                       : isotropic_ && !families.empty() ? families[0]
                                                         : familyOf(variable));
  }
  if (!indices_.empty()) return Teuchos::rcp(new IndexSetBasis(families, indices_));
  using Index = Stokhos::MultiIndex<int>;
  auto built = common_.get<std::string>("Coefficient Ordering") == "Total"
                   ? productOf<Stokhos::TotalOrderLess<Index>>(families, common_)
                   : productOf<Stokhos::LexographicLess<Index>>(families, common_);
  for (const double norm : built->norm_squared()) {
    if (std::isfinite(norm) && norm > 0) continue;
    fail("A polynomial of this basis has the squared norm ", norm, ". Lower \"Basis/Order\", ",
         common_.get<bool>("Normalize") ? "" : "set \"Basis/Normalize\", ",
         "or change the family's parameters.");
  }
  return built;
}

}  // namespace HiSchur
