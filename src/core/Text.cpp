#include "core/Text.hpp"

#include <algorithm>
#include <cctype>
#include <iomanip>
#include <limits>
#include <numeric>

namespace HiSchur {
namespace {

std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string upperCase(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return text;
}

bool holdsWord(const std::string& text, const char* word) {
  return upperCase(text).find(word) != std::string::npos;
}

std::string join(const std::vector<std::string>& items, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) text += (i > 0 ? separator : "") + items[i];
  return text;
}

void addOnce(std::vector<std::string>& list, const std::vector<std::string>& more) {
  for (const std::string& text : more) {
    if (!text.empty() && std::find(list.begin(), list.end(), text) == list.end())
      list.push_back(text);
  }
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string wanted = upperCase(word.substr(0, 200));
  std::string best;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const std::string& candidate : candidates) {
    const std::string name = upperCase(candidate);
    std::size_t distance = 4 * editDistance(wanted, name);
    // An abbreviation ("Tolerance") is closer than its edit distance says.
    if (wanted.size() >= 4 && name.find(wanted) != std::string::npos) distance /= 8;
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string gistOf(const std::exception& error) {
  std::string text = error.what();
  const std::size_t test = text.find("Throw test that evaluated to true");
  if (test != std::string::npos) text.erase(0, text.find('\n', test));
  text = text.substr(0, text.find("The valid parameters and types are"));
  std::istringstream words(text);
  std::string gist;
  for (std::string word; words >> word;) {
    if (gist.size() > 400) return gist + " ...";
    gist += (gist.empty() ? "" : " ") + word;
  }
  return gist;
}

std::string inBrief(double value) { return concat(std::setprecision(3), value); }

std::string formatBytes(double bytes) {
  const std::array<const char*, 6> units = {"bytes", "kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return concat(std::setprecision(3), bytes, " ", units[unit]);
}

}  // namespace HiSchur
