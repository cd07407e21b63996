#include "io/ParameterLimits.hpp"

#include "core/Text.hpp"

namespace HiSchur {

std::optional<std::string> exceededLimit(const ListSize& size) {
  const auto beyond = [](const char* what, std::size_t limit, const char* unit) {
    return concat(what, " exceeds the limit of ", limit, " ", unit, ".");
  };
  if (size.parameters > mostParameters) return beyond("the file", mostParameters, "parameters");
  if (size.depth > deepestNesting) return beyond("the nesting", deepestNesting, "levels");
  if (size.sublists > mostSublists) return beyond("the file", mostSublists, "sublists");
  if (size.pathLength > longestPath) {
    return beyond("a name, with those of its sublists,", longestPath, "characters");
  }
  return std::nullopt;
}

}  // namespace HiSchur
