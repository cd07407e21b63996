#pragma once

#include <cstdint>

#include "model/Probing.hpp"
#include "model/SystemArrays.hpp"

namespace HiSchur {

/// What FieldPoints throws on all ranks for a field that cannot stay pointwise.
struct FieldRefused : Error {
  FieldRefused(std::size_t number, const std::string& cause) : Error(cause), field(number) {}
  std::size_t field;
};

/// The points' matrices of several lognormal fields, in each of which a system is affine. Fields on
/// the same points may also multiply each other there, since such a product is lognormal too. All
/// calls are collective.
class FieldPoints {
 public:
  struct Field {
    const FieldState* state;
    /// Its first variable in xi.
    int first;
  };
  /// The value of each field.
  using Values = std::vector<Teuchos::RCP<const Vector>>;
  using Assemble = std::function<LinearSystem(const Values&)>;

  /// `assemble` has the other inputs at a random point. `arrays` must outlive this.
  FieldPoints(std::vector<Field> fields, const Families& families, SystemArrays& arrays,
              const Assemble& assemble);

  /// What the fields add to the system when each point leaves its mean at random, by about as much
  /// as its field varies. `base` is the system for the means().
  Arrays randomPart(const Assemble& assemble, const Arrays& base) const;
  const Values& means() const { return means_; }

  /// The points of all fields and of their products, with shifts for all of xi. They have no entry
  /// outside the pattern of the arrays. `tolerance` is the misfit that the user accepts.
  PointMatrices find(const Assemble& assemble, double tolerance) const;

 private:
  /// A set of fields, with one bit for each.
  using Set = std::uint64_t;
  class Products;

  bool sharePoints(std::size_t a, std::size_t b) const;
  void findPartners(const Assemble& assemble);
  PointMatrices probeField(std::size_t field, Set doubled, const Assemble& assemble,
                           double tolerance) const;
  double randomFactor(std::size_t field, long long point) const;

  std::vector<Field> fields_;
  Families families_;
  SystemArrays& arrays_;
  Values means_;
  Values random_;
  /// For each field, the later ones that it is multiplied by.
  std::vector<Set> partners_;
};

/// `mean` with each entry times factor(global number of its point). Collective.
Teuchos::RCP<const Vector> timesFactors(const Vector& mean,
                                        const std::function<double(long long)>& factor);

/// Adds factor(point) times the entries of each point to `sums`, which are those of `arrays`.
void addPoints(const PointMatrices& points, const std::function<double(int)>& factor,
               const SystemArrays& arrays, Arrays& sums);

}  // namespace HiSchur
