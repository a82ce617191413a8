#include "cli/input/text/document.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "base/text/printable.hpp"
#include "cli/input/text/spelling.hpp"
#include "cli/input/text/yaml_layout.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_expanded_bytes = 4 * max_scenario_bytes;

struct Weight {
  std::size_t nodes = 0;
  std::size_t bytes = 0;
  std::size_t depth = 0;
};

Weight weigh(const Node& node) {
  Weight weight{1, node.text.size(), 0};
  for (const auto* children : {&node.keys, &node.items}) {
    for (const auto& child : *children) {
      const auto part = weigh(child);
      weight = {weight.nodes + part.nodes, weight.bytes + part.bytes,
                std::max(weight.depth, part.depth + 1)};
    }
  }
  return weight;
}

/// Refuses duplicate keys, and brings in the entries of `<<` that the map lacks.
void settle_keys(Node& map) {
  std::map<std::string, Place> seen;
  for (const auto& key : map.keys) {
    if (key.kind != Node::Kind::text) key.fail("a key must be a name");
    const auto [first, is_new] = seen.try_emplace(key.text, key.place);
    if (!is_new) {
      key.fail("duplicate key {}; it is already at {}", in_quotes(key.text), first->second.text());
    }
  }
  // In quotes, as in all JSON, it is a key like any other.
  const auto is_merge = [](const Node& key) {
    return key.text == "<<" && key.place.source->text[key.place.offset] == '<';
  };
  const auto at = std::ranges::find_if(map.keys, is_merge) - map.keys.begin();
  if (at == std::ssize(map.keys)) return;
  auto merged = std::move(map.items[static_cast<std::size_t>(at)]);
  Node extra;
  for (auto& other :
       merged.kind == Node::Kind::list ? std::span(merged.items) : std::span(&merged, 1)) {
    if (other.kind != Node::Kind::map) other.fail("only maps can be merged with <<");
    for (std::size_t entry = 0; entry < other.keys.size(); ++entry) {
      if (!seen.try_emplace(other.keys[entry].text).second) continue;
      extra.keys.push_back(std::move(other.keys[entry]));
      extra.items.push_back(std::move(other.items[entry]));
    }
  }
  const auto splice = [&](std::vector<Node>& into, std::vector<Node>& from) {
    into.insert(into.erase(into.begin() + at), std::move_iterator(from.begin()),
                std::move_iterator(from.end()));
  };
  splice(map.keys, extra.keys);
  splice(map.items, extra.items);
}

/// Builds the tree from yaml-cpp's events. Its own tree would accept duplicates and lose text.
class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(const Source& source, std::size_t offset) : source_(source), offset_(offset) {
    root.place = {&source, offset};
  }

  [[nodiscard]] Place place(const YAML::Mark& mark) const {
    return {&source_, std::min(offset_ + static_cast<std::size_t>(std::max(mark.pos, 0)),
                               source_.text.size())};
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (ahead(mark).starts_with(',')) place(mark).fail("a stray comma");
    if (++documents_ > 1 && !is_blank_yaml(ahead(mark))) {
      place(mark).fail("a second document starts here; a file holds one");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // yaml-cpp reports the word null, and a value that is missing, at the next token alike.
    const auto word = null_word(ahead(mark), wants_value());
    const auto where =
        word.empty() && wants_value() ? open_.back().node.keys.back().place : place(mark);
    const auto kind = word.empty() ? Node::Kind::empty : Node::Kind::text;
    add({kind, where, std::string(word), {}, {}, !word.empty()}, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (tag.starts_with('!') && tag != "!") {
      place(mark).fail("YAML reads a leading ! as a tag; put this text in quotes");
    }
    check_quotes(place(mark));
    auto text = value;
    std::ranges::replace(text, hidden_question_mark, '?');
    if (!is_utf8(text)) place(mark).fail("this text has an escape that is not supported; use \\u");
    add({Node::Kind::text, place(mark), std::move(text)}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) place(mark).fail("an alias inside its own anchor");
    // An alias is charged in full before it is copied, so nested aliases cannot exhaust memory.
    charge(weigh(found->second), place(mark));
    attach(found->second);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::list, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark, anchor);
  }
  void OnMapEnd() override {
    settle_keys(open_.back().node);
    close();
  }

  Node root;

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
  };

  [[nodiscard]] std::string_view ahead(const YAML::Mark& mark) const {
    return std::string_view(source_.text).substr(place(mark).offset);
  }

  [[nodiscard]] bool wants_value() const {
    return !open_.empty() && open_.back().node.keys.size() > open_.back().node.items.size();
  }

  void charge(Weight weight, Place where) {
    spent_.nodes += weight.nodes;
    spent_.bytes += weight.bytes;
    if (open_.size() + weight.depth > max_nesting) {
      where.fail("this nests more than {} deep", max_nesting);
    }
    if (spent_.nodes > max_nodes || spent_.bytes > max_expanded_bytes) {
      where.fail("the file is too large: the limit is {} values and {} MiB, with aliases expanded",
                 max_nodes, max_expanded_bytes >> 20);
    }
  }

  void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    charge({0, 0, 1}, place(mark));
    open_.push_back({{kind, place(mark)}, anchor});
  }

  void close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    add(std::move(node), anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    charge({1, node.text.size(), 0}, node.place);
    if (anchor != YAML::NullAnchor) {
      // The copy that is kept for aliases takes memory too.
      charge(weigh(node), node.place);
      anchored_[anchor] = node;
    }
    attach(std::move(node));
  }

  void attach(Node node) {
    if (open_.empty()) {
      if (documents_ == 1) root = std::move(node);
      return;
    }
    auto& parent = open_.back().node;
    (parent.kind == Node::Kind::map && !wants_value() ? parent.keys : parent.items)
        .push_back(std::move(node));
  }

  const Source& source_;
  std::size_t offset_;
  std::size_t documents_ = 0;
  Weight spent_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchored_;
};

/// For a file that did not parse. YAML takes such a comment for text, and stumbles only later.
void refuse_comment_in_json(const Source& source, std::size_t offset) {
  const std::string_view text = source.text;
  if (text.find_first_not_of(" \t\n", offset) != text.find_first_of("{/", offset)) return;
  bool is_quoted = false;
  for (auto at = offset; at < text.size(); ++at) {
    if (is_quoted && text[at] == '\\') {
      ++at;
    } else if (text[at] == '"') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (text.substr(at, 2) == "//" || text.substr(at, 2) == "/*")) {
      Place{&source, at}.fail(
          "JSON has no comments; leave this out, or put it under a key that starts with x-");
    }
  }
}

}  // namespace

Node parse_document(const Source& source, std::size_t offset) {
  TreeBuilder builder(source, offset);
  std::istringstream stream(prepare_yaml(source, offset));
  try {
    YAML::Parser parser(stream);
    // Only a blank second document is allowed, and yaml-cpp may report those without end.
    if (parser.HandleNextDocument(builder)) parser.HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    refuse_comment_in_json(source, offset);
    if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) refuse_open_quote(source, offset);
    const bool is_indicator =
        error.msg == YAML::ErrorMsg::CHAR_IN_BLOCK || error.msg == YAML::ErrorMsg::ALIAS_NOT_FOUND;
    builder.place(error.mark)
        .fail("this is not valid YAML: " + error.msg +
              (is_indicator ? "; put text that starts with >, | or * in quotes" : ""));
  }
  return std::move(builder.root);
}

}  // namespace dapac
