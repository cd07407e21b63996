#include "mean/MeanPackage.hpp"

#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {

void MeanPackage::warnIgnored(const std::string& parameter, const std::vector<std::string>& known) {
  warnings_.push_back(
      concat(name(), " ignores \"", parameter, "\" in \"Mean Preconditioner Parameters\".",
             known.empty() ? "" : " Did you mean \"" + nearest(parameter, known) + "\"?"));
}

std::string takeType(Teuchos::ParameterList& parameters, const std::string& fallback) {
  if (!parameters.isParameter("Type")) return fallback;
  std::string type = concat(parameters.getEntry("Type").getAny());
  parameters.remove("Type");
  return type;
}

void adoptTypes(Teuchos::ParameterList& parameters, const Teuchos::ParameterList& known) {
  for (const std::string& name : namesIn(parameters)) {
    if (!known.isParameter(name) || known.isSublist(name) || parameters.isSublist(name)) continue;
    const Teuchos::ParameterEntry& declared = known.getEntry(name);
    Teuchos::any value = converted(parameters.getEntry(name).getAny(false), declared.getAny(false),
                                   "Mean Preconditioner Parameters/" + name);
    if (declared.validator().is_null() || declared.validator()->validStringValues().is_null()) {
      parameters.getEntry(name).setAnyValue(value);
      continue;
    }
    for (const std::string& choice : *declared.validator()->validStringValues()) {
      if (upperCase(choice) == upperCase(concat(value))) value = Teuchos::any(choice);
    }
    parameters.getEntry(name).setAnyValue(value);
  }
}

void callPackage(const Comm& comm, const std::string& package, const std::function<void()>& work) {
  collectively(comm, [&] {
    try {
      work();
    } catch (const Error&) {
      throw;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      fail(package, " failed: ", gistOf(error),
           " Check K_0 and \"Mean Preconditioner Parameters\".");
    }
  });
}

}  // namespace HiSchur
