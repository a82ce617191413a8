#include "protocol/description.hpp"

#include <algorithm>
#include <map>

namespace dapac {

Description Description::bound_to(const std::vector<std::string>& names) const {
  auto bound = *this;
  bound.attributes = names;
  if (!std::ranges::is_permutation(attributes, names)) return bound;
  const auto moved = [&](ServerSet set) {
    ServerSet result{};
    for (const auto server : members(set)) {
      result = result | only(as<ServerId>(*index_of(names, attributes[raw(server)])));
    }
    return result;
  };
  bound.public_attributes = moved(public_attributes);
  for (auto& mask : bound.masks) mask.attributes = moved(mask.attributes);
  for (auto& group : bound.groups) {
    std::map<ServerId, Ask> asks;
    for (std::size_t at = 0; at < group.ask.size(); ++at) {
      asks[members(moved(only(group.servers[at]))).front()] = group.ask[at];
    }
    std::ranges::copy(asks | std::views::values, group.ask.begin());
    std::ranges::copy(members(moved(set_of(group.servers))), group.servers.begin());
    visit_cases(
        group.guard, [](Unguarded) {},
        [&](Witness& witness) { witness.server = members(moved(only(witness.server))).front(); },
        [&](Lock& lock) { lock.servers = moved(lock.servers); });
  }
  return bound;
}

bool Description::is_general() const {
  return field.size() > 2 || std::ranges::any_of(groups, [](const Group& group) {
           return !group.ask.empty() || group.serve.size() > 1;
         });
}

std::vector<std::string> letter_names(std::size_t count) {
  std::vector<std::string> names(count);
  for (std::size_t at = 0; at < count; ++at) names[at] = static_cast<char>('a' + at);
  return names;
}

}  // namespace dapac
