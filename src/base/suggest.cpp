#include "base/suggest.hpp"

#include <algorithm>
#include <cctype>

namespace figlearn {
namespace {

/// Edits, swaps of neighbours included, that turn one word into the other when case is ignored.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto same = [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); };
  std::vector cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t replace = cost[i - 1][j - 1] + (same(from[i - 1], to[j - 1]) ? 0 : 1);
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, replace});
      if (i > 1 && j > 1 && same(from[i - 1], to[j - 2]) && same(from[i - 2], to[j - 1])) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string suggest(std::string_view word, const std::vector<std::string>& choices) {
  constexpr std::size_t longest_compared = 100;
  word = word.substr(0, longest_compared);
  const std::string* nearest = nullptr;
  std::size_t least = 2 + word.size() / 4;
  for (const std::string& choice : choices) {
    const std::size_t distance = edit_distance(word, std::string_view(choice).substr(0, longest_compared));
    if (distance < least) {
      least = distance;
      nearest = &choice;
    }
  }
  if (nearest != nullptr) return "did you mean \"" + *nearest + "\"?";
  return list_choices(choices);
}

std::string list_choices(const std::vector<std::string>& choices) {
  constexpr std::size_t most_listed = 30;
  if (choices.empty()) return "there are none to choose from";
  if (choices.size() <= most_listed) return "choose from " + join(choices);
  return "choose from " + join({choices.begin(), choices.begin() + most_listed}) + ", ...";
}

}  // namespace figlearn
