#include "preconditioner/Setup.hpp"

#include <algorithm>

#include "core/Collective.hpp"
#include "preconditioner/LevelSolves.hpp"
#include "preconditioner/NormScaling.hpp"

namespace HiSchur {
namespace {

void addOnce(std::vector<std::string>& list, const std::string& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
}

}  // namespace

Setup::Setup(GalerkinSystem& system, const Teuchos::ParameterList& parameters,
             Teuchos::RCP<const Operator> applicationMean, const OuterSolver& outer,
             WorkCount& work)
    : system_(system),
      parameters_(parameters),
      applicationMean_(std::move(applicationMean)),
      outer_(outer),
      work_(work),
      truncationDegree_(parameters_.get<int>("Truncation Degree")),
      truncationThreshold_(parameters_.get<double>("Truncation Threshold")) {
  // Vectors that fit in the cache gain nothing from single precision.
  const bool large = system.map()->getGlobalNumElements() > 100000;
  const std::string precision = parameters_.get<std::string>("Precision");
  allowsSingle_ =
      precision == "Single" || (precision == "Auto" && large && outer.toleratesSingle &&
                                !outer.needsExactLevels && system.fused().isSymmetric());
  note("instruction_set", system.fused().kernels().name);
  if (parameters_.isParameter("Warnings"))
    warnings_ = parameters_.get<Teuchos::Array<std::string>>("Warnings").toVector();
}

void Setup::attachWarnings(Teuchos::ParameterList& parameters,
                           const std::vector<std::string>& warnings) {
  if (!warnings.empty()) parameters.set("Warnings", Teuchos::Array<std::string>(warnings));
}

LevelSettings Setup::settings(const std::string& sublist) const {
  LevelSettings result = {"", outer_.tolerance, {}};
  result.mean.application = applicationMean_;
  result.mean.allowSingle = allowsSingle_;
  const auto read = [&](const Teuchos::ParameterList& list, bool overriding) {
    const auto& solve = list.get<std::string>("Level Solve");
    const auto& type = list.get<std::string>("Mean Preconditioner Type");
    const Teuchos::ParameterList& passed = list.sublist("Mean Preconditioner Parameters");
    if (solve != "Inherit") result.solve = solve;
    if (list.get<double>("Inner Tolerance") > 0)
      result.innerTolerance = list.get<double>("Inner Tolerance");
    if (type != "Inherit") result.mean.type = type;
    if (type != "Inherit" && overriding) result.mean.application = Teuchos::null;
    if (type != "Inherit" || passed.numParams() > 0) result.mean.parameters = passed;
  };
  read(parameters_, false);
  if (!sublist.empty()) read(parameters_.sublist(sublist), true);
  const bool meanIsOpen = result.mean.type == "Auto" && result.mean.parameters.numParams() == 0;
  if (outer_.needsExactLevels && meanIsOpen && result.solve != "Krylov")
    result.mean.type = "Amesos2";
  return result;
}

std::shared_ptr<MeanSolver> Setup::meanSolver(const MeanSettings& settings) {
  for (const auto& [known, solver] : means_) {
    if (known == settings) return solver;
  }
  means_.emplace_back(settings, noted(std::make_shared<MeanSolver>(system_, *system_.meanMatrix(),
                                                                   false, settings, "K_0")));
  return means_.back().second;
}

std::shared_ptr<MeanSolver> Setup::solverFor(const CrsMatrix& matrix, const MeanSettings& settings,
                                             const std::string& what) {
  return noted(std::make_shared<MeanSolver>(system_, matrix, true, settings, what));
}

std::shared_ptr<MeanSolver> Setup::noted(std::shared_ptr<MeanSolver> solver) {
  note("mean_preconditioner", solver->name());
  note("mean_path", solver->path());
  note("precision", solver->isSingle() ? "single" : "double");
  for (const std::string& warning : solver->warnings()) warn(warning);
  return solver;
}

std::shared_ptr<BlockSolver> Setup::levelSolver(Range blocks, const LevelSettings& settings) {
  for (const SharedLevel& level : levels_) {
    if (level.blocks.begin == blocks.begin && level.blocks.end == blocks.end &&
        level.settings == settings) {
      return level.solver;
    }
  }
  auto made = makeLevelSolve(*this, blocks, settings);
  if (settings.solve == "Mean" && parameters_.isParameter(unitNormsKey))
    made = timesNorms(*this, blocks, std::move(made), true);
  std::shared_ptr<BlockSolver> solver = std::move(made);
  levels_.push_back({blocks, settings, solver});
  return solver;
}

bool Setup::keeps(int term) const {
  if (term == 0) return true;
  if (truncationDegree_ >= 0 && system_.coupling().termDegree(term) > truncationDegree_)
    return false;
  return truncationThreshold_ == 0 ||
         system_.fused().norm(term) > truncationThreshold_ * system_.fused().norm(0);
}

BlockProduct Setup::coupling(Range rows, Range columns) const {
  std::vector<TripleEntry> entries = system_.coupling().entries(rows, columns);
  const auto dropped = [&](const TripleEntry& e) { return !keeps(e.term); };
  entries.erase(std::remove_if(entries.begin(), entries.end(), dropped), entries.end());
  return {std::move(entries), rows, columns};
}

void Setup::subtract(const BlockProduct& P, Mode mode, ConstBlocks x, ConstBlocks z,
                     Blocks y) const {
  system_.multiply(P, mode, -1, x, 1, z, y);
  work_.products += P.nonzeroBlocks();
}

void Setup::note(const std::string& key, const std::string& value) {
  addOnce(choices_[key], value);
}

void Setup::warn(const std::string& warning) { addOnce(warnings_, warning); }

std::map<std::string, std::string> Setup::choices() const {
  std::map<std::string, std::string> joined;
  for (const auto& [key, values] : choices_) joined[key] = join(values, ", ");
  return joined;
}

bool Setup::hasNodalMemory(double bytes) const {
  const double limit = 1e6 * parameters_.get<double>("Scaled Mean Memory Limit");
  return onAllRanks(system_.comm(), nodalBytes_ + bytes <= limit);
}

bool Setup::bookNodalMemory(double bytes) {
  if (!hasNodalMemory(bytes)) return false;
  nodalBytes_ += bytes;
  return true;
}

}  // namespace HiSchur
