#include <array>

#include "support/Case.hpp"

namespace HiSchur::Testing {

std::ostream& operator<<(std::ostream& out, const CaseSpec& spec) {
  const std::array coefficients = {"constant", "linear", "general", "Stokhos' tensor"};
  const std::array patterns = {"shared pattern", "differing patterns", "staircase", "Laplacian"};
  const std::array layouts = {"contiguous", "scattered", "first rank empty", "last rank only"};
  return out << spec.basis.name << "; " << coefficients.at(static_cast<int>(spec.coefficient))
             << (spec.symmetric ? "; symmetric; " : "; nonsymmetric; ")
             << patterns.at(static_cast<int>(spec.pattern)) << "; "
             << layouts.at(static_cast<int>(spec.layout)) << "; " << spec.rows << " rows; seed "
             << spec.seed;
}

std::vector<CaseSpec> basisCases() {
  std::vector<CaseSpec> cases;
  unsigned turn = 0;
  for (const BasisSpec& basis : allBasisKinds()) {
    for (const Coefficient coefficient :
         {Coefficient::Linear, Coefficient::General, Coefficient::StokhosTensor}) {
      cases.push_back({basis, coefficient, turn % 2 == 0,
                       turn / 2 % 2 == 0 ? Pattern::Shared : Pattern::Differing,
                       static_cast<Layout>(turn % 5 % 4), 7 + static_cast<int>(turn % 5), turn});
      ++turn;
    }
  }
  return cases;
}

std::vector<CaseSpec> shapeCases() {
  const BasisSpec small = isotropic(Family::Legendre, 2, 2);
  const BasisSpec of70 = isotropic(Family::Legendre, 4, 4, true);
  const BasisSpec of78 = isotropic(Family::Hermite, 11, 2);
  constexpr Coefficient linear = Coefficient::Linear;
  constexpr Coefficient general = Coefficient::General;
  return {
      {small, linear, true, Pattern::Staircase, Layout::Contiguous, 31, 101},
      {small, general, false, Pattern::Staircase, Layout::Scattered, 33, 102},
      {small, linear, false, Pattern::Differing, Layout::Scattered, 40, 103},
      {small, linear, true, Pattern::Laplacian, Layout::Contiguous, 16, 104},
      {small, general, true, Pattern::Shared, Layout::Contiguous, 1, 105},
      {small, linear, false, Pattern::Staircase, Layout::Scattered, 2, 106},
      {small, Coefficient::Constant, false, Pattern::Shared, Layout::Contiguous, 9, 107},
      {isotropic(Family::Legendre, 2, 0), linear, true, Pattern::Shared, Layout::Scattered, 9, 108},
      {isotropic(Family::Hermite, 1, 1), linear, true, Pattern::Shared, Layout::Contiguous, 8, 109},
      {of70, Coefficient::StokhosTensor, true, Pattern::Staircase, Layout::Contiguous, 4, 110},
      {of78, linear, false, Pattern::Staircase, Layout::FirstRankEmpty, 4, 111},
  };
}

}  // namespace HiSchur::Testing
