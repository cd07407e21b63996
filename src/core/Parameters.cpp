#include "core/Parameters.hpp"

#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <climits>
#include <cmath>
#include <iomanip>
#include <locale>
#include <optional>

#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

template <class T>
bool holds(const Teuchos::any& value) {
  return value.type() == typeid(T);
}

std::string trimmedValue(const Teuchos::any& value) {
  if (holds<double>(value)) return exactText(Teuchos::any_cast<double>(value));
  const std::string text = concat(std::boolalpha, std::setprecision(17), value);
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::optional<double> numberIn(const Teuchos::any& value) {
  if (holds<double>(value)) return Teuchos::any_cast<double>(value);
  if (holds<bool>(value)) return std::nullopt;
  std::istringstream text(trimmedValue(value));
  text.imbue(std::locale::classic());
  double number = 0;
  if (text >> number && text.eof()) return number;
  return std::nullopt;
}

template <class T>
void checkRange(const ParameterEntry& declared, const Teuchos::any& value,
                const std::string& path) {
  const auto* range =
      dynamic_cast<const Teuchos::EnhancedNumberValidator<T>*>(declared.validator().get());
  if (range == nullptr) return;
  const T number = Teuchos::any_cast<T>(value);
  if (number >= range->getMin() && number <= range->getMax()) return;
  fail("Parameter \"", path, "\" is ", number, ". Give a value from ", range->getMin(), " to ",
       range->getMax(), ".");
}

struct NumbersValidator : Teuchos::EnhancedNumberValidator<double> {
  using EnhancedNumberValidator::EnhancedNumberValidator;
};

/// The items of "1, 2", "1 2" or "{1, 2}". A comma between two digits may be a decimal sign, and so
/// separates nothing.
std::vector<std::string> itemsOf(const Teuchos::any& value) {
  std::istringstream text(trimmedValue(value));
  std::vector<std::string> items;
  for (std::string item; text >> item;) {
    item.erase(item.find_last_not_of(",}]") + 1);
    item.erase(0, item.find_first_not_of("{["));
    if (!item.empty()) items.push_back(item);
  }
  return items;
}

Teuchos::any checkedValue(const ParameterEntry& given, const ParameterEntry& declared,
                          const std::string& path) {
  if (dynamic_cast<const NumbersValidator*>(declared.validator().get()) != nullptr) {
    const std::vector<std::string> items = itemsOf(given.getAny(false));
    // On Trilinos 17, copying a Teuchos::any that is not const never ends. So each is made anew.
    const auto numberOf = [&](const std::string& item) {
      return converted(Teuchos::any(item), declared.getAny(false), path);
    };
    for (const std::string& item : items) checkRange<double>(declared, numberOf(item), path);
    if (items.size() == 1) return numberOf(items[0]);
    if (items.size() > 1) return Teuchos::any(join(items, ", "));
  }
  Teuchos::any value = converted(given.getAny(false), declared.getAny(false), path);
  checkRange<int>(declared, value, path);
  checkRange<double>(declared, value, path);
  if (declared.validator().is_null()) return value;
  const auto choices = declared.validator()->validStringValues();
  if (choices.is_null()) return value;
  const std::string text = trimmedValue(value);
  const std::vector<std::string> names(choices->begin(), choices->end());
  for (const std::string& name : names) {
    if (upperCase(name) == upperCase(text)) return Teuchos::any(name);
  }
  fail("Parameter \"", path, "\" cannot be \"", text, "\". Did you mean \"", nearest(text, names),
       "\"? The choices are: ", join(names, ", "), ".");
}

}  // namespace

void declareChoice(ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc) {
  const Teuchos::Array<std::string> names(choices.begin(), choices.end());
  valid.set(name, choices.front(), doc, Teuchos::rcp(new Teuchos::StringValidator(names)));
}

void declareNumber(ParameterList& valid, const std::string& name, int value, int least, int most,
                   const std::string& doc) {
  valid.set(name, value, doc, Teuchos::rcp(new Teuchos::EnhancedNumberValidator<int>(least, most)));
}

void declareNumber(ParameterList& valid, const std::string& name, double value, double least,
                   double most, const std::string& doc) {
  valid.set(name, value, doc,
            Teuchos::rcp(new Teuchos::EnhancedNumberValidator<double>(least, most)));
}

void declareNumbers(ParameterList& valid, const std::string& name, double value, double least,
                    double most, const std::string& doc) {
  valid.set(name, value, doc, Teuchos::rcp(new NumbersValidator(least, most)));
}

std::vector<double> numbersOf(const ParameterList& checked, const std::string& name) {
  std::vector<double> numbers;
  for (const std::string& item : itemsOf(checked.getEntry(name).getAny(false)))
    numbers.push_back(numberIn(Teuchos::any(item)).value_or(NAN));
  return numbers;
}

Teuchos::any converted(const Teuchos::any& given, const Teuchos::any& like,
                       const std::string& path) {
  const auto refuse = [&](const char* wanted) {
    return Error(
        concat("Parameter \"", path, "\" is \"", trimmedValue(given), "\". Give ", wanted, "."));
  };
  if (holds<bool>(like)) {
    const std::string text = upperCase(trimmedValue(given));
    if (text == "TRUE" || text == "YES" || text == "ON" || text == "1") return Teuchos::any(true);
    if (text == "FALSE" || text == "NO" || text == "OFF" || text == "0") return Teuchos::any(false);
    throw refuse("true or false");
  }
  if (holds<int>(like)) {
    const std::optional<double> number = numberIn(given);
    if (!number || *number != std::floor(*number) || std::abs(*number) > INT_MAX) {
      throw refuse("a whole number below 2^31");
    }
    return Teuchos::any(static_cast<int>(*number));
  }
  if (holds<double>(like)) {
    const std::optional<double> number = numberIn(given);
    if (!number || !std::isfinite(*number)) throw refuse("a finite number, with a decimal point");
    return Teuchos::any(*number);
  }
  if (holds<std::string>(like) && !holds<std::string>(given)) {
    return Teuchos::any(trimmedValue(given));
  }
  return given;
}

std::vector<std::string> namesIn(const ParameterList& list) {
  std::vector<std::string> names;
  for (auto entry = list.begin(); entry != list.end(); ++entry) names.push_back(list.name(entry));
  return names;
}

/// The path of `name` if a sublist has it, and otherwise the nearest name of the list itself.
static std::string meantBy(const std::string& name, const ParameterList& valid) {
  const std::vector<std::string> names = namesIn(valid);
  for (const std::string& own : names) {
    if (valid.isSublist(own) && valid.sublist(own).isParameter(name)) return concat(own, "/", name);
  }
  return nearest(name, names);
}

ParameterList validated(const ParameterList& given, const ParameterList& valid,
                        const std::string& path) {
  if (valid.numParams() == 0) return given;
  const std::string prefix = path.empty() ? "" : path + "/";
  for (const std::string& name : namesIn(given)) {
    if (!valid.isParameter(name))
      fail("Unknown parameter \"", prefix, name, "\". Did you mean \"", meantBy(name, valid),
           "\"?");
    if (given.isSublist(name) != valid.isSublist(name)) {
      fail("\"", prefix, name, "\" must be a ",
           valid.isSublist(name) ? "sublist, not a single value." : "single value, not a sublist.");
    }
  }
  ParameterList result(given.name());
  const ParameterList empty;
  for (const std::string& name : namesIn(valid)) {
    const bool present = given.isParameter(name);
    if (valid.isSublist(name)) {
      result.sublist(name).setParameters(
          validated(present ? given.sublist(name) : empty, valid.sublist(name), prefix + name));
      continue;
    }
    const ParameterEntry& declared = valid.getEntry(name);
    ParameterEntry entry;
    entry.setAnyValue(present ? checkedValue(given.getEntry(name), declared, prefix + name)
                              : declared.getAny(false),
                      !present);
    result.setEntry(name, entry);
  }
  return result;
}

}  // namespace HiSchur
