#include "store/header_json.hpp"

#include <fmt/format.h>

#include <boost/algorithm/hex.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "base/errors.hpp"
#include "sweep/spec_methods.hpp"

namespace figlearn {
namespace {

using nlohmann::json;

json choice_to_json(const Choice& choice) {
  json parameters = json::object();
  for (const auto& parameter : choice.parameters) {
    std::visit([&](const auto& held) { parameters[parameter.first] = held; }, parameter.second);
  }
  return {{"name", choice.name},
          {"code", choice.code},
          {"label", choice.label},
          {"key", format_id(choice.key)},
          {"parameters", parameters}};
}

Choice choice_from_json(const json& stored) {
  Choice choice{stored.at("name"),
                stored.at("label"),
                {},
                std::stoull(stored.at("key").get<std::string>(), nullptr, 16),
                stored.value("code", Code())};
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

json keys_to_json(const std::vector<std::uint64_t>& keys) {
  json stored = json::array();
  for (const std::uint64_t key : keys) stored.push_back(format_id(key));
  return stored;
}

std::vector<std::uint64_t> keys_from_json(const json& stored) {
  std::set<std::uint64_t> keys;
  for (const json& key : stored) keys.insert(std::stoull(key.get<std::string>(), nullptr, 16));
  return {keys.begin(), keys.end()};
}

json request_to_json(const Request& request) {
  json blocks = json::array();
  for (const Request::Block& block : request.blocks) {
    json& stored = blocks.emplace_back(json{{"repeats", block.repeats}});
    for (const Axis axis : all_axes) stored[axis_name(axis)] = keys_to_json(block.keys[axis]);
  }
  return {{"blocks", blocks},
          {"only_repeats", request.only_repeats},
          {"only_ids", keys_to_json(request.only_ids)},
          {"shard", request.part.index},
          {"shards", request.part.count},
          {"whole_settings", request.part.has_whole_settings},
          {"keep", request.kept_repeats},
          {"scores", request.own_scores}};
}

Request request_from_json(const json& stored) {
  Request request{{},
                  stored.at("only_repeats").get<std::vector<std::uint64_t>>(),
                  keys_from_json(stored.at("only_ids")),
                  {stored.at("shard"), stored.at("shards"), stored.value("whole_settings", false)},
                  stored.at("keep"),
                  stored.value("scores", 0U)};
  if (request.part.index >= request.part.count) throw std::runtime_error("a shard is out of range");
  for (const json& entry : stored.at("blocks")) {
    Request::Block& block = request.blocks.emplace_back();
    block.repeats = entry.at("repeats");
    for (const Axis axis : all_axes) block.keys[axis] = keys_from_json(entry.at(axis_name(axis)));
  }
  return request;
}

/// JSON holds only UTF-8.
json file_to_json(const Experiment::File& file) {
  const json text = file.bytes;
  const bool is_text = json::parse(text.dump(-1, ' ', false, json::error_handler_t::replace)) == text;
  return {{is_text ? "text" : "hex", is_text ? file.bytes : boost::algorithm::hex(file.bytes)},
          {"executable", file.is_executable}};
}

json experiment_to_json(const Experiment& experiment) {
  json files = json::object();
  for (const auto& [version, file] : experiment.files) files[version] = file_to_json(file);
  return {{"spec", experiment.spec_name},
          {"files", files},
          {"imported", experiment.imported},
          {"environments", experiment.environments}};
}

Experiment experiment_from_json(const json& stored) {
  Experiment experiment{stored.at("spec"),
                        {},
                        stored.at("imported").get<decltype(Experiment::imported)>(),
                        stored.at("environments").get<std::set<std::string>>()};
  for (const auto& item : stored.at("files").items()) {
    const json& file = item.value();
    experiment.files[item.key()] = {file.contains("text")
                                        ? file.at("text").get<std::string>()
                                        : boost::algorithm::unhex(file.at("hex").get<std::string>()),
                                    file.at("executable")};
  }
  return experiment;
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
  for (const Choice& score : header.plan.scores) stored["scores"].push_back(choice_to_json(score));
  if (const auto& rule = header.plan.stopping)
    stored["stopping"] = {
        {"least", rule->least}, {"most", rule->most}, {"within", rule->within}, {"score", rule->score}};
  stored["experiment"] = experiment_to_json(header.experiment);
  for (const Request& request : header.requests) stored["requests"].push_back(request_to_json(request));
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
      for (Choice& method : header.plan.axes[method_axis]) {
        if (is_own_code(method)) continue;
        if (version < 3) method.code = built_in_code(method.name, 1, 1);
        settle_table_revision(method.code, present_code(method.name),
                              std::ranges::any_of(header.plan.axes[graph_axis], is_dataset));
      }
      for (const json& request : stored.value("requests", json::array()))
        header.requests.push_back(request_from_json(request));
      for (const json& score : stored.value("scores", json::array()))
        header.plan.scores.push_back(choice_from_json(score));
      if (const auto rule = stored.find("stopping"); rule != stored.end()) {
        header.plan.stopping = {std::max(rule->at("least").get<std::uint32_t>(), 1U), rule->at("most"),
                                rule->at("within"), rule->at("score")};
      }
      if (version >= 4) header.experiment = experiment_from_json(stored.at("experiment"));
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
