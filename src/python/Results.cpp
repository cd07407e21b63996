#include "HiSchur_StudyResult.hpp"
#include "python/Arrays.hpp"

namespace HiSchur::Python {
namespace {

double plain(double number) { return number; }
Array plain(const Teuchos::RCP<Vector>& values) { return arrayOf(*values); }
std::pair<double, double> plain(const StatisticsError& error) {
  return {error.mean, error.deviation};
}

/// What a RandomVector and a RandomNumber have in common.
template <class Random>
py::class_<Random> bindStatistics(py::module_& module, const char* name) {
  py::class_<Random> type(module, name);
  type.def("mean", [](const Random& u) { return plain(u.mean()); })
      .def("std", [](const Random& u) { return plain(u.standardDeviation()); })
      .def("variance", [](const Random& u) { return plain(u.variance()); })
      .def("skewness", [](const Random& u) { return plain(u.skewness()); })
      .def("kurtosis", [](const Random& u) { return plain(u.kurtosis()); })
      .def("first_order", [](const Random& u,
                             const std::string& input) { return plain(u.firstOrderSobol(input)); })
      .def("total",
           [](const Random& u, const std::string& input) { return plain(u.totalSobol(input)); })
      .def("second_order", [](const Random& u, const std::string& a,
                              const std::string& b) { return plain(u.secondOrderSobol(a, b)); })
      .def("quantile",
           [](const Random& u, double probability) { return plain(u.quantile(probability)); })
      .def("probability_above",
           [](const Random& u, double threshold) { return plain(u.probabilityAbove(threshold)); })
      .def("at", [](const Random& u, const decltype(InputValues::variables)& variables,
                    const decltype(InputValues::modes)& modes) {
        return plain(u.at({variables, modes}));
      });
  return type;
}

}  // namespace

void bindResults(py::module_& module) {
  bindStatistics<RandomNumber>(module, "Number")
      .def("error", [](const RandomNumber& q) { return plain(q.error()); })
      .def("unexplained_share", &RandomNumber::unexplainedShare)
      .def("samples", [](const RandomNumber& q) {
        return Array(static_cast<py::ssize_t>(q.samples().size()), q.samples().data());
      });
  bindStatistics<RandomVector>(module, "Vector")
      .def("inputs", &RandomVector::inputs)
      .def("size", [](const RandomVector& u) {
        return std::pair(u.coefficients()->getGlobalLength(), u.basis()->size());
      });
  py::class_<StudyResult, RandomVector>(module, "Result")
      .def_readonly("converged", &StudyResult::converged)
      .def_readonly("failure", &StudyResult::failure)
      .def_readonly("warnings", &StudyResult::warnings)
      .def_readonly("variance_left_out", &StudyResult::varianceLeftOut)
      .def_readonly("quantity_names", &StudyResult::quantityNames)
      .def_readonly("calls", &StudyResult::calls)
      .def("quantity", &StudyResult::quantity)
      .def("error", [](const StudyResult& result) { return plain(result.error); })
      .def("choices", [](const StudyResult& result) { return result.solve.choices; })
      .def("reasons", [](const StudyResult& result) { return result.solve.reasons; })
      .def("steps", [](const StudyResult& result) {
        std::vector<std::tuple<int, double, double, double>> steps;
        for (const AdaptiveStep& step : result.steps) {
          const StatisticsError error =
              step.estimate.statistics.value_or(StatisticsError{NAN, NAN});
          steps.emplace_back(step.blocks, error.mean, error.deviation, step.seconds);
        }
        return steps;
      });
}

}  // namespace HiSchur::Python
