#pragma once

/// \file
/// Declaring parameters, and checking a user's list against the declarations.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace HiSchur {

/// Declares a string that takes one of `choices`. The first is the default.
void declareChoice(Teuchos::ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc);

/// Declares a number within [least, most].
void declareNumber(Teuchos::ParameterList& valid, const std::string& name, int value, int least,
                   int most, const std::string& doc);
void declareNumber(Teuchos::ParameterList& valid, const std::string& name, double value,
                   double least, double most, const std::string& doc);

/// Declares a number that may also be a list of numbers, each within [least, most].
void declareNumbers(Teuchos::ParameterList& valid, const std::string& name, double value,
                    double least, double most, const std::string& doc);
/// The numbers of a parameter that declareNumbers() has declared, from a validated list.
std::vector<double> numbersOf(const Teuchos::ParameterList& checked, const std::string& name);

/// `given` with the defaults of `valid` filled in, each value converted to its declared type (an
/// int for a double, "true" for a bool) and each choice in its declared letter case. A sublist that
/// is empty in `valid` belongs to another package and passes unchecked. Throws an Error for an
/// unknown name, with the nearest valid one. `path` names the list in messages, as in "Solver".
Teuchos::ParameterList validated(const Teuchos::ParameterList& given,
                                 const Teuchos::ParameterList& valid, const std::string& path);

/// `given` converted to the type of `like` (bool, int, double or string), or an Error that names
/// the parameter as `path`. Values of any other type pass unchanged.
Teuchos::any converted(const Teuchos::any& given, const Teuchos::any& like,
                       const std::string& path);

/// The parameter `name` in the sublist at `path`, or `absent`.
template <class T>
T valueAt(const Teuchos::ParameterList& parameters, std::initializer_list<const char*> path,
          const std::string& name, T absent) {
  const Teuchos::ParameterList* list = &parameters;
  for (const char* sublist : path) {
    if (!list->isSublist(sublist)) return absent;
    list = &list->sublist(sublist);
  }
  if (!list->isParameter(name)) return absent;
  return Teuchos::any_cast<T>(
      converted(list->getEntry(name).getAny(false), Teuchos::any(absent), name));
}

/// The names in `list`, in its order.
std::vector<std::string> namesIn(const Teuchos::ParameterList& list);

}  // namespace HiSchur
