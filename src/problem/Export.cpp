#include "problem/Export.hpp"

#include <fstream>
#include <set>

#include "HiSchur_IndexSetBasis.hpp"
#include "chaos/IndexList.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "io/IndexFile.hpp"
#include "io/ParameterFile.hpp"
#include "io/SharedFolder.hpp"
#include "problem/BasisPlan.hpp"

namespace HiSchur {
namespace {

constexpr const char* exportMark = "<!-- Written by hischur; another export may replace it. -->";

constexpr const char* indexFileName = "basis-indices.txt";
constexpr const char* quantityFileName = "quantity-weights.mtx";
constexpr const char* labelFileName = "component-labels.mtx";
constexpr const char* termFileName = "term-indices.txt";

std::string exportedMatrixName(std::size_t i) { return concat('K', i, ".mtx"); }

/// A variable's own name never becomes part of a path.
std::string exportedSampleName(int variable) { return concat("sample", variable + 1, ".txt"); }

bool isNumbered(const std::string& name, const std::string& stem, const char* ending) {
  const std::size_t end = name.find_first_not_of("0123456789", stem.size());
  return name.rfind(stem, 0) == 0 && end > stem.size() && end != std::string::npos &&
         name.substr(end) == ending;
}

bool isExportedName(const std::string& name) {
  return name == "f.mtx" || name == "problem.xml" || name == "coordinates.mtx" ||
         name == "null-space.mtx" || name == quantityFileName || name == indexFileName ||
         name == termFileName || name == labelFileName || isNumbered(name, "K", ".mtx") ||
         isNumbered(name, "sample", ".txt");
}

/// The names include an earlier export's, whose further matrices would pass for this problem's.
std::unique_ptr<OutputFolder> openExport(const std::filesystem::path& folder,
                                         std::size_t matrices) {
  std::string firstLine;
  std::ifstream earlier(folder / "problem.xml");
  std::getline(earlier, firstLine);
  std::set<std::string> names = {"f.mtx",      "coordinates.mtx", "null-space.mtx", indexFileName,
                                 termFileName, quantityFileName,  labelFileName};
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    const std::string name = entry.path().filename().string();
    if (!isExportedName(name)) continue;
    if (firstLine != exportMark) {
      fail("The export would replace \"", entry.path().string(),
           "\", which is not part of an earlier export. Give another --export.");
    }
    if (name != "problem.xml") names.insert(name);
  }
  for (std::size_t i = 0; i < matrices; ++i)
    names.insert({exportedMatrixName(i), exportedSampleName(static_cast<int>(i))});
  std::vector<std::string> ordered(names.begin(), names.end());
  ordered.emplace_back("problem.xml");
  return std::make_unique<OutputFolder>(folder.string(), ordered, "--export");
}

void writeCoordinateFile(SharedFolder& folder, const std::string& name, const CrsMatrix& matrix) {
  const Map& rows = *matrix.getRowMap();
  const Map& columns = *matrix.getColMap();
  folder.startFile(
      name, concat("%%MatrixMarket matrix coordinate real general\n", rows.getGlobalNumElements(),
                   " ", rows.getGlobalNumElements(), " ", matrix.getGlobalNumEntries(), "\n"));
  const auto local = matrix.getLocalMatrixHost();
  const auto& start = local.graph.row_map;
  LocalOrdinal row = 0;
  folder.writeItems(local.nnz(), [&](std::size_t entry, std::string& text) {
    while (static_cast<std::size_t>(start(row + 1)) <= entry) ++row;
    text.append(std::to_string(rows.getGlobalElement(row) + 1)).append(" ");
    text.append(std::to_string(columns.getGlobalElement(local.graph.entries(entry)) + 1));
    text += ' ';
    appendExact(text, local.values(entry));
    text += '\n';
  });
}

bool isIndexSet(const Problem& problem) {
  return dynamic_cast<const IndexSetBasis*>(problem.basis.get()) != nullptr;
}

std::string exportedXml(const Problem& problem, Teuchos::ParameterList parameters) {
  parameters.remove("Problem", false);
  Teuchos::ParameterList exported;
  exported.sublist("Problem")
      .set("Type", "Matrix Market")
      .set("Matrix Files", "K{}.mtx")
      .set("Right-Hand Side File", "f.mtx");
  if (!problem.coordinates.is_null())
    exported.sublist("Problem").set("Coordinates File", "coordinates.mtx");
  if (!problem.nullSpace.is_null())
    exported.sublist("Problem").set("Null Space File", "null-space.mtx");
  if (!problem.componentLabels.is_null())
    exported.sublist("Problem").set("Component File", labelFileName);
  if (!problem.quantities.is_null())
    exported.sublist("Problem").set("Quantity File", quantityFileName);
  if (!problem.terms.empty() && !problem.variables)
    exported.sublist("Problem").set("Term File", termFileName);
  exported.setParameters(parameters);
  for (int i = 0; problem.variables && i < problem.variables->count(); ++i) {
    const std::string& name = problem.variables->inputs.inputs()[i].name;
    if (problem.variables->samples.count(name) > 0)
      exported.sublist("Variables").sublist(name).set("File", exportedSampleName(i));
  }
  if (isIndexSet(problem)) exported.sublist("Basis").set("Index File", indexFileName);
  if (!problem.family.empty()) {
    Teuchos::ParameterList& basis = exported.sublist("Basis");
    basis.set("Type", problem.family);
    for (const std::string& name : namesIn(basis)) {
      if (basis.isSublist(name)) basis.sublist(name).remove("Type", false);
    }
  }
  if (exported.isSublist("Basis"))
    spellOutVariables(exported.sublist("Basis"), problem.basis->dimension());
  return concat(exportMark, "\n", documentedXml(exported));
}

}  // namespace

void requireExportable(const std::string& folder, const Comm& comm) {
  const SharedFolder trial(comm, [&] { return openExport(folder, 0); });
}

void exportProblem(const std::string& folder, const Problem& problem,
                   const Teuchos::ParameterList& parameters) {
  if (problem.nonlinear)
    fail(
        "A nonlinear problem has no matrices to export. Leave out --export, or set "
        "\"Problem/Nonlinearity\" to 0.");
  const GalerkinOperator::Matrices& matrices =
      problem.variables ? problem.physicalMatrices : problem.matrices;
  SharedFolder files(*problem.load->getMap()->getComm(),
                     [&] { return openExport(folder, matrices.size()); });
  for (std::size_t i = 0; i < matrices.size(); ++i)
    writeCoordinateFile(files, exportedMatrixName(i), *matrices[i]);
  files.writeArray("f.mtx", problem.variables ? *problem.physicalLoad : *problem.load, "");
  for (int i = 0; problem.variables && i < problem.variables->count(); ++i) {
    const auto values = problem.variables->samples.find(problem.variables->inputs.inputs()[i].name);
    if (values == problem.variables->samples.end()) continue;
    std::string text;
    for (const double value : values->second) text += exactText(value) + '\n';
    files.startFile(exportedSampleName(i), text);
  }
  if (!problem.coordinates.is_null()) files.writeArray("coordinates.mtx", *problem.coordinates, "");
  if (!problem.nullSpace.is_null()) files.writeArray("null-space.mtx", *problem.nullSpace, "");
  if (!problem.componentLabels.is_null())
    files.writeArray(labelFileName, *problem.componentLabels, "");
  if (!problem.quantities.is_null()) files.writeArray(quantityFileName, *problem.quantities, "");
  if (!problem.terms.empty() && !problem.variables)
    files.startFile(termFileName, indexFileText(problem.terms));
  if (isIndexSet(problem))
    files.startFile(indexFileName, indexFileText(IndexList(*problem.basis).dense()));
  files.startFile("problem.xml", exportedXml(problem, parameters));
  files.commit();
}

}  // namespace HiSchur
