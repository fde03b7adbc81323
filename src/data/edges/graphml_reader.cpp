#include "data/edges/formats.hpp"

#ifdef FIGLEARN_HAS_EXPAT

#include <fmt/format.h>

#include <set>

#include "data/edges/collector.hpp"
#include "data/text/cell.hpp"
#include "data/text/decoder.hpp"
#include "data/xml_parser.hpp"

namespace figlearn::tables {
namespace {

/// Takes nodes, edges, and the data called "name" (or "label") and "weight".
class GraphmlReader {
 public:
  GraphmlReader(const InputFile& file, EdgeUse use)
      : file_(file),
        edges_(file, use),
        parser_(
            file, "GraphML", [this](const XmlElement& element) { open(element); },
            [this](std::string_view tag, std::string_view text) { close(tag, text); }, "UTF-8") {}

  EdgeList read() {
    Decoder decoder(file_, "");
    for (bool more = true; more;) {
      std::string piece;
      more = decoder.append_to(piece);
      parser_.feed(piece, !more);
    }
    EdgeList list = edges_.finish(false);
    const std::set<std::string> distinct(names_.begin(), names_.end());
    if (distinct.size() == list.names.size() && !distinct.contains("")) list.names = names_;
    return list;
  }

 private:
  std::size_t row() const { return parser_.line(); }

  void open(const XmlElement& element) {
    const std::string_view tag = element.tag;
    const auto node = [&](std::string_view name) {
      return edges_.node(std::string(element.attribute(name)), row());
    };
    if (tag == "key") {
      key_ = element.attribute("id");
      const std::string_view meaning = element.attribute("attr.name");
      const std::string_view owner = element.attribute("for");
      // NetworkX writes one key for each type of value.
      if (is_one_of(owner, {"edge", "all", ""}) && is_one_of(meaning, {"weight"})) weight_keys_.insert(key_);
      if (owner == "node" && meaning == "name") name_keys_.insert(key_);
      if (owner == "node" && meaning == "label") label_keys_.insert(key_);
    } else if (tag == "data") {
      key_ = element.attribute("key");
    } else if (tag == "node") {
      node_ = node("id");
    } else if (tag == "edge") {
      edge_ = WeightedEdge{node("source"), node("target"), default_weight_};
    }
  }

  void close(std::string_view tag, std::string_view text) {
    if (tag == "default" && weight_keys_.contains(key_)) default_weight_ = weight(text);
    if (tag == "data" && weight_keys_.contains(key_) && edge_) edge_->weight = weight(text);
    if (tag == "data" && (name_keys_.empty() ? label_keys_ : name_keys_).contains(key_) && node_) {
      names_.resize(edges_.nodes());
      names_[*node_] = text;
    }
    if (tag == "node") node_.reset();
    if (tag == "edge" && edge_) {
      edges_.add(edge_->source, edge_->target, edge_->weight, row());
      edge_.reset();
    }
  }

  double weight(std::string_view text) const {
    const std::optional<double> value = cell_number(text, DecimalMark::unknown);
    if (!value) edges_.fail(row(), fmt::format("the weight {} is not a number", in_quotes(text)));
    return *value;
  }

  InputFile file_;
  EdgeCollector edges_;
  XmlParser parser_;
  std::set<std::string> name_keys_;
  std::set<std::string> label_keys_;
  std::set<std::string> weight_keys_;
  double default_weight_ = 1;
  std::vector<std::string> names_;
  // What the parser is inside of.
  std::string key_;
  std::optional<std::size_t> node_;
  std::optional<WeightedEdge> edge_;
};

}  // namespace

EdgeList read_graphml(const InputFile& file, EdgeUse use) {
  return GraphmlReader(file, use).read();
}

}  // namespace figlearn::tables

#else

figlearn::EdgeList figlearn::tables::read_graphml(const InputFile& file) {
  file.fail("this build cannot read GraphML; build it with Expat (libexpat1-dev), or give the edges as CSV");
}

#endif
