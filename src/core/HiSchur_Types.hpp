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

/// All of HiSchur's classes and functions.
namespace HiSchur {

/// The distribution of rows among the ranks.
using Map = Tpetra::Map<>;
/// The index of a row within one rank.
using LocalOrdinal = Map::local_ordinal_type;
/// The index of a row among those of all ranks.
using GlobalOrdinal = Map::global_ordinal_type;
/// Tpetra's default execution and memory space.
using Node = Map::node_type;
/// A communicator.
using Comm = Teuchos::Comm<int>;
/// A distributed array with any number of columns.
using MultiVector = Tpetra::MultiVector<double, LocalOrdinal, GlobalOrdinal, Node>;
/// A distributed array with one column.
using Vector = Tpetra::Vector<double, LocalOrdinal, GlobalOrdinal, Node>;
/// A distributed sparse matrix.
using CrsMatrix = Tpetra::CrsMatrix<double, LocalOrdinal, GlobalOrdinal, Node>;
/// A linear map between distributed arrays.
using Operator = Tpetra::Operator<double, LocalOrdinal, GlobalOrdinal, Node>;

/// A polynomial chaos basis. The object must be a Stokhos::ProductBasis.
using Basis = Stokhos::OrthogPolyBasis<int, double>;

/// The triple products E[psi_i psi_j psi_k]. Stokhos' outer index `k` is the coefficient's.
using TripleProduct = Stokhos::Sparse3Tensor<int, double>;

/// A list of polynomials: for each, its degree in each variable.
using MultiIndices = std::vector<std::vector<int>>;

}  // namespace HiSchur
