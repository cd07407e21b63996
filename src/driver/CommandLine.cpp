#include "driver/CommandLine.hpp"

#include <map>

#include "core/Text.hpp"

namespace HiSchur {

CommandLine parseCommandLine(const std::vector<std::string>& arguments) {
  using Action = CommandLine::Action;
  const std::map<std::string, Action> actions = {{"-h", Action::Help},
                                                 {"--help", Action::Help},
                                                 {"--version", Action::Version},
                                                 {"--defaults", Action::Defaults}};
  CommandLine line;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    const std::string option = argument.substr(0, argument.find('='));
    const auto value = [&] {
      std::string text;
      if (option != argument) {
        text = argument.substr(option.size() + 1);
      } else if (i + 1 < arguments.size() && arguments[i + 1].rfind("--", 0) != 0) {
        text = arguments[++i];
      }
      if (text.empty()) fail("The option ", option, " needs a value. See hischur --help.");
      return text;
    };
    if (const auto action = actions.find(argument); action != actions.end()) {
      line.action = action->second;
      return line;
    }
    if (option == "--set") {
      line.settings.push_back(value());
    } else if (option == "--output") {
      line.outputFolder = value();
    } else if (option == "--export") {
      line.exportFolder = value();
    } else if (argument.empty()) {
      fail("An argument is empty. Give the name of a parameter file, or none.");
    } else if (argument[0] == '-') {
      fail("Unknown option \"", argument, "\". Did you mean ",
           nearest(option, {"--set", "--output", "--export", "--defaults", "--version", "--help"}),
           "?");
    } else if (!line.parameterFile.empty()) {
      fail("There are two parameter files, \"", line.parameterFile, "\" and \"", argument,
           "\". Give one, and put quotes around any argument that holds a space.");
    } else {
      line.parameterFile = argument;
    }
  }
  return line;
}

const char* helpText() {
  return R"(Usage: hischur [FILE] [--set "Sublist/Name=value"]... [--output DIR] [--export DIR]

Solves a stochastic Galerkin system, alone or under mpirun: the built-in diffusion
problem, or one in Matrix Market files. With no file it solves the default problem.

  FILE                a Teuchos parameter list: XML, or YAML if it ends in .yaml or .yml;
                      file names in it are relative to it
  --set "PATH=value"  sets one parameter, over the file; may be repeated
  --output DIR        writes summary.json, coefficients.mtx, mean.mtx, std_dev.mtx,
                      basis.csv and, for diffusion, solution.vtk to DIR
  --export DIR        writes the problem to DIR as Matrix Market files and problem.xml;
                      solves it only if --output is given too
  --defaults          prints every parameter with its documentation, as an input file
  --version           prints the version
  --help              prints this text

The Output sublist adds an error estimate, Sobol indices, quantiles and more.
--set "Adaptivity/Statistics Tolerance=1e-3" finds a basis whose means and deviations have that
relative error. hischur-plot DIR draws a result.
--set Solver/Verbosity=High adds Teuchos' timer summary.

Example:
  hischur --set Basis/Dimension=4 --set "Problem/Elements per Side=64" --output out

Exit status: 0 converged, 1 did not converge, 2 bad input or output.
)";
}

}  // namespace HiSchur
