#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>

#include "HiSchur_SchurComplement.hpp"
#include "support/Checks.hpp"
#include "support/Reference.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::ParameterList variant(const std::string& method, const std::string& solve = "Auto") {
  Teuchos::ParameterList list;
  list.set("Preconditioner Method", method).set("Level Solve", solve);
  return list.set("Mean Preconditioner Type", "Amesos2");
}

void checkVariant(const Case& system, const Teuchos::ParameterList& list, const Dense& expected,
                  Teuchos::FancyOStream& out, bool& success) {
  out << list;
  forEachInstructionSet(out, [&] {
    const auto m = createPreconditioner(system.op(), list);
    m->compute();
    checkEquals(system, *m, expected, out, success);
    if (m->isSymmetric()) TEST_DENSE_EQUAL(transposed(expected), expected);
  });
}

/// Their blocks are in order of level.
std::vector<CaseSpec> variantCases() {
  return {{isotropic(Family::Legendre, 2, 3)},
          {isotropic(Family::Jacobi, 2, 2), Coefficient::Linear, false, Pattern::Shared,
           Layout::FirstRankEmpty},
          {isotropic(Family::Hermite, 2, 2), Coefficient::General},
          {isotropic(Family::Jacobi, 2, 2), Coefficient::General, false, Pattern::Differing,
           Layout::Scattered}};
}

/// (D + L)^-1, or (D + U)^-1 D (D + L)^-1, with D from A and with L and U from `coupling`.
Dense denseSweep(const Case& system, const Dense& coupling, const std::vector<Indices>& stages,
                 bool back) {
  Dense d(system.size(), system.size());
  Dense lower = d;
  Dense upper = d;
  Indices done;
  for (const Indices& stage : stages) {
    setBlock(d, stage, stage, block(system.A(), stage, stage));
    if (!done.empty()) {
      setBlock(lower, stage, done, block(coupling, stage, done));
      setBlock(upper, done, stage, block(coupling, done, stage));
    }
    done.insert(done.end(), stage.begin(), stage.end());
  }
  return back ? solved(d + upper, d * inverse(d + lower)) : inverse(d + lower);
}

std::vector<Indices> singleBlocks(const Case& system) {
  std::vector<Indices> stages(system.blocks());
  for (int e = 0; e < system.size(); ++e) stages[e / system.rows()].push_back(e);
  return stages;
}

double traceProduct(const Dense& a, const Dense& b) {
  const Dense product = transposed(a) * b;
  double sum = 0;
  for (int r = 0; r < a.numCols(); ++r) sum += product(r, r);
  return sum;
}

/// Checks the sweeps and the Kronecker product, given which K_i `truncation` should keep.
void checkTruncated(const Case& system, const Teuchos::ParameterList& truncation,
                    const std::function<bool(int)>& keeps, Teuchos::FancyOStream& out,
                    bool& success) {
  const auto& k = system.K();
  Dense a(system.size(), system.size());
  Dense kronecker = a;
  for (int i = 0; i < static_cast<int>(k.size()); ++i) {
    if (!keeps(i)) continue;
    addKronecker(system.G()[i], k[i], a);
    addKronecker(system.G()[i], (traceProduct(k[i], k[0]) / traceProduct(k[0], k[0])) * k[0],
                 kronecker);
  }
  const auto check = [&](Teuchos::ParameterList list, const Dense& expected) {
    checkVariant(system, list.setParameters(truncation), expected, out, success);
  };
  for (const bool back : {true, false}) {
    for (const std::string solve : {"Auto", "Direct"}) {
      check(variant("Block Gauss-Seidel", solve).set("Symmetric Gauss-Seidel", back),
            denseSweep(system, a, singleBlocks(system), back));
    }
    check(variant("Hierarchical Gauss-Seidel", "Direct").set("Symmetric Gauss-Seidel", back),
          denseSweep(system, a, system.levels(), back));
  }
  const BlockInverse d = exactInverse(system);
  check(variant("Hierarchical Schur", "Direct"),
        hierarchicalSchur(a, system.levels(), {d, d, d, d}));
  check(variant("Kronecker Product"), inverse(kronecker));
}

/// L^-T (I (x) K_0^-1) L^-1 on the given entries, with Cholesky's L or that of Gauss-Seidel.
Dense denseScaledMean(const Case& system, const Indices& entries, bool cholesky) {
  const int n = system.rows();
  const int size = static_cast<int>(entries.size());
  const Dense a = block(system.A(), entries, entries);
  Dense l(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; i += n) {
      double value = a(i, j) / system.K()[0](j % n, j % n);
      for (int p = 0; cholesky && p < j; ++p) value -= l(i, p) * l(j, p);
      l(i, j) = i == j ? std::sqrt(value) : value / l(j, j);
    }
  }
  Dense mean(size, size);
  addKronecker(identity(size / n), system.K()[0], mean);
  return inverse(l * mean * transposed(l));
}

TEUCHOS_UNIT_TEST(Variants, GaussSeidelAndKroneckerEqualTheirFormulas) {
  for (const CaseSpec& spec : variantCases())
    checkTruncated(
        Case(spec), {}, [](int) { return true; }, out, success);
}

TEUCHOS_UNIT_TEST(Variants, TruncationDropsTermsByDegreeOrNorm) {
  const Case system(variantCases()[2]);
  checkTruncated(
      system, Teuchos::ParameterList().set("Truncation Degree", 1), [](int i) { return i <= 2; },
      out, success);
  const auto share = [&](int i) {
    return system.K()[i].normFrobenius() / system.K()[0].normFrobenius();
  };
  const double threshold = (share(1) + share(4)) / 2;
  checkTruncated(
      system, Teuchos::ParameterList().set("Truncation Threshold", threshold),
      [&](int i) { return share(i) > threshold; }, out, success);
}

TEUCHOS_UNIT_TEST(Variants, ScaledMeanEqualsItsFormulaAloneAndAsALevelSolve) {
  for (const CaseSpec& spec : variantCases()) {
    out << spec << "\n";
    const Case system(spec);
    const BlockInverse scaled = [&](const Indices& entries) {
      return denseScaledMean(system, entries, spec.coefficient == Coefficient::General);
    };
    checkVariant(system, variant("Scaled Mean"), scaled(firstIndices(system.size())), out, success);
    checkVariant(system, variant("Hierarchical Schur", "Scaled Mean"),
                 hierarchicalSchur(system, scaled), out, success);
  }
}

TEUCHOS_UNIT_TEST(Variants, ScaledMeanRefusesALimitThatNoFactorFits) {
  const Case system(variantCases()[2]);
  const auto list = variant("Scaled Mean").set("Scaled Mean Memory Limit", 1e-9);
  TEST_REFUSED(createPreconditioner(system.op(), list)->compute(), "Memory Limit");
}

TEUCHOS_UNIT_TEST(Variants, EachSublistOfTheGeneralFormSetsItsOwnSolve) {
  const Case system(variantCases()[2]);
  const std::vector<std::string> names = {"Pre-correction", "Correction", "Post-correction",
                                          "Bottom Solve"};
  for (int changed = 0; changed < 4; ++changed) {
    auto list = variant("Hierarchical Schur", "Direct");
    list.sublist(names[changed]).set("Level Solve", "Mean").set("Mean Preconditioner Type", "None");
    std::vector<BlockInverse> d(4, exactInverse(system));
    d[changed] = meanInverse(system, identity(system.rows()));
    checkVariant(system, list,
                 hierarchicalSchur(system.A(), system.levels(), {d[0], d[1], d[2], d[3]}), out,
                 success);
    const auto m = createPreconditioner(system.op(), list);
    m->compute();
    TEST_EQUALITY(m->isSymmetric(), (changed % 2 == 1));
  }
}

TEUCHOS_UNIT_TEST(Variants, TheAssembledMatrixEqualsTheKroneckerSum) {
  for (const CaseSpec& spec : variantCases()) {
    const Case system(spec);
    checkEquals(system, *system.op()->assemble(), system.A(), out, success);
  }
}

TEUCHOS_UNIT_TEST(Variants, TheSchurComplementEqualsTheDenseOneAndNeedsAnExactTopLevel) {
  for (const CaseSpec& spec : variantCases()) {
    const Case system(spec);
    SchurComplement s(system.op(), variant("Hierarchical Schur", "Direct"));
    s.compute();
    // With A y = b, S y_low is the reduced b, and y_low recovers y.
    const Dense y = randomDense(system.size(), 1, 3);
    const Indices top = system.levels().back();
    const Indices low = firstIndices(top.front());
    const Dense& a = system.A();
    const Dense schur =
        block(a, low, low) - block(a, low, top) * solved(block(a, top, top), block(a, top, low));
    const auto lowPart = [&](const Dense& values) {
      Dense whole(system.size(), 1);
      setBlock(whole, low, {0}, values);
      MultiVector part(s.getDomainMap(), 1);
      s.reduce(*system.scatter(whole), part);  // With a zero top level, this only restricts.
      return part;
    };
    const MultiVector x = lowPart(block(y, low, {0}));
    const MultiVector expected = lowPart(schur * block(y, low, {0}));
    MultiVector difference(expected, Teuchos::Copy);
    s.apply(x, difference, Teuchos::NO_TRANS, 1.0, -1.0);
    TEST_COMPARE(difference.getVector(0)->normInf(), <=,
                 roundingTolerance * expected.getVector(0)->normInf());
    MultiVector transposedDifference = lowPart(transposed(schur) * block(y, low, {0}));
    s.apply(x, transposedDifference, Teuchos::TRANS, 1.0, -1.0);
    TEST_COMPARE(transposedDifference.getVector(0)->normInf(), <=,
                 roundingTolerance * expected.getVector(0)->normInf());
    const auto recovered = system.op()->createVector(1);
    s.recover(*system.scatter(a * y), x, *recovered);
    TEST_DENSE_EQUAL(system.gather(*recovered), y);
  }
  const Case coupled(variantCases()[2]);
  TEST_REFUSED(SchurComplement(coupled.op(), variant("Hierarchical Schur", "Mean")).compute(),
               "Schur");
}

/// The smallest and largest eigenvalue of a matrix whose spectrum is real.
std::pair<double, double> spectrumEnds(const Dense& matrix) {
  Dense a(Teuchos::Copy, matrix);  // LAPACK overwrites it
  const int n = a.numRows();
  std::vector<double> real(n);
  std::vector<double> imaginary(n);
  std::vector<double> work(8 * real.size());
  int info = 0;
  Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, a.values(), a.stride(), real.data(),
                                      imaginary.data(), nullptr, 1, nullptr, 1, work.data(), 8 * n,
                                      &info);
  if (info != 0) return {NAN, NAN};
  std::sort(real.begin(), real.end());
  return {real.front(), real.back()};
}

Dense denseVariant(const Case& system, const Teuchos::ParameterList& list) {
  const auto m = createPreconditioner(system.op(), list);
  m->compute();
  return system.applied(*m, identity(system.size()));
}

TEUCHOS_UNIT_TEST(Variants, HierarchicalSchurIsPositiveDefiniteAndObeysTheProductBound) {
  for (const int which : {0, 2}) {
    const Case system(variantCases()[which]);
    const Dense& a = system.A();
    const Dense m = denseVariant(system, variant("Hierarchical Schur", "Direct"));
    TEST_DENSE_EQUAL(transposed(m), m);
    TEST_COMPARE(spectrumEnds(m).first, >, 0.0);
    double bound = 1;
    for (const Indices& level : system.levels()) {
      if (level.front() == 0) continue;
      const Indices low = firstIndices(level.front());
      const Dense s = block(a, low, low) -
                      block(a, low, level) * solved(block(a, level, level), block(a, level, low));
      // The eliminated level adds the eigenvalue 1, which is above all the others.
      bound /= spectrumEnds(solved(block(a, low, low), s)).first;
    }
    const auto [least, most] = spectrumEnds(m * a);
    TEST_COMPARE(most / least, <=, bound);
  }
}

TEUCHOS_UNIT_TEST(Variants, ScaledMeanFallsBackToSparseFactorsAndWarns) {
  const Case system({isotropic(Family::Hermite, 2, 4), Coefficient::General});
  bool fellBack = false;
  for (int halvings = 0; halvings < 30 && !fellBack; ++halvings) {
    const auto m = createPreconditioner(
        system.op(),
        variant("Scaled Mean").set("Scaled Mean Memory Limit", std::ldexp(1.0, -halvings)));
    m->compute();
    fellBack = !m->getWarnings().empty();
    checkEquals(system, *m, denseScaledMean(system, firstIndices(system.size()), !fellBack), out,
                success);
  }
  TEST_ASSERT(fellBack);
}

TEUCHOS_UNIT_TEST(Variants, ScaledMeanCopesWithAZeroDiagonalAndAnIndefiniteNodalMatrix) {
  for (const int which : {0, 2}) {
    const Case system(variantCases()[which]);
    for (const bool zero : {true, false}) {
      std::vector<Dense> k = system.K();
      if (zero) {
        k[0](3, 3) = 0;
        k[0](3, 4) = k[0](4, 3) = 1;
      } else {
        k[1](3, 3) = 3 * k[0](3, 3);
      }
      GalerkinOperator::Matrices matrices;
      for (const Dense& term : k) matrices.push_back(system.spatialMatrix(term));
      const auto m = createPreconditioner(
          Teuchos::rcp(new GalerkinOperator(system.basis(), matrices)), variant("Scaled Mean"));
      m->compute();
      const Dense dense = system.applied(*m, identity(system.size()));
      TEST_DENSE_EQUAL(transposed(dense), dense);
      if (!zero) TEST_COMPARE(spectrumEnds(dense).first, >, 0.0);
    }
  }
}

TEUCHOS_UNIT_TEST(Variants, ScaledMeanInSinglePrecisionIsCloseToDouble) {
  const Case system(variantCases()[2]);
  const Dense single = denseVariant(system, variant("Scaled Mean").set("Precision", "Single"));
  const double error =
      relativeError(single, denseScaledMean(system, firstIndices(system.size()), true));
  TEST_COMPARE(error, <=, 1e-5);
  TEST_COMPARE(error, >, roundingTolerance);
}

}  // namespace
}  // namespace HiSchur::Testing
