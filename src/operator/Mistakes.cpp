#include "operator/Mistakes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "operator/Survey.hpp"

namespace HiSchur {
namespace {

/// Such as "rows 1, 5 and 3 more", of the rows that all ranks list. They are counted from one.
std::string namedRows(const Snapshot& snapshot, const std::vector<int>& rows, double total) {
  constexpr int mostNamed = 5;
  const Map& map = *snapshot.space().order().orderedMap();
  std::vector<std::string> names;
  for (double last = 0; names.size() < mostNamed && static_cast<double>(names.size()) < total;) {
    double next = INFINITY;
    for (const int r : rows) {
      const auto number = static_cast<double>(map.getGlobalElement(r) - map.getIndexBase() + 1);
      if (number > last) next = std::min(next, number);
    }
    last = minOverRanks(snapshot.comm(), next);
    names.push_back(concat(std::llround(last)));
  }
  return concat(total == 1 ? "row " : "rows ", join(names, ", "),
                total > mostNamed ? concat(" and ", std::llround(total) - mostNamed, " more") : "",
                " (counted from 1)");
}

std::string repeatedConstraints(const Snapshot& snapshot) {
  const Survey& survey = snapshot.survey();
  std::vector<int> rows;
  for (const Survey::Constraint& c : survey.constraints) {
    for (int term = 1; c.random && term < snapshot.coupling().terms(); ++term) {
      if (std::abs(snapshot.diagonal(term, c.row) - c.diagonal) > 1e-6 * std::abs(c.diagonal))
        continue;
      rows.push_back(c.row);
      break;
    }
  }
  const double total = sumOverRanks(snapshot.comm(), static_cast<double>(rows.size()));
  const bool onlyConstraints = static_cast<int>(survey.constraints.size()) == snapshot.rows();
  if (total == 0 || onAllRanks(snapshot.comm(), onlyConstraints)) return "";
  return concat("The Dirichlet ", namedRows(snapshot, rows, total), total == 1 ? " has" : " have",
                " the diagonal entry of K_0 in other K_i too, which makes any nonzero boundary "
                "value random. Keep that entry in K_0 alone, and make these rows zero in all "
                "other K_i.");
}

std::string oneTriangle(const Snapshot& snapshot) {
  const SparseRows& K0 = snapshot.survey().mean;
  const Map& map = *snapshot.space().order().orderedMap();
  std::vector<double> index(K0.rows() + snapshot.layout().halo().size());
  for (int r = 0; r < K0.rows(); ++r) index[r] = static_cast<double>(map.getGlobalElement(r));
  snapshot.layout().halo().fill(index);
  std::array<double, 2> entries = {0, 0};  // below and above the diagonal
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if (c != r && K0.values[p] != 0) ++entries[index[c] > index[r] ? 1 : 0];
    }
  }
  sumOverRanks(snapshot.comm(), entries.data(), 2);
  if ((entries[0] > 0) == (entries[1] > 0)) return "";
  return concat("K_0 is ", entries[0] > 0 ? "lower" : "upper",
                " triangular. If only one triangle of a symmetric matrix was stored, add the "
                "other, or write \"symmetric\" in the banner of each Matrix Market file.");
}

std::string missingBoundaryCondition(const Snapshot& snapshot) {
  const std::optional<Survey::Floating>& floating = snapshot.survey().floating;
  if (!floating) return "";
  std::vector<int> first;
  for (int r = 0; r < snapshot.rows(); ++r) {
    if (floating->rows[floating->parts.of(r)] > 0 && floating->parts.isFirst(r)) first.push_back(r);
  }
  const double total = sumOverRanks(snapshot.comm(), static_cast<double>(first.size()));
  return concat("K_0 is singular: no boundary condition holds the unknowns that are connected to ",
                namedRows(snapshot, first, total), ".",
                floating->inAllTerms ? " Any constant may be added to them; a Solver takes the one "
                                       "that makes their average zero, for every polynomial."
                                     : "",
                " Give one of them a Dirichlet row to fix it yourself.");
}

}  // namespace

std::vector<std::string> probableMistakes(const Snapshot& snapshot) {
  std::vector<std::string> warnings = {repeatedConstraints(snapshot),
                                       snapshot.isSymmetricWhereFree() ? "" : oneTriangle(snapshot),
                                       missingBoundaryCondition(snapshot)};
  warnings.erase(std::remove(warnings.begin(), warnings.end(), ""), warnings.end());
  return warnings;
}

}  // namespace HiSchur
