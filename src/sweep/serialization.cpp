#include "sweep/serialization.hpp"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/array_wrapper.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>

namespace figlearn {

template <typename Archive, typename Type>
void serialize_optional(Archive& archive, std::optional<Type>& item) {
  bool is_present = item.has_value();
  archive& is_present;
  if (is_present) archive&(item ? *item : item.emplace());
}

template <typename Archive>
void serialize_value(Archive& archive, Value& value) {
  std::size_t alternative = value.index();
  archive& alternative;
  const std::array<Value, std::variant_size_v<Value>> blanks{0.0, std::string(), std::vector<double>(),
                                                             std::vector<std::string>()};
  if (alternative != value.index()) value = blanks.at(alternative);
  std::visit([&](auto& held) { archive& held; }, value);
}

template <typename Archive>
void serialize(Archive& archive, Parameters& parameters, unsigned /*version*/) {
  std::vector<std::pair<std::string, Value>> entries(parameters.begin(), parameters.end());
  std::size_t count = entries.size();
  archive& count;
  entries.resize(count);
  for (auto& [name, value] : entries) {
    archive& name;
    serialize_value(archive, value);
    if (Archive::is_loading::value) parameters.set(name, value);
  }
}

template <typename Archive, typename Dense>
void serialize_dense(Archive& archive, Dense& dense) {
  Index rows = dense.rows();
  Index columns = dense.cols();
  archive& rows& columns;
  if (Archive::is_loading::value) dense.resize(rows, columns);
  archive& boost::serialization::make_array(dense.data(), dense.size());
}

/// Of a true graph, which has no details.
template <typename Archive>
void serialize(Archive& archive, WeightedPair& pair, unsigned /*version*/) {
  archive& pair.source& pair.target& pair.weight;
}

template <typename Archive>
void serialize(Archive& archive, Contents& contents, unsigned /*version*/) {
  serialize_dense(archive, contents.graph);
  serialize_dense(archive, contents.rows);
  archive& contents.names& contents.direction& contents.sparse_graph.nodes& contents.sparse_graph.pairs;
}

template <typename Archive>
void serialize(Archive& archive, Choice& choice, unsigned /*version*/) {
  archive& choice.name& choice.label& choice.parameters& choice.key& choice.code;
  Resources& resources = choice.resources;
  archive& resources.threads& resources.gpus& resources.memory& resources.seconds;
  host::Function& function = choice.function;
  archive& function.file& function.name& function.interpreter& function.arguments;
}

template <typename Archive>
void serialize(Archive& archive, Plan& plan, unsigned /*version*/) {
  archive& plan.axes& plan.repeats& plan.kept_repeats& plan.trial_time_limit& plan.folder;
  archive& plan.logs& plan.accepts_edits& plan.scores;
}

template <typename Archive>
void serialize(Archive& archive, Trial& trial, unsigned /*version*/) {
  for (std::uint32_t& choice : trial.choices) archive& choice;
  archive& trial.repeat;
}

template <typename Archive>
void serialize(Archive& archive, Kept& kept, unsigned /*version*/) {
  for_each_member(kept, [&](const char* /*name*/, auto& member) { serialize_dense(archive, member); });
}

template <typename Archive>
void serialize(Archive& archive, Record& record, unsigned /*version*/) {
  archive& record.trial& record.seconds& record.error& record.warnings& record.expected_precision;
  archive& record.peak_megabytes& record.edited_file;
  for (const auto& [name, field] : score_fields) archive& record.scores.*field;
  for (const auto& [name, field] : change_score_fields) archive& record.change_scores.*field;
  for (const auto& [name, field] : structure_score_fields) archive& record.structure.*field;
  std::size_t count = record.own_scores.size();
  archive& count;
  record.own_scores.resize(count);
  for (std::optional<double>& score : record.own_scores) serialize_optional(archive, score);
  serialize_optional(archive, record.kept);
}

template <typename Archive>
void serialize(Archive& archive, Order& order, unsigned /*version*/) {
  archive& order.kind& order.trials& order.status& order.lives& order.devices& order.stored;
  serialize_optional(archive, order.plan);
  bool has_contents = order.contents != nullptr;
  archive& has_contents;
  if (has_contents && Archive::is_loading::value) order.contents = std::make_shared<Contents>();
  // Only loading writes, and only to what it has just made.
  if (has_contents) archive& const_cast<Contents&>(*order.contents);
}

template <typename Archive>
void serialize(Archive& archive, Report& report, unsigned /*version*/) {
  archive& report.worker& report.records& report.is_idle& report.stop_signal& report.share_done;
}

constexpr unsigned bare_archive = boost::archive::no_header | boost::archive::no_codecvt;

template <typename Message>
std::string packed(const Message& message) {
  std::stringbuf bytes;
  boost::archive::binary_oarchive(bytes, bare_archive) << message;
  return std::move(bytes).str();
}

template <typename Message>
Message unpacked(std::string bytes) {
  std::stringbuf buffer(std::move(bytes));
  Message message;
  boost::archive::binary_iarchive(buffer, bare_archive) >> message;
  return message;
}

template std::string packed(const Order&);
template std::string packed(const Report&);
template std::string packed(const Record&);
template Order unpacked(std::string);
template Report unpacked(std::string);
template Record unpacked(std::string);

}  // namespace figlearn
