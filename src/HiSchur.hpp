#pragma once

/// \file
/// All that an application needs to solve a stochastic Galerkin system.

#include "HiSchur_Error.hpp"
#include "HiSchur_GalerkinOperator.hpp"
#include "HiSchur_HierarchicalSchur.hpp"
#include "HiSchur_MeanBased.hpp"
#include "HiSchur_Solver.hpp"
#include "HiSchur_Statistics.hpp"
#include "HiSchur_TripleProduct.hpp"
