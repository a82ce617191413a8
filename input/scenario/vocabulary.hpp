#pragma once

#include "input/text/fields.hpp"
#include "runner/scenario.hpp"

namespace dapac {

/// The attributes and users that a scenario defines, for reading the parts that refer to them.
class Vocabulary {
 public:
  explicit Vocabulary(const Node& attributes);

  std::vector<NamedUser> define_users(const Node& users);

  [[nodiscard]] const Attributes& attributes() const { return attributes_; }
  [[nodiscard]] ServerId server(const Node& name) const {
    return as<ServerId>(servers_.find(name));
  }
  [[nodiscard]] Value value(ServerId attribute, const Node& name) const {
    return as<Value>(values_[raw(attribute)].find(name));
  }
  [[nodiscard]] UserId user(const Node& name) const { return as<UserId>(users_.find(name)); }
  /// A list of values in order, or a map from attribute to value.
  [[nodiscard]] Policy policy(const Node& node) const;
  /// A map that gives values to some of the attributes.
  [[nodiscard]] Type type(const Node& node) const;

 private:
  void define_attribute(const Node& name, const Node& values);

  Attributes attributes_;
  NameIndex servers_{"server"};
  NameIndex users_{"user"};
  std::vector<NameIndex> values_;
};

}  // namespace dapac
