#pragma once

/// \file
/// The Trilinos types that HiSchur works with: Tpetra's defaults, in double precision.

#include <Stokhos_OrthogPolyBasis.hpp>
#include <Stokhos_Sparse3Tensor.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <vector>

namespace HiSchur {

using Map = Tpetra::Map<>;
using LocalOrdinal = Map::local_ordinal_type;
using GlobalOrdinal = Map::global_ordinal_type;
using Node = Map::node_type;
using Comm = Teuchos::Comm<int>;
using MultiVector = Tpetra::MultiVector<double, LocalOrdinal, GlobalOrdinal, Node>;
using Vector = Tpetra::Vector<double, LocalOrdinal, GlobalOrdinal, Node>;
using CrsMatrix = Tpetra::CrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>;
using Operator = Tpetra::Operator<double, LocalOrdinal, GlobalOrdinal, Node>;

/// A polynomial chaos basis. The object must be a Stokhos::ProductBasis.
using Basis = Stokhos::OrthogPolyBasis<int, double>;

/// The triple products E[psi_i psi_j psi_k]. Stokhos' outer index `k` is the coefficient's.
using TripleProduct = Stokhos::Sparse3Tensor<int, double>;

/// A list of polynomials: for each, its degree in each variable.
using MultiIndices = std::vector<std::vector<int>>;

}  // namespace HiSchur
