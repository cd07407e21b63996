#pragma once

/// \file
/// HiSchur's preconditioners for Thyra and Stratimikos. Needs HiSchur_ENABLE_Stratimikos.

#include <Teuchos_AbstractFactory.hpp>
#include <Teuchos_RCP.hpp>
#include <string>

namespace Thyra {
template <class Scalar>
class PreconditionerFactoryBase;
}  // namespace Thyra

namespace HiSchur {

/// Builds preconditioners for Thyra operators that wrap a GalerkinOperator, and throws an Error
/// for any other. Its parameters are the content of a "Preconditioner" sublist, and Teuchos'
/// "VerboseObject". They are checked when a preconditioner is initialised, and never changed.
Teuchos::RCP<Thyra::PreconditionerFactoryBase<double>> createThyraPreconditionerFactory();

/// Makes `name` a "Preconditioner Type" of a Stratimikos::DefaultLinearSolverBuilder, with its
/// parameters in "Preconditioner Types"/`name`. Call it before the builder gets its parameters.
template <class Builder>
void enableInStratimikos(Builder& builder, const std::string& name = "HiSchur") {
  using Factory = Thyra::PreconditionerFactoryBase<double>;
  struct Maker : Teuchos::AbstractFactory<Factory> {
    Teuchos::RCP<Factory> create() const override { return createThyraPreconditionerFactory(); }
  };
  builder.setPreconditioningStrategyFactory(Teuchos::rcp(new Maker), name);
}

}  // namespace HiSchur
