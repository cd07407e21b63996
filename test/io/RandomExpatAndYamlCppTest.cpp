/// \file
/// Seeded properties of the readers that use expat and yaml-cpp.

#include <random>

#include "core/Text.hpp"
#include "io/ParameterFile.hpp"
#include "io/ParameterReaders.hpp"
#include "io/TextFile.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

/// A random list, and its text in both forms with random layout.
class RandomList {
 public:
  explicit RandomList(unsigned seed) : random_(seed) {
    fill(list, pick({" ", "  ", "     "}));
    xml += "</ParameterList>";
  }

  Teuchos::ParameterList list;
  std::string xml = "<ParameterList>";
  std::string yaml = "Run:\n";

 private:
  std::string pick(std::initializer_list<const char*> all) {
    return all.begin()[random_() % all.size()];
  }

  std::string text() {
    std::string made = "x";
    for (unsigned left = random_() % 6; left > 0; --left) {
      made += pick({"a b", "é",  "流",  "~ab", "{}", "{", "}", "[", "]", "'", "\"",
                    "\\",  " #", ": a", "&",   "<",  ">", ",", "-", "%", "|"});
    }
    return made + "y";
  }

  std::string attribute(const std::string& key, const std::string& value) {
    const std::string quote = pick({"'", "\""});
    return concat(pick({" ", "\r\n\t"}), key, "=", quote, escapedForXml(value), quote);
  }

  std::string inYamlQuotes(const std::string& value) {
    const char quote = pick({"'", "\""})[0];
    std::string made(1, quote);
    for (const char c : value) {
      if (c == quote || (quote == '"' && c == '\\')) made += quote == '"' ? '\\' : quote;
      made += c;
    }
    return made + quote;
  }

  void fill(Teuchos::ParameterList& into, const std::string& indent) {
    for (unsigned left = 1 + random_() % 4; left > 0; --left) {
      const std::string name = text() + std::to_string(left);
      const std::string end = pick({"\n", "\r\n", "\n\n", "  # it's [\n", "\n# {\n"});
      xml += pick({"", "\n", "<!-- <a> & -->"});
      yaml += indent + inYamlQuotes(name) + ":";
      const unsigned kind = random_() % (indent.size() < 8 ? 5 : 4);
      if (kind == 4) {
        xml += "<ParameterList" + attribute("name", name) + ">";
        yaml += end;
        fill(into.sublist(name), indent + pick({" ", "    "}));
        xml += "</ParameterList>";
        continue;
      }
      const int number = static_cast<int>(random_() % 2000001) - 1000000;
      if (kind == 0) into.set(name, number);
      if (kind == 1) into.set(name, (number + 0.3) / 7e9);
      if (kind == 2) into.set(name, number > 0);
      if (kind == 3) into.set(name, text());
      const Teuchos::any& value = into.getEntry(name).getAny();
      const std::string shown =
          kind == 1 ? exactText(into.get<double>(name)) : concat(std::boolalpha, value);
      xml += "<Parameter" + attribute("name", name);
      xml += attribute("type", value.typeName());
      xml += attribute("value", shown);
      xml += pick({"/>", " ></Parameter>"});
      yaml += concat(" ", kind == 3 ? inYamlQuotes(shown) : shown, end);
    }
  }

  std::mt19937 random_;
};

Teuchos::ParameterList listFromBytes(const std::string& bytes, bool yaml) {
  const std::string text = decodeText(bytes, "file");
  return yaml ? parseParameterYaml(text, "file", {}) : parseParameterXml(text, "file");
}

TEUCHOS_UNIT_TEST(RandomList, BothFormsGiveItBackInAnyLayout) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const RandomList made(seed);
    out << made.yaml;
    TEST_ASSERT(haveSameValues(listFromBytes(made.xml, false), made.list));
    TEST_ASSERT(haveSameValues(listFromBytes(made.yaml, true), made.list));
  }
}

TEUCHOS_UNIT_TEST(RandomList, ADamagedFileIsReadOrRefusedByName) {
  std::mt19937 random(3);
  const std::string letters("<>/='\"&;:#{}[]-|!,~\\ \t\n\xFF\0", 25);
  int refused = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    const bool yaml = seed % 2 == 0;
    const RandomList made(seed);
    std::string bytes = yaml ? made.yaml : made.xml;
    const std::size_t where = random() % bytes.size();
    const std::size_t removed = random() % 3;
    bytes.replace(where, removed, 1, letters[random() % letters.size()]);
    const std::string error = Testing::errorFrom([&] { listFromBytes(bytes, yaml); });
    if (error.empty()) continue;
    ++refused;
    TEST_EQUALITY(error.substr(0, 4), "file");
  }
  TEST_ASSERT(refused > 150 && refused < 600);
}

}  // namespace
}  // namespace HiSchur
