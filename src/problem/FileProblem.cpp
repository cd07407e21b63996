#include "problem/FileProblem.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <climits>
#include <filesystem>
#include <numeric>

#include "HiSchur_TripleProduct.hpp"
#include "chaos/TotalOrder.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"
#include "io/MatrixMarket.hpp"
#include "io/TextFile.hpp"
#include "problem/IndexInput.hpp"
#include "problem/SizeLimits.hpp"

namespace HiSchur {
namespace {

/// Runs `work` on rank 0, and gives all ranks its result or its error.
int fromRankZero(const Comm& comm, const std::function<int()>& work) {
  int result = 0;
  collectively(comm, [&] {
    if (comm.getRank() == 0) result = work();
  });
  Teuchos::broadcast(comm, 0, 1, &result);
  return result;
}

MarketMatrix readMarketFile(const std::string& path, const std::string& role) {
  MarketMatrix matrix = parseMatrixMarket(readTextOrGzipFile(path, role, memoryLimit() / 2), path);
  if (matrix.entries.size() > INT_MAX) {
    fail(path, ": ", matrix.entries.size(), " entries exceed the limit of ", INT_MAX,
         " per file. Pass the matrices to the library instead.");
  }
  return matrix;
}

/// Checks that K_0 is square and sound. That also bounds its number of rows by the length of the
/// file.
void checkMeanMatrix(const MarketMatrix& matrix, const std::string& path) {
  if (matrix.rows != matrix.columns) {
    fail(path, ": the matrix is ", matrix.rows, " x ", matrix.columns, ", but must be square.");
  }
  std::int32_t filled = 0;
  for (const MarketEntry& entry : matrix.entries) {
    if (entry.row == filled) ++filled;
  }
  if (filled < matrix.rows) {
    fail(path, ": row ", filled + 1, " of ", matrix.rows, " is empty, so the mean matrix is ",
         "singular. Give a constrained unknown a 1 on the diagonal.");
  }
}

/// File i, which must have the size of `first`.
MarketMatrix readTermMatrix(const std::vector<std::string>& paths, int i,
                            const MarketMatrix& first) {
  MarketMatrix file = readMarketFile(paths[i], "matrix file");
  if (file.rows == first.rows && file.columns == first.columns) return file;
  fail(paths[i], ": the matrix is ", file.rows, " x ", file.columns, ", but \"", paths[0], "\" is ",
       first.rows, " x ", first.columns, ". All matrices must have the same size.");
}

void addTo(MarketMatrix& sum, double factor, const MarketMatrix& term) {
  const auto place = [](const MarketEntry& e) { return std::pair(e.row, e.column); };
  const std::vector<MarketEntry> known = std::exchange(sum.entries, {});
  auto next = known.begin();
  for (const MarketEntry& entry : term.entries) {
    while (next != known.end() && place(*next) < place(entry)) sum.entries.push_back(*next++);
    const bool isKnown = next != known.end() && place(*next) == place(entry);
    sum.entries.push_back(
        {entry.row, entry.column, factor * entry.value + (isKnown ? (next++)->value : 0)});
  }
  sum.entries.insert(sum.entries.end(), next, known.end());
}

int degreeOfFileCount(const std::vector<std::string>& paths, int dimension) {
  if (const auto degree = degreeOfSize(dimension, paths.size())) return *degree;
  int degree = 0;
  while (totalOrderSize(dimension, degree) < static_cast<double>(paths.size())) ++degree;
  fail("There are ", paths.size(), " matrix files, up to \"", paths.back(),
       "\", but with \"Basis/Dimension\" = ", dimension, " a coefficient of degree ", degree - 1,
       " has ", formatCount(totalOrderSize(dimension, degree - 1)), " and one of degree ", degree,
       " has ", formatCount(totalOrderSize(dimension, degree)),
       ". Add the missing files, correct the dimension, or list the terms in \"Problem/Term "
       "File\".");
}

MultiIndices readTerms(const std::string& path, int dimension, std::size_t files,
                       const Comm& comm) {
  constexpr int highestDegree = 200;
  IndexFile file = readIndexFile(path, "term file", dimension, highestDegree, comm);
  if (file.indices[0] != std::vector<int>(dimension, 0)) {
    fail(path, ", line ", file.lines[0],
         ": the first term is not the constant. Make the mean matrix file number 0, with a line of "
         "zeros.");
  }
  if (file.indices.size() != files) {
    fail(path, ", line ", file.lines[std::min(files, file.lines.size() - 1)], ": the file lists ",
         file.indices.size(), " terms, but there are ", files,
         " matrix files. Give one line for each.");
  }
  return std::move(file.indices);
}

/// Where the size of a node is unknown, a large problem is cut so that nodes of 2 to 6 rows stay
/// whole.
Teuchos::RCP<const Map> mapOfWholeNodes(int rows, int rowsPerNode,
                                        const Teuchos::RCP<const Comm>& comm) {
  if (rowsPerNode == 0 && rows > 2000) rowsPerNode = std::gcd(rows, 60);
  if (rowsPerNode < 1 || rows % rowsPerNode != 0) rowsPerNode = 1;  // MueLu's set-up then objects
  const Map nodes(rows / rowsPerNode, 0, comm);
  return contiguousMap(static_cast<std::size_t>(localSize(nodes)) * rowsPerNode, comm);
}

/// This rank's part of rank 0's sorted `entries`. The map is contiguous.
std::vector<MarketEntry> scatterMarketRows(std::vector<MarketEntry> entries, const Map& map) {
  const Comm& comm = *map.getComm();
  if (comm.getSize() == 1) return entries;
  const int rows = localSize(map);
  std::vector<int> counts(comm.getSize());
  std::vector<int> offsets(comm.getSize() + 1, 0);
  MPI_Gather(&rows, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, rawComm(comm));
  int endRow = 0;
  for (int rank = 0; rank < comm.getSize(); ++rank) {
    endRow += counts[rank];
    const auto end = std::partition_point(entries.begin(), entries.end(),
                                          [&](const MarketEntry& e) { return e.row < endRow; });
    offsets[rank + 1] = static_cast<int>(end - entries.begin());
    counts[rank] = offsets[rank + 1] - offsets[rank];
  }
  int count = 0;
  MPI_Scatter(counts.data(), 1, MPI_INT, &count, 1, MPI_INT, 0, rawComm(comm));
  std::vector<MarketEntry> own(count);
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(MarketEntry), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Scatterv(entries.data(), counts.data(), offsets.data(), type, own.data(), count, type, 0,
               rawComm(comm));
  MPI_Type_free(&type);
  return own;
}

Teuchos::RCP<const CrsMatrix> distributeMatrix(MarketMatrix file,
                                               const Teuchos::RCP<const Map>& map) {
  const std::vector<MarketEntry> entries = scatterMarketRows(std::move(file.entries), *map);
  GlobalRows rows;
  auto entry = entries.begin();
  for (int r = 0; r < localSize(*map); ++r, rows.endRow()) {
    for (; entry != entries.end() && entry->row == map->getGlobalElement(r); ++entry)
      rows.add(entry->column, entry->value);
  }
  return makeMatrix(rows, map);
}

/// An array file as rank 0 has read it. All ranks know its size.
struct ArrayFile {
  /// `check` may throw an Error for the size. A file with one long row is taken as a column.
  ArrayFile(const std::string& path, const std::string& role, const Comm& comm, int unknowns,
            const std::function<void(int rows, int columns)>& check) {
    rows = fromRankZero(comm, [&] {
      MarketMatrix file = readMarketFile(path, role);
      if (file.rows == 1 && file.columns == unknowns) {
        std::swap(file.rows, file.columns);
        for (MarketEntry& entry : file.entries) std::swap(entry.row, entry.column);
      }
      check(file.rows, file.columns);
      entries = std::move(file.entries);
      columns = file.columns;
      return file.rows;
    });
    Teuchos::broadcast(comm, 0, 1, &columns);
  }

  Teuchos::RCP<const MultiVector> on(const Teuchos::RCP<const Map>& map) && {
    auto array = Teuchos::rcp(new MultiVector(map, columns));
    const auto values = array->getLocalViewHost(Tpetra::Access::ReadWrite);
    for (const MarketEntry& entry : scatterMarketRows(std::move(entries), *map)) {
      values(map->getLocalElement(entry.row), entry.column) = entry.value;
    }
    return array;
  }

  int rows;
  int columns = 0;
  std::vector<MarketEntry> entries;
};

/// Sets the load of `problem`, which has its basis. An index set may have grown since the load was
/// written. Any other load that does not fit the basis has the polynomials of total order.
void readLoad(const std::string& path, const Teuchos::RCP<const Map>& map, bool isIndexSet,
              Problem& problem) {
  const auto n = static_cast<int>(map->getGlobalNumElements());
  const int polynomials = problem.basis->size();
  const int variables = problem.basis->dimension();
  const auto fitsBasis = [&](int columns) {
    return columns == 1 || columns == polynomials || (isIndexSet && columns < polynomials);
  };
  ArrayFile load(path, "right-hand side file", *map->getComm(), n, [&](int rows, int columns) {
    if (rows != n) {
      fail(path, ": the right-hand side is ", rows, " x ", columns,
           ". Give one row for each of the ", n, " unknowns of the matrices.");
    }
    if (fitsBasis(columns)) return;
    constexpr int highestDegree = 200;
    if (degreeOfSize(variables, columns).value_or(INT_MAX) > highestDegree) {
      fail(path, ": the right-hand side is ", rows, " x ", columns, ". Give ",
           polynomials > 1
               ? concat("a column for each of the ", polynomials, " polynomials of the basis, or ")
               : "",
           "one for each polynomial up to a total degree: 1 for a deterministic load, ",
           variables + 1, " for a linear one, and so on.");
    }
    // A coordinate file may announce any number of columns in a few bytes.
    if ((8.0 * n + 50.0 * variables) * columns > memoryLimit() / 4)
      fail(path, ": a load of ", columns, " columns does not fit in memory. Lower its degree.");
  });
  if (!fitsBasis(load.columns)) {
    problem.loadTerms = coefficientTerms(variables, degreeOfSize(variables, load.columns).value());
  } else if (load.columns > 1 && load.columns < polynomials) {
    problem.warnings.push_back(concat("The right-hand side has ", load.columns, " columns for ",
                                      polynomials,
                                      " polynomials. It counts as zero for the later ones."));
    load.columns = polynomials;
  }
  problem.load = std::move(load).on(map);
}

Teuchos::RCP<const MultiVector> readPhysicalLoad(const std::string& path,
                                                 const Teuchos::RCP<const Map>& map,
                                                 int variables) {
  const auto n = static_cast<int>(map->getGlobalNumElements());
  const auto check = [&](int rows, int columns) {
    if (rows == n && (columns == 1 || columns == variables + 1)) return;
    fail(path, ": the right-hand side is ", rows, " x ", columns, ". Give ", n,
         " rows, and either 1 column or ", variables + 1,
         ": the constant part, and then one for each variable.");
  };
  return ArrayFile(path, "right-hand side file", *map->getComm(), n, check).on(map);
}

ArrayFile readCoordinates(const std::string& path, const Comm& comm, int n, int rowsPerNode) {
  return {path, "coordinates file", comm, n, [&](int rows, int columns) {
            const bool fits =
                rows == n || (rowsPerNode > 0 ? 1LL * rows * rowsPerNode == n : n % rows == 0);
            if (fits && columns <= 3) return;
            fail(path, ": the coordinates are ", rows, " x ", columns,
                 ". Give 1 to 3 columns, and one row for each of the ", n,
                 " unknowns, or for each node of ",
                 rowsPerNode > 0 ? concat(rowsPerNode) : "equally many", " of them.");
          }};
}

ArrayFile readLabels(const std::string& path, const Comm& comm, int n) {
  return {path, "component file", comm, n, [&](int rows, int columns) {
            if (rows == n && columns == 1) return;
            fail(path, ": the component labels are ", rows, " x ", columns,
                 ". Give one for each of the ", n, " unknowns.");
          }};
}

ArrayFile readNullSpace(const std::string& path, const Comm& comm, int n) {
  return {path, "null space file", comm, n, [&](int rows, int columns) {
            constexpr int mostVectors = 100;
            if (rows == n && columns <= mostVectors) return;
            fail(path, ": the null space is ", rows, " x ", columns,
                 ". Give one row for each of the ", n,
                 " unknowns, and one column for each vector, up to ", mostVectors, ".");
          }};
}

}  // namespace

Teuchos::RCP<const MultiVector> readQuantities(const std::string& path,
                                               const Teuchos::RCP<const Map>& rows) {
  const auto n = static_cast<int>(rows->getGlobalNumElements());
  const auto check = [&](int given, int columns) {
    if (given != n) {
      fail(path, ": the quantities are ", given, " x ", columns, ". Give one row for each of the ",
           n, " unknowns, and one column for each quantity.");
    }
    // A coordinate file may announce any number of columns in a few bytes.
    constexpr int mostQuantities = 10000;
    if (columns > mostQuantities || 8.0 * n * columns > memoryLimit() / 4) {
      fail(path, ": ", columns, " quantities of ", n,
           " rows each are too many. Give fewer, or "
           "take them from the coefficients of the whole solution.");
    }
  };
  return ArrayFile(path, "quantity file", *rows->getComm(), n, check).on(rows);
}

Problem readFileProblem(const Teuchos::ParameterList& parameters, const BasisPlan& basis,
                        const Teuchos::RCP<const Comm>& comm, const std::string& directory,
                        int rowsPerNode, const std::shared_ptr<const Variables>& variables) {
  const std::string& pattern = parameters.get<std::string>("Matrix Files");
  std::vector<std::string> paths;
  const int files = fromRankZero(*comm, [&] {
    paths = findNumberedFiles(directory, pattern);
    return static_cast<int>(paths.size());
  });
  const auto isNamed = [&](const char* name) { return !parameters.get<std::string>(name).empty(); };
  const auto pathOf = [&](const char* name) {
    return (std::filesystem::path(directory) / parameters.get<std::string>(name)).string();
  };
  Problem problem;
  problem.variables = variables;
  int degree = 0;
  if (variables) {
    if (files != variables->count() + 1) {
      fail("There are ", files, " matrix files for ", variables->count(), " variables. Give ",
           variables->count() + 1,
           ": the constant part, and then one for each variable, which may be empty.");
    }
  } else if (isNamed("Term File")) {
    problem.terms = readTerms(pathOf("Term File"), basis.dimension(), files, *comm);
  } else {
    degree = fromRankZero(*comm, [&] { return degreeOfFileCount(paths, basis.dimension()); });
  }
  MarketMatrix mean;
  const int rows = fromRankZero(*comm, [&] {
    mean = readMarketFile(paths[0], "matrix file");
    for (int i = 1; variables && i < files; ++i)
      addTo(mean, (*variables)[i - 1].mean, readTermMatrix(paths, i, mean));
    checkMeanMatrix(mean,
                    variables ? "The sum of the matrices from " + paths[0] + " on" : paths[0]);
    return mean.rows;
  });
  ProblemSize size;
  size.rows = rows;
  size.nonzeros = sumOverRanks(*comm, static_cast<double>(mean.entries.size()));
  size.matrices = files;
  size.polynomials = basis.size();
  size.variables = basis.dimension();
  size.tensorEntries = basis.size();
  requireFit(size, *comm);

  problem.basis = basis.build();
  std::optional<ArrayFile> coordinates;
  if (isNamed("Coordinates File")) {
    coordinates = readCoordinates(pathOf("Coordinates File"), *comm, rows, rowsPerNode);
    if (coordinates->rows < rows) rowsPerNode = rows / coordinates->rows;
  }
  const Teuchos::RCP<const Map> map = mapOfWholeNodes(rows, rowsPerNode, comm);
  if (coordinates) {
    const auto nodes = contiguousMap(localSize(*map) / (rows / coordinates->rows), comm);
    problem.coordinates = std::move(*coordinates).on(nodes);
  }
  if (isNamed("Null Space File"))
    problem.nullSpace = readNullSpace(pathOf("Null Space File"), *comm, rows).on(map);
  if (isNamed("Component File"))
    problem.componentLabels = readLabels(pathOf("Component File"), *comm, rows).on(map);
  if (variables) {
    problem.physicalLoad =
        readPhysicalLoad(pathOf("Right-Hand Side File"), map, variables->count());
  } else {
    readLoad(pathOf("Right-Hand Side File"), map, !basis.indices().empty(), problem);
  }
  const MarketMatrix shape = {rows, rows, {}};
  problem.matrices.push_back(distributeMatrix(std::move(mean), map));
  for (int i = variables ? 0 : 1; i < files; ++i) {
    MarketMatrix file;
    collectively(*comm, [&] {
      if (comm->getRank() == 0) file = readTermMatrix(paths, i, shape);
    });
    (variables ? problem.physicalMatrices : problem.matrices)
        .push_back(distributeMatrix(std::move(file), map));
  }
  if (problem.terms.empty() && !variables)
    problem.tensor = buildTripleProduct(*problem.basis, degree);
  problem.description = concat("Matrix Market files ", pattern, ", coefficient of ",
                               variables               ? "physical variables"
                               : problem.terms.empty() ? concat("degree ", degree)
                                                       : "listed terms");
  return problem;
}

}  // namespace HiSchur
