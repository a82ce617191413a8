#pragma once

#include "cli/input/text/fields.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// The attributes that a scenario defines, for reading the parts that refer to them.
class AttributeNames {
 public:
  /// Raises the mistakes so far if an attribute has one, since all else rests on them.
  AttributeNames(const Node& attributes, Mistakes& mistakes);

  [[nodiscard]] const Attributes& attributes() const { return attributes_; }
  [[nodiscard]] ServerId server(const Node& name) const {
    return as<ServerId>(servers_.find(name));
  }
  /// One name, or a list of them.
  [[nodiscard]] ServerSet servers(const Node& names) const {
    ServerSet set{};
    for (const auto& name : read_list(names)) set = set | only(server(name));
    return set;
  }
  [[nodiscard]] Value value(ServerId attribute, const Node& name) const;
  /// One cell for each attribute, in order. Letter case and a number's zeros do not matter, where
  /// only one value fits.
  [[nodiscard]] Policy policy_as_exported(std::span<const Node> cells) const;
  /// A list of values in order, or a map from attribute to value.
  [[nodiscard]] Policy policy(const Node& node) const;
  /// As a policy, but a value may be a list, a range or `*`, and a map may leave attributes out.
  [[nodiscard]] Pattern pattern(const Node& node) const;
  /// A map that gives values to some of the attributes.
  [[nodiscard]] Type type(const Node& node) const;
  /// Such a map, or a whole policy as a list.
  [[nodiscard]] Type some_values(const Node& node) const {
    return node.kind == Node::Kind::map ? type(node)
                                        : Type{first_servers(attributes_.size()), policy(node)};
  }
  /// Set once a list was read from JSON that would mean something else with the keys reordered.
  [[nodiscard]] const std::optional<std::string>& order_warning() const { return order_warning_; }

 private:
  void doubt_order(const Node& list) const;
  void define_attribute(const Node& name, const Node& values);
  /// The node for each attribute, or null where a map has none.
  [[nodiscard]] std::vector<const Node*> by_attribute(const Node& node) const;
  [[nodiscard]] std::vector<Value> values_in(ServerId attribute, const Node& node) const;

  Attributes attributes_;
  NameIndex servers_{"server"};
  std::vector<NameIndex> values_;
  mutable std::optional<std::string> order_warning_;
  /// For each attribute, its values by their loose form. It is filled when first needed.
  mutable std::vector<std::multimap<std::string, Value>> loose_values_;
};

}  // namespace dapac
