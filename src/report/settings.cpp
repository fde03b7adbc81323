#include "report/settings.hpp"

#include <map>

namespace figlearn {
namespace {

std::string options_but_seed(const Choice& signals) {
  std::string text;
  for (const auto& [name, value] : signals.parameters) {
    if (name != "seed") text += name + '=' + to_text(value) + ' ';
  }
  return text;
}

template <typename KeyOf>
std::vector<std::uint32_t> first_alike(const std::vector<Choice>& choices, KeyOf key_of) {
  std::map<decltype(key_of(Choice())), std::uint32_t> firsts;
  std::vector<std::uint32_t> places(choices.size());
  for (std::uint32_t k = 0; k < choices.size(); ++k)
    places[k] = firsts.try_emplace(key_of(choices[k]), k).first->second;
  return places;
}

}  // namespace

Settings::Settings(const Plan& plan)
    : sources_(first_alike(
          plan.axes[graph_axis],
          [](const Choice& source) { return is_dataset(source) ? contents_id(source) : source.key; })),
      signals_(first_alike(plan.axes[signals_axis], [](const Choice& signals) {
        return signals.name == recorded_name ? signals.name : options_but_seed(signals);
      })) {}

}  // namespace figlearn
