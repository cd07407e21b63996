#pragma once

#include "krylov/Arnoldi.hpp"
#include "krylov/OwnIteration.hpp"

namespace HiSchur {

/// Restarted GMRES, preconditioned from the right. It takes each vector when it first needs it.
class Gmres : public OwnIteration {
 public:
  /// If `flexible`, it keeps the preconditioned vectors too, so that the preconditioner may vary.
  Gmres(Teuchos::RCP<BelosProblem> problem, Teuchos::RCP<BelosTest> test, int restartLength,
        bool flexible, VectorPool& pool)
      : OwnIteration(std::move(problem), std::move(test), pool),
        restartLength_(restartLength),
        flexible_(flexible) {}

 private:
  using Vectors = std::vector<Teuchos::RCP<MultiVector>>;

  void start(const MultiVector& residual) override;
  bool step() override;
  void settleSolution() const override;
  MultiVector& vector(Vectors& among, std::size_t index) const;

  int restartLength_;
  bool flexible_;
  std::optional<Arnoldi<double>> arnoldi_;
  Vectors basis_;
  mutable Vectors preconditioned_;
  /// The weights of this cycle's vectors that have been added to the solution already.
  mutable std::vector<double> settled_;
};

}  // namespace HiSchur
