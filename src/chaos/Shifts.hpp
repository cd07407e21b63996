#pragma once

#include <tuple>

#include "chaos/OtherVariables.hpp"
#include "kernel/ShiftArguments.hpp"

namespace HiSchur {

/// A Hermite polynomial psi, by its multi-index and its squared norm.
struct Hermite {
  Powers index;
  double norm;
};

/// The schedule of the product with E[k psi_output psi_input], for k = exp(g . xi - |g|^2 / 2) and
/// any g.
///
/// That factor shifts the normal density by g, so the matrix is T^T W T. T takes the coefficients
/// of p(xi) to those of p(xi + g), and W holds the squared norms. The unnormalised polynomials
/// shift as powers do, by repeated synthetic division in each variable. They are held in slots:
/// first the inputs, then the other outputs, and then all that lie below either.
///
/// With OtherVariables, T leaves those alone. Each layer then has a sparse matrix in place of W,
/// which holds E[phi psi_a psi_b] for the polynomials psi_a and psi_b in those variables.
class Shifts {
 public:
  /// Output j is also multiplied by factors[j], if there are any. `others` may be null.
  Shifts(int dimension, const OtherVariables* others, const std::vector<Hermite>& outputs,
         const std::vector<Hermite>& inputs, const std::vector<double>& factors = {});

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }
  int slots() const { return slots_; }
  /// The multiply-adds for each point.
  long long work() const { return work_; }

  template <class T>
  ShiftsOf<T> schedule(std::size_t layer = 0) const {
    const auto& own = std::get<Scales<T>>(scales_);
    return {inputs_,
            outputs_,
            slots_,
            variables_.data(),
            static_cast<int>(variables_.size()),
            down_.view(),
            up_.view(),
            own.inputs.data(),
            own.weights.data(),
            outputSlots_.data(),
            own.outputs.data(),
            common_.data(),
            static_cast<int>(common_.size()),
            own.common.data(),
            mixStart_.empty() ? nullptr : mixStart_.data(),
            mixSlots_.data(),
            own.mixes.data() + layer * mixSlots_.size()};
  }

 private:
  struct Lines {
    std::vector<int> slots;
    std::vector<ShiftRun> runs;

    ShiftLines view() const { return {slots.data(), runs.data(), static_cast<int>(runs.size())}; }
  };

  template <class T>
  struct Scales {
    /// What turns a coefficient of psi into one of the unnormalised polynomial, and back.
    std::vector<T> inputs;
    std::vector<T> outputs;
    /// W, or zero in a slot that no input reaches, or that reaches no output.
    std::vector<T> weights;
    /// For each output, E[psi^2] with its factor.
    std::vector<T> common;
    /// [layer][entry] The values of the matrices that replace W.
    std::vector<T> mixes;
  };

  void addMixes(const OtherVariables& others, const IndexList& slots,
                const std::vector<bool>& belowInputs, const std::vector<bool>& belowOutputs);

  int inputs_;
  int outputs_;
  int slots_ = 0;
  long long work_ = 0;
  /// The variables that have at least one line.
  std::vector<int> variables_;
  /// T and its transpose, without the lines that change nothing or reach no output.
  Lines down_;
  Lines up_;
  std::vector<int> outputSlots_;
  std::vector<CommonBlocks> common_;
  /// The pattern of those matrices, with a row for each slot.
  std::vector<int> mixStart_;
  std::vector<int> mixSlots_;
  std::tuple<Scales<double>, Scales<float>> scales_;
};

/// The squared norm of the unnormalised Hermite polynomial, without its factors in `others`.
double factorialOf(const Powers& index, const OtherVariables* others = nullptr);

}  // namespace HiSchur
