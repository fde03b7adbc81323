#include "report/method_grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "learn/registry.hpp"

namespace figlearn {
namespace {

/// A list of one number, as a baseline's `penalties` may be, counts as that number.
std::optional<double> number_in(const std::optional<Value>& value) {
  if (!value) return std::nullopt;
  if (const auto* list = std::get_if<std::vector<double>>(&*value); list != nullptr && list->size() == 1)
    return list->front();
  const double* number = std::get_if<double>(&*value);
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

/// Nothing is known of the options of a user's code.
Range range_of_option(const Choice& choice, const std::string& name) {
  for (const Method& method : methods()) {
    const auto option = std::ranges::find(method.options, name, &Option::name);
    if (method.name == choice.name && option != method.options.end())
      return option->type == Option::Type::flag ? probability : option->range;
  }
  return {};
}

}  // namespace

MethodGrid::MethodGrid(const Plan& plan, std::string name, const std::set<std::uint32_t>& settings)
    : name_(std::move(name)) {
  for (const std::uint32_t place : settings) {
    settings_.push_back(&plan.axes[method_axis][place]);
    for (const auto& option : settings_.back()->parameters) varying_[option.first];
  }
  for (auto& [option, values] : varying_) {
    for (const Choice* setting : settings_)
      values.insert(setting->parameters.has(option) ? std::optional(setting->parameters.at(option))
                                                    : std::nullopt);
  }
  std::erase_if(varying_, [](const auto& option) { return option.second.size() == 1; });
}

Choice MethodGrid::as_choice() const {
  Choice method = *settings_.front();
  method.label = name_;
  for (const auto& option : varying_) method.parameters.erase(option.first);
  return method;
}

std::string MethodGrid::describe(const Choice& setting) const {
  std::vector<std::string> parts;
  for (const auto& [option, value] : setting.parameters) {
    if (varying_.contains(option)) parts.push_back(option + '=' + to_text(value));
  }
  return parts.empty() && !is_single() ? "defaults" : join(parts, " ");
}

std::vector<std::string> MethodGrid::edges_of(const Choice& setting) const {
  std::vector<std::string> edges;
  for (const auto& [option, value] : setting.parameters) {
    const std::optional<double> number = number_in(value);
    if (!number || !varying_.contains(option)) continue;
    std::set<double> tried;
    for (const auto& other : varying_.at(option)) tried.insert(number_in(other).value_or(*number));
    const Range range = range_of_option(setting, option);
    const bool is_lowest = *number == *tried.begin() && *number > range.low;
    const bool is_highest = *number == *tried.rbegin() && *number < range.high;
    if (tried.size() > 1 && (is_lowest || is_highest))
      edges.push_back(fmt::format("{}={}, the {}", option, *number, is_lowest ? "lowest" : "highest"));
  }
  return edges;
}

}  // namespace figlearn
