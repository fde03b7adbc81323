#include "store/header_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"

namespace figlearn {
namespace {

using nlohmann::json;

json choice_to_json(const Choice& choice) {
  json parameters = json::object();
  for (const auto& parameter : choice.parameters) {
    std::visit([&](const auto& held) { parameters[parameter.first] = held; }, parameter.second);
  }
  return {{"name", choice.name},
          {"label", choice.label},
          {"key", format_id(choice.key)},
          {"parameters", parameters}};
}

Choice choice_from_json(const json& stored) {
  Choice choice{stored.at("name"),
                stored.at("label"),
                {},
                std::stoull(stored.at("key").get<std::string>(), nullptr, 16)};
  for (const auto& item : stored.at("parameters").items()) {
    const json& value = item.value();
    if (value.is_string()) {
      choice.parameters.set(item.key(), value.get<std::string>());
    } else if (value.is_array() && value.at(0).is_string()) {
      choice.parameters.set(item.key(), value.get<std::vector<std::string>>());
    } else if (value.is_array()) {
      choice.parameters.set(item.key(), value.get<std::vector<double>>());
    } else {
      choice.parameters.set(item.key(), value.get<double>());
    }
  }
  return choice;
}

}  // namespace

std::string header_to_json(const SweepHeader& header) {
  json stored{{"format_version", results_format_version},
              {"repeats", header.plan.repeats},
              {"planned", header.planned},
              {"planned_in_all_shards", header.planned_in_all_shards}};
  if (!header.provenance.empty()) stored["provenance"] = header.provenance;
  for (const Axis axis : all_axes) {
    json& choices = stored[axis_name(axis)] = json::array();
    for (const Choice& choice : header.plan.axes[axis]) choices.push_back(choice_to_json(choice));
  }
  return stored.dump(-1, ' ', false, json::error_handler_t::replace);
}

SweepHeader header_from_json(std::string_view text, const std::string& file) {
  SweepHeader header;
  int version = 0;
  try {
    const json stored = json::parse(text);
    version = stored.at("format_version");
    if (version <= results_format_version) {
      header.plan.repeats = stored.at("repeats");
      header.planned = stored.at("planned");
      header.planned_in_all_shards = stored.at("planned_in_all_shards");
      header.provenance = stored.value("provenance", Provenance());
      for (const Axis axis : all_axes) {
        for (const json& choice : stored.at(axis_name(axis)))
          header.plan.axes[axis].push_back(choice_from_json(choice));
      }
      return header;
    }
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: is damaged at its plan: {}", file, error.what()));
  }
  throw InputError(
      fmt::format("{}: has format version {}, and this figlearn reads versions 1 to {}; upgrade it", file,
                  version, results_format_version));
}

}  // namespace figlearn
