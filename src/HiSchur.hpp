#pragma once

/// \file
/// All that an application needs to solve a stochastic Galerkin system.

#include "HiSchur_Adaptivity.hpp"
#include "HiSchur_BlockGaussSeidel.hpp"
#include "HiSchur_CoupledMultigrid.hpp"
#include "HiSchur_Csr.hpp"
#include "HiSchur_Error.hpp"
#include "HiSchur_FlexibleCG.hpp"
#include "HiSchur_GalerkinOperator.hpp"
#include "HiSchur_HierarchicalGaussSeidel.hpp"
#include "HiSchur_HierarchicalSchur.hpp"
#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_KroneckerProduct.hpp"
#include "HiSchur_MeanBased.hpp"
#include "HiSchur_Model.hpp"
#include "HiSchur_RandomField.hpp"
#include "HiSchur_ScaledMean.hpp"
#include "HiSchur_SchurComplement.hpp"
#include "HiSchur_Solver.hpp"
#include "HiSchur_Statistics.hpp"
#include "HiSchur_StokhosParameters.hpp"
#include "HiSchur_Study.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "HiSchur_config.h"

#ifdef HAVE_HISCHUR_NOX
#include "HiSchur_Newton.hpp"
#endif
