#include "simulator/design/lines.hpp"

namespace dapac {

std::vector<ServerSet> every_set(const DesignProblem& problem) {
  std::vector<ServerSet> sets;
  for (std::size_t size = 1; size <= problem.sizes.size(); ++size) {
    std::ranges::copy_if(sets_of_size(size, problem.sizes.size()), std::back_inserter(sets),
                         [&](ServerSet set) { return contains(problem.hidden(), set); });
  }
  return sets;
}

std::vector<ShareLine> every_line(const DesignProblem& problem) {
  const auto hidden = problem.hidden();
  // A server is sent a row for each choice of the hidden values that it does not check itself.
  const auto rows = [&](ServerId server, ServerSet fixed) {
    return combinations<Integer>(problem.sizes, (fixed & hidden) - only(server));
  };
  std::vector<ShareLine> lines;
  for (auto size = problem.collusion + 1; size <= problem.sizes.size(); ++size) {
    for (const auto group : sets_of_size(size, problem.sizes.size())) {
      auto& line = lines.emplace_back(ShareLine{group, hidden, 0});
      for (const auto server : members(group)) line.cost += rows(server, group);
    }
  }
  for (const auto set : every_set(problem)) {
    for (const auto server : members(set)) lines.push_back({only(server), set, rows(server, set)});
  }
  return lines;
}

}  // namespace dapac
