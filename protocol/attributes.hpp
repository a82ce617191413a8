#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/text/wording.hpp"
#include "protocol/shape.hpp"

namespace dapac {

struct Attribute {
  std::string name;
  std::vector<std::string> values;
};

using Attributes = std::vector<Attribute>;

inline Shape shape_of(const Attributes& attributes) {
  return Shape(transformed(attributes, [](const Attribute& one) { return one.values.size(); }));
}

inline std::vector<std::string> names_of(const Attributes& attributes, ServerSet servers) {
  return transformed(members(servers), [&](ServerId one) { return attributes[raw(one)].name; });
}

inline std::vector<std::string> names_of(const Attributes& attributes) {
  return transformed(attributes, &Attribute::name);
}

/// The names of a policy's values, in the order of the attributes.
inline std::vector<std::string> values_of(const Attributes& attributes, Policy policy) {
  std::vector<std::string> names(attributes.size());
  auto rank = raw(policy);
  for (auto at = attributes.size(); at-- > 0; rank /= attributes[at].values.size()) {
    names[at] = attributes[at].values[rank % attributes[at].values.size()];
  }
  return names;
}

/// `{degree: MSc, field: EE}`.
inline std::string values_text(const Attributes& attributes, ServerSet shown, Policy policy) {
  const auto values = values_of(attributes, policy);
  std::vector<std::string> parts;
  for (const auto attribute : members(shown)) {
    parts.push_back(attributes[raw(attribute)].name + ": " + values[raw(attribute)]);
  }
  return "{" + joined(parts) + "}";
}

/// Whether the values alone leave in doubt which attribute each is of. Values that are all
/// numbered from 1 read as coordinates.
inline bool needs_names(const Attributes& attributes, const std::vector<std::string>& values) {
  if (std::ranges::all_of(attributes, [](const Attribute& one) { return one.values[0] == "1"; })) {
    return false;
  }
  for (std::size_t one = 0; one < values.size(); ++one) {
    for (std::size_t other = 0; other < values.size(); ++other) {
      if (other != one && std::ranges::count(attributes[other].values, values[one]) > 0) {
        return true;
      }
    }
  }
  return false;
}

/// `(MSc, EE, Spring)`, or `{staff: yes, adult: no}`.
inline std::string policy_text(const Attributes& attributes, Policy policy) {
  const auto values = values_of(attributes, policy);
  return needs_names(attributes, values)
             ? values_text(attributes, first_servers(attributes.size()), policy)
             : "(" + joined(values) + ")";
}

}  // namespace dapac
