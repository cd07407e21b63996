#pragma once

#include "HiSchur_Error.hpp"
#include "study/InputSpace.hpp"

namespace HiSchur {

/// The inside of a RandomVector or a RandomNumber.
struct Response {
  /// Throws an Error for one that no study has made.
  template <class Holder>
  static const Response& of(const Holder& holder) {
    if (!holder.response_) throw Error("The result is empty. Take it from Study::solve().");
    return *holder.response_;
  }
  template <class Holder>
  void putInto(Holder& holder) && {
    holder.response_ = std::make_shared<Response>(std::move(*this));
  }

  /// What the samples of a callback say, beyond the polynomial that is fitted to them.
  struct Sampled {
    double deviation;
    double unexplainedShare;
  };

  std::shared_ptr<const InputSpace> inputs;
  /// It is orthonormal, and starts with the constant.
  Teuchos::RCP<const Basis> basis;
  Teuchos::RCP<const MultiVector> coefficients;
  Sampling sampling;

  /// The rest is for a RandomNumber, whose coefficients are one row on this rank alone.
  StatisticsError error = {};
  std::optional<Sampled> sampled = {};
  /// Unless it is sampled, they are drawn on first use.
  mutable std::vector<double> samples = {};

  /// Skewness and kurtosis, once either has been asked for.
  mutable Teuchos::RCP<const MultiVector> higherMoments = {};
};

/// The coefficients of one number, on this rank alone.
Teuchos::RCP<const MultiVector> singleRow(const std::vector<double>& coefficients);

}  // namespace HiSchur
