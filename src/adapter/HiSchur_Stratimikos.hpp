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

/// Creates a factory of preconditioners for Thyra operators that wrap a GalerkinOperator.
///
/// The factory's parameters are the content of a "Preconditioner" sublist, and Teuchos'
/// "VerboseObject". It never changes them. When it initialises a preconditioner, it throws an Error
/// for a bad parameter or for any other kind of operator.
Teuchos::RCP<Thyra::PreconditionerFactoryBase<double>> createThyraPreconditionerFactory();

/// Makes HiSchur a "Preconditioner Type" of Stratimikos. Call it before the builder gets its
/// parameters.
/// \param builder A Stratimikos::DefaultLinearSolverBuilder.
/// \param name The name of the type, and of its sublist in "Preconditioner Types".
template <class Builder>
void enableInStratimikos(Builder& builder, const std::string& name = "HiSchur") {
  using Factory = Thyra::PreconditionerFactoryBase<double>;
  struct Maker : Teuchos::AbstractFactory<Factory> {
    Teuchos::RCP<Factory> create() const override { return createThyraPreconditionerFactory(); }
  };
  builder.setPreconditioningStrategyFactory(Teuchos::rcp(new Maker), name);
}

}  // namespace HiSchur
