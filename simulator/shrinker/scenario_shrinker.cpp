#include "simulator/shrinker/scenario_shrinker.hpp"

#include <charconv>
#include <mutex>

#include <fmt/format.h>

#include "base/input_error.hpp"
#include "base/machine/cores.hpp"
#include "base/reducer.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

/// Marks the step that fails, so that a failure of another step is not taken for it.
constexpr auto failing_step_mark = "x-fails";
/// Work is counted in small retrievals. At first, a cut may try further seeds for about a second.
constexpr std::uint64_t work_per_cut = 60'000;
/// Each search in vain takes this part off the next one's work, so all of them together are
/// bounded.
constexpr std::uint64_t part_lost_in_vain = 6;
constexpr std::uint64_t work_per_run = 20;
constexpr std::uint64_t work_per_observer = 20'000;
constexpr std::uint64_t work_per_signature = 8;
constexpr std::uint64_t bytes_per_work = 50'000;
constexpr std::uint64_t slowness_with_programs = 50;
/// Where only the users' coins could matter.
constexpr std::uint64_t few_seeds = 8;
constexpr std::uint64_t spare_memory = std::uint64_t{64} << 20;

using TreeCuts = std::vector<Cut<FailingScenario>>;

void add_lowering_cuts(const Json::json_pointer& place, const std::string& text, TreeCuts& cuts) {
  std::uint64_t number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ptr !=
      text.data() + text.size()) {
    return;
  }
  // The set is in rising order, so the deepest cut is tried first. The last is one below `number`.
  std::set<std::uint64_t> lower{1, number / 100, number / 10};
  for (auto less = number / 2; less > 0; less /= 2) lower.insert(number - less);
  for (const auto value : lower) {
    if (value == 0 || value >= number) continue;
    cuts.emplace_back([=](FailingScenario& cut) { cut.tree[place] = std::to_string(value); });
  }
}

/// Runs of items go first, since a staff list or an alphabet may be long.
void add_dropping_cuts(const Json::json_pointer& place, std::size_t size, TreeCuts& cuts) {
  for (auto width = std::bit_floor(size); width > 0; width /= 2) {
    for (auto end = size; end >= width; end -= width) {
      cuts.emplace_back([=](FailingScenario& cut) {
        auto& items = cut.tree[place];
        const auto first = std::next(items.begin(), static_cast<std::ptrdiff_t>(end - width));
        items.erase(first, std::next(first, static_cast<std::ptrdiff_t>(width)));
      });
    }
  }
}

void add_tree_cuts(const Json& tree, const Json::json_pointer& place, TreeCuts& lowering,
                   TreeCuts& dropping) {
  constexpr auto amounts = std::to_array<std::string_view>(
      {"crowd", "repeat", "concurrency", "retries", "message_size", "size"});
  if (tree.is_string() && std::ranges::count(amounts, place.back()) > 0) {
    add_lowering_cuts(place, tree, lowering);
  }
  if (!tree.is_structured()) return;
  add_dropping_cuts(place, tree.size(), dropping);
  for (const auto& [key, item] : tree.items()) {
    const bool is_a_policy = place.to_string() == "/users" || key == "policy";
    if (!is_a_policy && !(place.empty() && key == "scheme")) {
      add_tree_cuts(item, place / key, lowering, dropping);
    }
  }
}

class ScenarioShrinker {
 public:
  ScenarioShrinker(const FailingScenario& first, const TreeReader& read, const RunOptions& options)
      : read_(read),
        options_(options),
        scheme_(scheme_in(first.tree)),
        cause_(first.run.causes[first.run.worst_failure()]),
        broken_(expectation_in(first.run.failures[first.run.worst_failure()])),
        blamed_(blamed_in(first.run, cause_.step)) {
    const auto scenario = read(first.tree);
    most_memory_ += estimate_memory(scenario).total();
    was_honest_ = scenario.steps[cause_.step.value_or(0)].is_honest();
  }

  bool still_fails(FailingScenario& candidate) {
    // Another scheme might fail for a reason of its own.
    if (scheme_in(candidate.tree) != scheme_) return false;
    auto tree = candidate.tree;
    const auto step = take_mark(tree);
    if (cause_.step.has_value() != step.has_value()) return false;
    try {
      const auto scenario = read_(tree);
      ++tried_;
      // What was expected of an attack would fail trivially without it.
      if (cause_.cause == Cause::expectation && step &&
          scenario.steps[*step].is_honest() != was_honest_) {
        return false;
      }
      // Dropping a key brings back its default, so a cut can make a scenario larger.
      return estimate_memory(scenario).total() <= most_memory_ &&
             find_seed(scenario, step, candidate);
    } catch (const InputError&) {
      return false;
    }
  }

  static std::optional<std::size_t> take_mark(Json& tree) {
    auto& steps = tree["steps"];
    for (std::size_t at = 0; at < steps.size(); ++at) {
      if (steps[at].erase(failing_step_mark) > 0) return at;
    }
    return std::nullopt;
  }

 private:
  static Json scheme_in(const Json& tree) {
    return {tree.value("scheme", Json()), tree.value("collusion", Json())};
  }

  /// What a cut must keep of a broken expectation, from its sentence. Many cuts would break it for
  /// another reason, so the actual value stays too, unless the limit is an upper one or a
  /// proportion.
  static std::string expectation_in(const std::string& sentence) {
    // Further lines hold what an outside program wrote.
    const auto start = sentence.substr(0, sentence.find('\n')).find(": expected ");
    if (start == std::string::npos) return "";
    const auto actual = sentence.rfind(", actual ");
    auto expected = sentence.substr(start, actual - start);
    if (expected.find_first_of("<%") != std::string::npos) return expected;
    return sentence.substr(start, sentence.find(" (", actual) - start);
  }

  [[nodiscard]] std::set<std::string> blamed_in(const RunResult& run,
                                                std::optional<std::size_t> step) const {
    if (!step || *step >= run.steps.size()) return {};
    return value_at(run.steps[*step].victims, cause_.cause).blamed;
  }

  [[nodiscard]] bool fails_alike(const RunResult& run, std::optional<std::size_t> step) const {
    if (run.passed() || run.causes[run.worst_failure()].cause != cause_.cause) return false;
    // A cut may leave one of several things to blame, but not put another in their place.
    const auto blamed = blamed_in(run, step);
    if (blamed.empty() != blamed_.empty() || !std::ranges::includes(blamed_, blamed)) return false;
    return std::ranges::any_of(
        std::views::iota(std::size_t{0}, run.causes.size()), [&](std::size_t at) {
          return run.causes[at].cause == cause_.cause && run.causes[at].step == step &&
                 expectation_in(run.failures[at]) == broken_;
        });
  }

  /// `earlier` is the run before the cut. Only a run shows how many queries are resent.
  [[nodiscard]] std::uint64_t seeds_for(const Scenario& scenario, const RunResult& earlier) const {
    const auto bytes = scenario.scheme.shape().policy_count() * (scenario.message_bytes + 64);
    auto work =
        work_per_run + bytes / bytes_per_work + work_per_observer * scenario.observers.size();
    const auto signing = scenario.is_signed() ? work_per_signature : 0;
    work += signing * scenario.scheme.shape().policy_count();
    for (const auto& step : scenario.steps) {
      work += step.retrievals() * (1 + signing + bytes / bytes_per_work);
    }
    for (const auto& step : earlier.steps) {
      work += step.retries *
              (1 + step.read_bytes / (step.retrievals() + step.retries + 1) / bytes_per_work);
    }
    if (options_.programs != nullptr) work *= slowness_with_programs;
    const auto by_chance = [](const LinkSettings& link) {
      return link.loss != Billionths{} || link.duplicate != Billionths{} || link.jitter > Micros{};
    };
    const bool depends_on_chance =
        !scenario.liars.empty() || std::ranges::any_of(scenario.network.links, by_chance) ||
        std::ranges::any_of(scenario.steps,
                            [](const Step& step) { return step.is_crowd() || step.open_rate(); });
    return std::min(1 + work_for_a_cut_ / work, depends_on_chance ? UINT64_MAX : few_seeds);
  }

  /// Takes the first seed that fails alike, however the threads share them out: the present one, or
  /// else 1, 2, ….
  bool find_seed(const Scenario& scenario, std::optional<std::size_t> step,
                 FailingScenario& candidate) {
    const auto present = candidate.seed;
    const auto seeds = seeds_for(scenario, candidate.run);
    std::atomic<std::uint64_t> first = seeds;
    std::mutex mutex;
    const auto try_seed = [&](std::size_t at) {
      if (at > first) return;
      auto run = run_scenario(scenario, {.seed = at == 0 ? present : as<Seed>(at),
                                         .stop = options_.stop,
                                         .programs = options_.programs});
      const std::scoped_lock lock(mutex);
      // An earlier seed may have failed while this one ran.
      if (at > first || !fails_alike(run, step)) return;
      first = at;
      candidate.seed = run.seed;
      candidate.run = std::move(run);
    };
    const auto show = [&](std::size_t at) {
      options_.report_progress(
          fmt::format("trying cut {}, at {}", tried_, count_text(scenario.steps.size(), "step")),
          at, seeds);
    };
    parallel_for(seeds, options_.threads, try_seed, show);
    if (first == seeds && (seeds > few_seeds || !scenario.observers.empty())) {
      work_for_a_cut_ -= work_for_a_cut_ / part_lost_in_vain;
    }
    return first < seeds;
  }

  const TreeReader& read_;
  const RunOptions& options_;
  Json scheme_;
  FailureCause cause_;
  std::string broken_;
  std::set<std::string> blamed_;
  std::uint64_t most_memory_ = spare_memory;
  std::uint64_t work_for_a_cut_ = work_per_cut;
  bool was_honest_ = true;
  std::uint64_t tried_ = 0;
};

}  // namespace

void shrink(FailingScenario& failing, const TreeReader& read, const RunOptions& options) {
  ScenarioShrinker shrinker(failing, read, options);
  if (const auto step = failing.run.causes[failing.run.worst_failure()].step) {
    failing.tree["steps"][*step][failing_step_mark] = true;
  }
  const auto cuts_of = [](const FailingScenario& scenario) {
    // The steps after the failing one go first, and then counts, so that later tries are cheap.
    TreeCuts cuts;
    auto tree = scenario.tree;
    const auto step = ScenarioShrinker::take_mark(tree);
    // An observer changes no step, and would train itself anew for every try.
    if (step && tree.contains("observers")) {
      cuts.emplace_back([](FailingScenario& cut) { cut.tree.erase("observers"); });
    }
    if (step && *step + 1 < tree["steps"].size()) {
      cuts.emplace_back([kept = static_cast<std::ptrdiff_t>(*step + 1)](FailingScenario& cut) {
        auto& steps = cut.tree["steps"];
        steps.erase(steps.begin() + kept, steps.end());
      });
    }
    TreeCuts dropping;
    add_tree_cuts(scenario.tree, Json::json_pointer(), cuts, dropping);
    std::ranges::move(dropping, std::back_inserter(cuts));
    return cuts;
  };
  try {
    reduce(failing, cuts_of, std::bind_front(&ScenarioShrinker::still_fails, &shrinker));
  } catch (const Interrupted&) {
    ScenarioShrinker::take_mark(failing.tree);
    throw;
  }
  ScenarioShrinker::take_mark(failing.tree);
}

}  // namespace dapac
