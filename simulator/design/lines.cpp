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
  std::vector<ShareLine> lines;
  for (auto size = problem.collusion + 1; size <= problem.sizes.size(); ++size) {
    for (const auto group : sets_of_size(size, problem.sizes.size())) {
      lines.push_back({group, problem.hidden(), 0});
    }
  }
  for (const auto set : every_set(problem)) {
    for (const auto server : members(set)) lines.push_back({only(server), set, 0});
  }
  for (auto& line : lines) {
    for (const auto server : members(line.servers)) {
      line.cost += combinations<Integer>(problem.sizes, line.unchecked_by(server, problem));
    }
  }
  return lines;
}

}  // namespace dapac
