#pragma once

/// \file
/// From the parameters of Ifpack and ML, which Stokhos uses for the mean, to their successors'.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {

/// "Mean Preconditioner Type" and "Mean Preconditioner Parameters".
struct MeanTranslation {
  std::string type;
  Teuchos::ParameterList parameters;
};

MeanTranslation translateIfpack(const Teuchos::ParameterList& given,
                                std::vector<std::string>& warnings);
MeanTranslation translateMl(const Teuchos::ParameterList& given,
                            std::vector<std::string>& warnings);

/// A package's list, from which each translated parameter is taken; what stays behind is dropped.
class UntranslatedList {
 public:
  explicit UntranslatedList(const Teuchos::ParameterList& given) : left_(given) {}

  template <class T>
  T take(const std::string& name, const T& fallback) {
    if (!left_.isParameter(name)) return fallback;
    const std::string path = "Mean Preconditioner Parameters/" + name;
    if (left_.isSublist(name)) fail("\"", path, "\" must be a single value, not a sublist.");
    const Teuchos::any value =
        converted(left_.getEntry(name).getAny(false), Teuchos::any(fallback), path);
    left_.remove(name);
    return Teuchos::any_cast<T>(value);
  }

  /// If `name` is there, it becomes a T called `newName` in `to`; an empty `newName` keeps it.
  template <class T>
  void move(const std::string& name, Teuchos::ParameterList& to, const std::string& newName = "") {
    if (left_.isParameter(name)) to.set(newName.empty() ? name : newName, take(name, T()));
  }

  void warnOfRest(const std::string& from, const std::string& to,
                  std::vector<std::string>& warnings) const {
    if (left_.numParams() == 0) return;
    warnings.push_back(concat("These parameters of ", from, " are dropped on the way to ", to,
                              ": \"", join(namesIn(left_), "\", \""), "\"."));
  }

 private:
  Teuchos::ParameterList left_;
};

}  // namespace HiSchur
