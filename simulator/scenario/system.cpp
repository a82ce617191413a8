#include "simulator/scenario/system.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace dapac {

Scheme scheme_on(const Attributes& attributes, const SchemeChoice& choice, std::size_t collusion) {
  const auto shape = shape_of(attributes);
  const auto names = names_of(attributes);
  if (choice.file()) return {choice.file()->bound_to(names), shape};
  auto built_in = choice.describe(shape.sizes(), collusion);
  built_in.attributes = names;
  return {built_in, shape};
}

Attributes numbered_attributes(std::span<const std::size_t> sizes) {
  Attributes attributes;
  for (const auto size : sizes) {
    attributes.push_back({"a" + std::to_string(attributes.size() + 1), {}});
    for (std::size_t value = 1; value <= size; ++value) {
      attributes.back().values.push_back(std::to_string(value));
    }
  }
  return attributes;
}

std::optional<std::string> binding_warning(const SchemeChoice& choice,
                                           const Attributes& attributes) {
  const auto* file = choice.file();
  const auto names = names_of(attributes);
  if (file == nullptr || std::ranges::is_permutation(file->attributes, names)) return std::nullopt;
  for (std::size_t at = 0; at < names.size(); ++at) {
    const auto& name = file->attributes[at];
    if (name == names[at] || std::ranges::count(names, name) == 0) continue;
    return fmt::format(
        "Scheme: not all of its attributes' names are the scenario's, so they bind by position, "
        "and its {} stands for {}.",
        in_quotes(name), in_quotes(names[at]));
  }
  return std::nullopt;
}

Attributes numbered_attributes(std::span<const std::size_t> sizes, const SchemeChoice& choice) {
  auto attributes = numbered_attributes(sizes);
  for (std::size_t at = 0; choice.file() != nullptr && at < sizes.size(); ++at) {
    attributes[at].name = choice.file()->attributes.at(at);
  }
  return attributes;
}

}  // namespace dapac
