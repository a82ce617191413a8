#include "simulator/conformance/conformance.hpp"

#include "base/machine/cores.hpp"
#include "simulator/audit/proven_attack.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/conformance/cases.hpp"
#include "simulator/programs/program_pool.hpp"

namespace dapac {
namespace {

/// A program plays this many times fewer histories than dapac's own servers.
constexpr std::uint64_t fewer_for_programs = 40;
/// A restart takes as long as many histories, so only one in so many keeps its crashes.
constexpr std::uint64_t crashing_one_in = 3;
/// Several blocks of AES, and no whole number of them.
constexpr std::size_t usual_chunk_bytes = 37;
/// More blocks than one byte of a counter holds.
constexpr std::size_t odd_chunk_bytes = 4133;
/// Every history sends each server all messages. These bound one such line, and those of one stage.
constexpr std::size_t most_init_bytes = std::size_t{32} << 20;
constexpr std::size_t most_stage_bytes = std::size_t{256} << 20;
constexpr std::size_t histories_in_a_round = 256;

std::size_t stored_chunks(const Scheme& scheme) {
  return scheme.shape().policy_count() * scheme.chunk_count();
}

/// A system on which histories are played.
struct Instance {
  Instance(const System& system, std::size_t chunk_bytes)
      : base(one_retrieval(system.attributes, system.scheme,
                           system.scheme.chunk_count() * chunk_bytes)),
        database(build_database(base, {.seed = base.seed})) {
    base.replicas = system.replicas;
  }

  Scenario base;
  Database database;
};

class ConformanceTest {
 public:
  ConformanceTest(const System& system, ProgramPool& programs, const SearchPlan& plan,
                  const ProgressHook& progress)
      : system_(system), programs_(programs), plan_(plan), progress_(progress) {}

  Conformance run() && {
    const auto& scheme = system_.scheme;
    auto whole = one_retrieval(system_.attributes, scheme, 1);
    whole.replicas = system_.replicas;
    found_.had_replicas = system_.replicas.need_routes();
    const Instance small(searchable_instance(whole), usual_chunk_bytes);
    const auto& small_scheme = small.base.scheme;
    auto counts = count_histories(small_scheme, scheme, plan_.histories);
    if (!plan_.histories) {
      counts = {counts.small / fewer_for_programs, counts.large / fewer_for_programs};
    }
    play_honest(small);
    play_cases(small);
    if (stored_chunks(small_scheme) * odd_chunk_bytes <= most_init_bytes) {
      play_honest(Instance(small.base, odd_chunk_bytes));
    }
    play_random(small, Scale::small, counts.small);

    const auto chunk_bytes = std::min(usual_chunk_bytes, most_init_bytes / stored_chunks(scheme));
    if (counts.large == 0 || chunk_bytes == 0 || found_.difference) return std::move(found_);
    const Instance large(system_, chunk_bytes);
    const auto affordable =
        most_stage_bytes / (stored_chunks(scheme) * chunk_bytes * system_.attributes.size());
    play_honest(large);
    play_random(large, Scale::large,
                plan_.histories ? counts.large : std::min(counts.large, affordable));
    return std::move(found_);
  }

 private:
  [[nodiscard]] RunResult run_with_programs(const Instance& instance,
                                            const History& history) const {
    return run_scenario(
        scenario_of(instance.base, history),
        {.seed = instance.base.seed, .stop = programs_.settings().stop, .programs = &programs_},
        instance.database);
  }

  void play_honest(const Instance& instance) {
    ++found_.cases;
    play(instance, 1, [&](std::uint64_t /*only*/) {
      return honest_case(instance.base, instance.base.seed).history;
    });
  }

  void play_cases(const Instance& instance) {
    const auto& base = instance.base;
    const auto cases = rule_cases(base, base.deployed(instance.database, base.seed), base.seed);
    found_.cases += cases.size();
    play(instance, cases.size(), [&](std::uint64_t number) { return cases[number].history; });
  }

  void play_random(const Instance& instance, Scale scale, std::uint64_t count) {
    play(instance, count, [&](std::uint64_t number) {
      Random random(
          derive(seeded_key(plan_.seed, "program histories"), "history", {raw(scale), number}));
      auto history = random_history(instance.base.scheme, system_.replicas, random, scale);
      for (auto& move : history.moves) {
        if (number % crashing_one_in != 0) move.crashed = {};
      }
      return history;
    });
  }

  void play(const Instance& instance, std::uint64_t count,
            const std::function<History(std::uint64_t)>& history_of) {
    for (std::uint64_t first = 0; first < count && !found_.difference;
         first += histories_in_a_round) {
      std::vector<std::pair<History, RunResult>> round(
          std::min(histories_in_a_round, count - first));
      // No history up to the earliest fault is ever skipped, so the jobs decide nothing.
      std::atomic<std::size_t> faulty = round.size();
      const auto play_one = [&](std::size_t at) {
        if (at > faulty) return;
        auto& [history, run] = round[at];
        history = history_of(first + at);
        run = run_with_programs(instance, history);
        if (run.program_fault) faulty = at;
      };
      parallel_for(round.size(), plan_.jobs, play_one, [&](std::size_t done) {
        if (progress_) progress_("playing histories against the program", first + done, count);
      });
      for (const auto& [history, run] : round) {
        if (!found_.difference) count_played(instance, history, run);
      }
    }
  }

  void count_played(const Instance& instance, const History& history, const RunResult& run) {
    ++found_.histories;
    if (instance.base.scheme.shape().sizes() == system_.scheme.shape().sizes()) {
      ++found_.full_size_histories;
    }
    found_.parts = transformed(run.programs, &ProgramUse::part);
    if (run.program_fault) {
      found_.difference = smallest_difference(instance, history, *run.program_fault);
      return;
    }
    for (const auto& use : run.programs) {
      found_.replies += use.deeds;
      found_.crashes += use.kills;
    }
  }

  [[nodiscard]] ProgramDifference difference_in(const Instance& instance, const History& history,
                                                ProgramFault fault) const {
    auto replay = scenario_of(instance.base, history);
    replay.name = "difference";
    replay.description = "In an audit, " + fault.headline() + ".";
    expect_results(replay, run_scenario(replay, {.seed = replay.seed}, instance.database));
    return {std::move(fault), std::move(replay)};
  }

  ProgramDifference smallest_difference(const Instance& instance, const History& history,
                                        const ProgramFault& fault) {
    // Each try would take the whole timeout.
    if (fault.kind == ProgramFault::Kind::timeout) return difference_in(instance, history, fault);
    const auto fault_in_new_processes = [&](const History& tried) {
      programs_.end_idle();
      return run_with_programs(instance, tried).program_fault;
    };
    const auto again = fault_in_new_processes(history);
    auto whole = difference_in(instance, history, again.value_or(fault));
    whole.comes_again = again.has_value();
    if (!again) return whole;
    const auto smallest = shrink(instance.base.scheme, history, [&](const History& candidate) {
      if (progress_) progress_("shrinking the difference", 0, 0);
      if (candidate.moves.empty()) return false;
      const auto its = run_with_programs(instance, candidate).program_fault;
      return its && its->kind == again->kind;
    });
    const auto last = fault_in_new_processes(smallest);
    return last ? difference_in(instance, smallest, *last) : whole;
  }

  const System& system_;
  ProgramPool& programs_;
  const SearchPlan& plan_;
  const ProgressHook& progress_;
  Conformance found_;
};

}  // namespace

Conformance test_conformance(const System& system, ProgramPool& programs, const SearchPlan& plan,
                             const ProgressHook& progress) {
  return ConformanceTest(system, programs, plan, progress).run();
}

}  // namespace dapac
