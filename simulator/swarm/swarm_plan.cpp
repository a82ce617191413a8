#include "simulator/swarm/swarm_plan.hpp"

#include <fstream>

#include <fmt/format.h>
#include <xxhash.h>

#include "base/text/wording.hpp"
#include "simulator/swarm/packing.hpp"

namespace dapac {
namespace {

/// The scenarios of `one` for which `other` has no equal, each of its own counting once.
std::vector<std::size_t> unmatched_scenarios(const SwarmPlan& one, const SwarmPlan& other) {
  const auto key_of = [](const SwarmPlan& plan, std::size_t at) {
    return std::tuple(plan.parts[at], plan.seeds ? Seed{} : plan.outlines[at].seed,
                      plan.outlines[at].warnings);
  };
  std::map<decltype(key_of(one, 0)), std::ptrdiff_t> copies;
  for (std::size_t at = 0; at < other.parts.size(); ++at) ++copies[key_of(other, at)];
  std::vector<std::size_t> unmatched;
  for (std::size_t at = 0; at < one.parts.size(); ++at) {
    if (--copies[key_of(one, at)] < 0) unmatched.push_back(at);
  }
  return unmatched;
}

std::vector<std::string> scenario_differences(const SwarmPlan& one, const SwarmPlan& other) {
  std::vector<std::string> differences;
  auto of_other = unmatched_scenarios(other, one);
  const auto only_one_has = [&](const ScenarioOutline& scenario) {
    differences.push_back("the scenario " + in_quotes(scenario.label) + ", which only one has");
  };
  for (const auto at : unmatched_scenarios(one, other)) {
    const auto& outline = one.outlines[at];
    const auto namesake = std::ranges::find(
        of_other, outline.name, [&](std::size_t place) { return other.outlines[place].name; });
    if (namesake == of_other.end()) {
      only_one_has(outline);
      continue;
    }
    auto parts = differing_parts(one.parts[at], other.parts[*namesake]);
    if (parts.empty()) {
      parts.emplace_back(outline.warnings == other.outlines[*namesake].warnings ? "`seed`"
                                                                                : "the warnings");
    }
    for (const auto& part : parts) {
      const auto words = part.starts_with("--") ? part : part + " of " + in_quotes(outline.label);
      if (!index_of(differences, words)) differences.push_back(words);
    }
    of_other.erase(namesake);
  }
  for (const auto at : of_other) only_one_has(other.outlines[at]);
  return differences;
}

std::string digest_text(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string seeds_text(const SwarmPlan& plan) {
  return plan.seeds ? fmt::format("{}..{}", plan.seeds->least, plan.seeds->most)
                    : "each scenario's own";
}

}  // namespace

bool SwarmPlan::is_sound() const {
  return !outlines.empty() && origins.size() == outlines.size() &&
         parts.size() == outlines.size() &&
         (!seeds || (seeds->least <= seeds->most && seeds->most - seeds->least < max_seeds)) &&
         shard.number >= 1 && shard.number <= shard.count && shard.count <= max_shards;
}

bool SwarmPlan::has_seed(Seed seed) const {
  return seeds ? seeds->least <= raw(seed) && raw(seed) <= seeds->most
               : index_of(outlines, seed, &ScenarioOutline::seed).has_value();
}

std::vector<std::string> SwarmPlan::digests() const {
  return transformed(parts, [](const ScenarioParts& one) { return digest_of(pack(one)); });
}

RunList SwarmPlan::all_runs() const {
  return RunList(transformed(
      outlines, [&](const ScenarioOutline& one) { return RunList::Seeds::of(seeds, one.seed); }));
}

ShardRule::ShardRule(const SwarmPlan& plan) : all_runs_(plan.all_runs()), count_(plan.shard.count) {
  for (const auto& parts : plan.parts) {
    std::string content;
    for (const auto& [name, digest] : parts) {
      if (!name.starts_with("--")) content += digest;
    }
    offsets_.push_back(XXH3_64bits(content.data(), content.size()) % count_);
  }
}

RunList ShardRule::runs_of(std::uint64_t shard) const {
  std::vector<RunList::Seeds> own;
  for (std::size_t scenario = 0; scenario < offsets_.size(); ++scenario) {
    const auto& all = all_runs_.seeds(scenario);
    const auto skipped = (shard + count_ - shard_of(scenario, all.first)) % count_;
    own.push_back(
        {as<Seed>(raw(all.first) + skipped), (all.count + count_ - 1 - skipped) / count_, count_});
  }
  return RunList(own);
}

std::string digest_of(std::string_view bytes) {
  return digest_text(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string digest_of_file(const NamedFile& file) {
  if (file.content) return digest_of(*file.content);
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (XXH3_128bits_reset(state.get()) != XXH_OK) throw std::bad_alloc();
  std::ifstream in(file.path, std::ios::binary);
  std::string block(std::size_t{1} << 16, '\0');
  while (in) {
    in.read(block.data(), std::ssize(block));
    XXH3_128bits_update(state.get(), block.data(), static_cast<std::size_t>(in.gcount()));
  }
  if (!in.eof()) throw std::runtime_error("cannot read " + file.path.string());
  return digest_text(XXH3_128bits_digest(state.get()));
}

std::vector<std::string> differing_parts(const ScenarioParts& one, const ScenarioParts& other) {
  std::vector<std::pair<std::string, std::string>> differing;
  std::ranges::set_symmetric_difference(one, other, std::back_inserter(differing));
  std::vector<std::string> names;
  std::ranges::unique_copy(differing | std::views::keys, std::back_inserter(names));
  return names;
}

std::vector<std::string> differences_between(const SwarmPlan& one, const SwarmPlan& other) {
  std::vector<std::string> differences;
  if (one.seeds.has_value() == other.seeds.has_value()) {
    differences = scenario_differences(one, other);
  }
  if (seeds_text(one) != seeds_text(other)) {
    differences.push_back(fmt::format("the seeds ({} and {})", seeds_text(one), seeds_text(other)));
  }
  if (one.shard.count != other.shard.count) {
    differences.push_back(
        fmt::format("the number of shards ({} and {})", one.shard.count, other.shard.count));
  }
  return differences;
}

}  // namespace dapac
