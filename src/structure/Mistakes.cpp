#include "structure/Mistakes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Such as "rows 1, 5 and 3 more", of the rows that all ranks list. They are counted from one.
std::string namedRows(const RowStructure& structure, const std::vector<int>& rows, double total) {
  constexpr int mostNamed = 5;
  const Map& map = structure.patterns->map();
  std::vector<std::string> names;
  for (double last = 0; names.size() < mostNamed && static_cast<double>(names.size()) < total;) {
    double next = INFINITY;
    for (const int r : rows) {
      const auto number = static_cast<double>(map.getGlobalElement(r) - map.getIndexBase() + 1);
      if (number > last) next = std::min(next, number);
    }
    last = minOverRanks(structure.comm(), next);
    names.push_back(concat(std::llround(last)));
  }
  return concat(total == 1 ? "row " : "rows ", join(names, ", "),
                total > mostNamed ? concat(" and ", std::llround(total) - mostNamed, " more") : "",
                " (counted from 1)");
}

std::string repeatedConstraints(const RowStructure& structure) {
  std::vector<int> rows;
  for (const Constraint& c : structure.constraints) {
    if (c.repeated) rows.push_back(c.row);
  }
  const double total = sumOverRanks(structure.comm(), static_cast<double>(rows.size()));
  if (total == 0 || structure.onlyConstraints) return "";
  return concat("The Dirichlet ", namedRows(structure, rows, total), total == 1 ? " has" : " have",
                " the diagonal entry of K_0 in other K_i too, which makes any nonzero boundary "
                "value random. Keep that entry in K_0 alone, and make these rows zero in all "
                "other K_i.");
}

std::string oneTriangle(const RowStructure& structure) {
  const SparseRows& K0 = structure.K0;
  const Map& map = structure.patterns->map();
  std::vector<double> index(K0.rows() + structure.halo().size());
  for (int r = 0; r < K0.rows(); ++r) index[r] = static_cast<double>(map.getGlobalElement(r));
  structure.halo().fill(index);
  std::array<double, 2> entries = {0, 0};  // below and above the diagonal
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if (c != r && K0.values[p] != 0) ++entries[index[c] > index[r] ? 1 : 0];
    }
  }
  sumOverRanks(structure.comm(), entries.data(), 2);
  if ((entries[0] > 0) == (entries[1] > 0)) return "";
  return concat("K_0 is ", entries[0] > 0 ? "lower" : "upper",
                " triangular. If only one triangle of a symmetric matrix was stored, add the "
                "other, or write \"symmetric\" in the banner of each Matrix Market file.");
}

std::string missingBoundaryCondition(const RowStructure& structure, const Components& components) {
  const std::optional<Components::Floating>& floating = components.floating;
  if (!floating && components.barelyHeld) {
    return "K_0 is nearly singular: its rows sum to less than 1e-11 of their entries, and no "
           "boundary condition holds them. That is right for a reaction term on a fine mesh. If "
           "the sums are rounding errors, give one unknown a Dirichlet row.";
  }
  if (!floating) return "";
  const std::vector<int>& first = components.pinned;
  const double total = sumOverRanks(structure.comm(), static_cast<double>(first.size()));
  bool ofOneSide = false;
  for (int r = 0; r < structure.rows(); ++r)
    ofOneSide = ofOneSide || (floating->rows[floating->parts.of(r)] > 0 && !floating->moves[r]);
  return concat("K_0 is singular: no boundary condition holds the unknowns ",
                onAllRanks(structure.comm(), !ofOneSide)
                    ? "that are connected to "
                    : "on one side of the saddle point, such as the pressures, that belong with ",
                namedRows(structure, first, total), ".",
                floating->inAllTerms ? " Any constant may be added to them; a Solver takes the one "
                                       "that makes their average zero, for every polynomial."
                                     : "",
                " Give one of them a Dirichlet row to fix it yourself.");
}

}  // namespace

std::vector<std::string> probableMistakes(const RowStructure& structure,
                                          const Components& components, bool symmetric) {
  std::vector<std::string> warnings;
  addOnce(warnings, {repeatedConstraints(structure), symmetric ? "" : oneTriangle(structure),
                     missingBoundaryCondition(structure, components)});
  return warnings;
}

}  // namespace HiSchur
