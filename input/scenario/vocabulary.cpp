#include "input/scenario/vocabulary.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dapac {

namespace {

/// `[1,2,3]` is three values, but `[1,000, 2,500]` was meant as two.
void refuse_split_numbers(const Node& list) {
  const auto follows_comma_and_space = [](const Node& item) {
    return std::string_view(item.place.source->text).substr(0, item.place.offset).ends_with(", ");
  };
  const auto split = std::ranges::find_if(list.items, follows_comma_in_number);
  if (split == list.items.end() || std::ranges::none_of(list.items, follows_comma_and_space)) {
    return;
  }
  split->place.fail("this comma starts a new value; put a space after it, or the value in quotes");
}

}  // namespace

Vocabulary::Vocabulary(const Node& attributes) {
  read_map(attributes, "degree: [MSc, PhD]");
  if (attributes.keys.size() < 2 || attributes.keys.size() > max_attributes) {
    attributes.place.fail(
        fmt::format("a scenario needs at least two attributes, and at most {}; this has {}",
                    max_attributes, attributes.keys.size()));
  }
  std::size_t policies = 1;
  for (std::size_t at = 0; at < attributes.keys.size(); ++at) {
    define_attribute(attributes.keys[at], attributes.items[at]);
    policies *= attributes_.back().values.size();
    if (policies > max_policies) {
      attributes.items[at].place.fail(
          fmt::format("too many policies: the limit is {}", count_text(max_policies, "")));
    }
  }
}

void Vocabulary::define_attribute(const Node& name, const Node& values) {
  servers_.add(read_name(name), name.place);
  auto& names = attributes_.emplace_back(Attribute{name.text, {}}).values;
  auto& index = values_.emplace_back(name.text + " value");
  if (values.kind == Node::Kind::list) {
    refuse_split_numbers(values);
    for (const auto& value : values.items) {
      index.add(names.emplace_back(read_name(value)), value.place);
    }
  } else if (values.text.find_first_of("0123456789+-") == 0) {
    const std::size_t count = read_count(values, {0, max_values});
    names = numbered_attributes({&count, 1}).front().values;
    for (const auto& value : names) index.add(value, values.place);
  }
  if (names.size() < 2 || names.size() > max_values) {
    values.place.fail(
        fmt::format("an attribute needs at least two values, and at most {}: a list such as [MSc, "
                    "PhD], or their number",
                    max_values));
  }
}

std::vector<NamedUser> Vocabulary::define_users(const Node& users) {
  read_map(users, "alice: [MSc, EE, Spring]");
  std::vector<NamedUser> defined;
  for (std::size_t at = 0; at < users.keys.size(); ++at) {
    users_.add(read_name(users.keys[at]), users.keys[at].place);
    defined.push_back({users.keys[at].text, policy(users.items[at])});
  }
  return defined;
}

Policy Vocabulary::policy(const Node& node) const {
  std::vector<const Node*> values;
  if (node.kind == Node::Kind::map) {
    values.resize(attributes_.size());
    for (std::size_t at = 0; at < node.keys.size(); ++at) {
      values[servers_.find(node.keys[at])] = &node.items[at];
    }
  } else {
    for (const auto& value : read_list(node)) values.push_back(&value);
  }
  if (values.size() != attributes_.size()) {
    node.place.fail(
        fmt::format("a policy needs a list of {} values, one for each attribute; this has {}",
                    attributes_.size(), values.size()));
  }
  std::size_t rank = 0;
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (values[at] == nullptr) {
      node.place.fail(
          fmt::format("this policy has no value for {}", in_quotes(attributes_[at].name)));
    }
    rank = rank * attributes_[at].values.size() + values_[at].find(*values[at]);
  }
  return as<Policy>(rank);
}

Type Vocabulary::type(const Node& node) const {
  const auto shape = shape_of(attributes_);
  read_map(node, "degree: MSc");
  Type type;
  for (std::size_t at = 0; at < node.keys.size(); ++at) {
    const auto attribute = server(node.keys[at]);
    type.fixed = type.fixed | only(attribute);
    type.member = shape.with(type.member, attribute, value(attribute, node.items[at]));
  }
  return type;
}

}  // namespace dapac
