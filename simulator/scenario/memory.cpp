#include "simulator/scenario/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "adversary/privacy/observer/guesser.hpp"
#include "adversary/secrecy/measures/columns.hpp"
#include "base/machine/control_group.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

// Bookkeeping, rounded up from measurements.
constexpr double row_bytes = 400;
constexpr double user_bytes = 4000;
constexpr double listed_user_bytes = 200;
constexpr double log_entry_bytes = 100;
/// What a `PadEliminator` keeps of an answered query, beside its rows.
constexpr double evidence_bytes = 720;
constexpr double guess_bytes = 130;
/// A server, and then the byte check, lists the terms of each message that a row picks.
constexpr double picked_message_bytes = 150;
constexpr double picked_share_bytes = 50;

/// Sums are made in floating point and capped, since hostile sizes overflow integers.
std::uint64_t capped(double bytes) { return static_cast<std::uint64_t>(std::min(bytes, 0x1p61)); }

double real(std::uint64_t count) { return static_cast<double>(count); }

/// One decoded copy of a retrieval's queries.
double query_bytes(const Scheme& scheme) {
  const auto load = scheme.total_load();
  const double index_bytes = scheme.users_pick_chunks() ? sizeof(ChunkIndex) : 0;
  return real(load.rows) * row_bytes + real(load.coefficients) * (index_bytes + 1.0 / 8);
}

double kept_chunk_bytes(const Scenario& scenario) {
  return real(scenario.kept_message_bytes() / scenario.scheme.chunk_count());
}

double answer_bytes(const Scenario& scenario) {
  return real(scenario.scheme.total_load().rows) * kept_chunk_bytes(scenario);
}

/// Without fresh pads every row is an equation, up to the number of unknowns.
double unpadded_equations(const Scenario& scenario, const Step& step) {
  if (scenario.code.loopholes.pads_are_fresh) return 0;
  // Pads that are reused still hide the first retrieval.
  const bool bare = !scenario.code.safeguards.name_pads({});
  const auto& scheme = scenario.scheme;
  const auto users =
      step.is_crowd() ? std::min(step.user_count(), step.pacing().concurrency) : step.user_count();
  const auto rows =
      real(scheme.total_load().rows) * std::max(real(step.repeats()) - (bare ? 0 : 1), 0.0);
  return real(users) * std::min(rows, real(scheme.shape().policy_count() * scheme.chunk_count()));
}

/// An equation has a line for each page that its terms touch, before elimination fills any in.
double bytes_per_equation(const Scheme& scheme) {
  const auto load = scheme.total_load();
  const auto chunks = real(scheme.shape().policy_count() * scheme.chunk_count());
  // A random row picks half of its type's messages.
  const auto lines =
      std::min(real(load.coefficients) / real(load.rows) / 2, chunks / Columns::page_width);
  // The user has a copy of the secrecy checker's.
  return 2 * (row_bytes + lines * sizeof(Line));
}

/// How many retrievals have frames on their way at one time, and how many copies of each.
struct Backlog {
  double retrievals;
  double copies;
};

/// Arrivals pile up for as long as a retrieval takes, for as long as a server is down, and by what
/// an overloaded server leaves undone. The run's own guard stops what this misses.
double arriving_backlog(const Scenario& scenario, const Step& step) {
  const auto& network = scenario.network;
  const auto per_micro = *step.open_rate() / std::micro::den;
  const auto retrievals = real(step.retrievals());
  const auto micros = [](Micros time) { return static_cast<double>(time.count()); };
  const auto one_answer = [&](ServerId server) {
    return scenario.scheme.load(server).rows * scenario.chunk_bytes();
  };
  double waiting = micros(LinkSettings::sending_time(
      scenario.scheme.total_load().rows * scenario.chunk_bytes(), network.downlink));
  for (const auto& outage : network.outages) waiting += micros(outage.length);
  double slowest = 0;
  double undone = 0;
  for (const auto server : scenario.scheme.shape().servers()) {
    const auto& link = network.links[raw(server)];
    const auto replicas = real(scenario.replicas.count(server));
    auto occupied = micros(link.queue_time(one_answer(server), 1)) / replicas;
    slowest = std::max(slowest, micros(link.slowest_round_trip({0, one_answer(server)}, 1)));
    for (const auto& compute : network.machines_of(server)) {
      // About half of the coefficients are 1.
      const auto service = micros(
          compute.time_for(scenario.scheme.load(server).most_terms / 2, scenario.chunk_bytes()));
      occupied = std::max(occupied, service / real(compute.cores) / replicas);
      slowest = std::max(slowest, service);
    }
    if (occupied * per_micro > 1) undone = std::max(undone, 1 - 1 / (occupied * per_micro));
  }
  return std::min(real(step.most_at_once()),
                  1 + 2 * per_micro * (waiting + slowest) + retrievals * undone);
}

/// For how many timeouts a user may wait for its replies, with so many retrievals under way.
double timeouts_waited(const Scenario& scenario, Micros timeout, FrameLimits frames,
                       std::size_t in_flight) {
  // Where queries are resent faster than a line carries them or their answers, its queue never
  // shrinks.
  constexpr double endless = 0x1p61;
  const auto& scheme = scenario.scheme;
  const auto& network = scenario.network;
  const auto answers = [&](ServerSet servers) {
    return capped(real(scheme.load(servers).rows) * real(scenario.chunk_bytes()));
  };
  const auto on_own_line =
      LinkSettings::sending_time(answers(scheme.shape().all()), network.downlink) +
      LinkSettings::sending_time(frames.query_bytes, network.user_uplink);
  if (on_own_line > timeout) return endless;
  Micros slowest{};
  for (const auto server : scheme.shape().servers()) {
    const auto& link = network.links[raw(server)];
    const std::size_t copies = link.duplicate != Billionths{} ? 2 : 1;
    if (link.queue_time(answers(only(server)), in_flight * copies) > timeout) return endless;
    slowest = std::max(slowest, link.slowest_round_trip(frames, in_flight));
  }
  return real(static_cast<std::uint64_t>((slowest + on_own_line) / timeout));
}

/// A step begins when the last one's frames are gone.
Backlog backlog_of(const Scenario& scenario, const Step& step, Transport transport, Micros timeout,
                   FrameLimits frames) {
  const bool arrivals = step.open_rate().has_value();
  const auto in_flight = arrivals ? 1 : std::max<std::size_t>(step.most_at_once(), 1);
  // Sockets ignore the links, and have a copy at each end.
  if (transport == Transport::tcp) {
    return arrivals ? Backlog{arriving_backlog(scenario, step), 1} : Backlog{real(in_flight), 2};
  }
  // A resent query is answered again, and a user who gives up makes room for the next.
  const auto timeouts = timeouts_waited(scenario, timeout, frames, in_flight);
  const auto tries = real(scenario.network.retries + 1);
  const auto answered = std::min(1 + timeouts, tries);
  const auto most = std::max(real(step.retrievals()), 1.0);
  if (arrivals) return {std::min(arriving_backlog(scenario, step) * answered, most), answered};
  const bool doubled = !scenario.liars.empty() ||
                       std::ranges::any_of(scenario.network.links, [](const LinkSettings& link) {
                         return link.duplicate != Billionths{};
                       });
  return {std::min(real(in_flight) * (1 + std::floor(timeouts / tries)), most),
          (doubled ? 2 : 1) * answered};
}

/// Only those who take part in a step get an actor, a wallet and an account.
double named_users_bytes(const Scenario& scenario, KeptOutputs kept) {
  std::size_t active = 0;
  for (const auto& step : scenario.steps) {
    active +=
        step.users().size() + (step.retrieve() != nullptr && step.retrieve()->accomplice ? 1 : 0);
  }
  return real(scenario.users.size()) * listed_user_bytes +
         real(std::min(active, scenario.users.size())) *
             (user_bytes + (kept.messages ? real(scenario.message_bytes) : 0));
}

/// What an observer learns with, and what it and its scorer keep of the users.
double observer_bytes(const Scenario& scenario, const Observer& observer) {
  constexpr double record_bytes = 450;
  constexpr double lead_bytes = 8;
  const auto& scheme = scenario.scheme;
  const auto& network = scenario.network;
  const auto watched = set_of(observer.watches);
  const auto candidates =
      real(scheme.shape().combinations(scheme.shape().all() - scheme.known_to(watched)));
  const bool is_flawed = !scenario.code.has_sound_client();
  const bool has_speeds =
      !network.compute.empty() || network.user_uplink ||
      std::ranges::any_of(network.links, &std::optional<std::uint64_t>::has_value,
                          &LinkSettings::bandwidth);
  const auto belief = std::min(candidates, real(Belief::most_kept)) * lead_bytes;
  const auto frames =
      real(scheme.load(watched).coefficients) * (scheme.users_pick_chunks() ? 1.2 : 0.2) +
      real(scheme.load(watched).rows) * 10;
  double users = 0;
  double returning = 0;
  double named = 0;
  for (const auto& step : scenario.steps) {
    (step.is_crowd() ? users : named) += real(step.user_count());
    if (step.is_crowd() && step.repeats() > 1) returning += real(step.user_count());
  }
  named = std::min(named, real(scenario.users.size()));
  users += named;
  returning += named;
  // One who misses a query keeps the others, and waits.
  const auto is_lossy = [](const LinkSettings& link) { return link.loss != Billionths{}; };
  const bool may_miss = observer.watches.size() > 1 &&
                        (!network.outages.empty() || std::ranges::any_of(network.links, is_lossy));
  return (is_flawed
              ? real(LearnedEvidence::training_bytes(scheme, observer.watches)) + users * belief
              : 0) +
         (has_speeds ? returning * belief + std::min(users * frames, real(Guesser::most_kept_bytes))
                     : 0) +
         (scenario.on_detect == OnDetect::retry ? users * belief : 0) +
         (may_miss ? users * frames : 0) + users * record_bytes + candidates * 10 * sizeof(double);
}

/// One retrieval under way: the user's copy of the queries, their frames, the servers' copy, and
/// the answers.
std::uint64_t retrieval_memory(const Scheme& scheme, double chunk_bytes) {
  return capped(user_bytes + 3 * query_bytes(scheme) +
                real(scheme.total_load().rows) * chunk_bytes);
}

/// Of the largest row that reads every message.
double whole_reading_bytes(const Scheme& scheme) {
  const auto policies = real(scheme.shape().policy_count());
  double whole_reading = 0;
  for (const auto& group : scheme.groups()) {
    const auto shares = real(group.shares.size());
    if (group.reads_all) {
      whole_reading = std::max(
          whole_reading, policies * (picked_message_bytes + (shares - 1) * picked_share_bytes));
    }
  }
  return whole_reading;
}

/// A failover leaves a retrieval without some of its answers, and its equations are then kept.
bool keeps_all_equations(const Scenario& scenario) {
  return scenario.code.safeguards != Safeguards{} ||
         (scenario.replicas.need_routes() && !scenario.network.outages.empty());
}

std::set<UserId> changed_users(const Scenario& scenario) {
  std::set<UserId> changed;
  for (const auto& step : scenario.steps) {
    if (step.changes_credentials()) changed.insert(step.users().begin(), step.users().end());
  }
  return changed;
}

}  // namespace

std::size_t default_concurrency(const Scenario& scenario) {
  constexpr std::uint64_t most_bytes = std::uint64_t{256} << 20;
  return std::clamp<std::uint64_t>(
      most_bytes / retrieval_memory(scenario.scheme, real(scenario.chunk_bytes())), 1,
      usual_concurrency);
}

MemoryEstimate estimate_memory(const Scenario& scenario, Transport transport, KeptOutputs kept) {
  const auto& scheme = scenario.scheme;
  const auto policies = real(scheme.shape().policy_count());
  const auto message = real(scenario.kept_message_bytes());
  const auto database =
      scenario.stores_duplicates_once()
          ? real(scenario.file_map.layouts().size()) * message + policies * sizeof(std::uint32_t)
          : policies * message;
  const auto keepers = scenario.answer_keepers();
  const auto evidence = real(scheme.shape().attribute_count()) * evidence_bytes;
  const auto changed = changed_users(scenario);
  // These two go through all the steps.
  const auto timeout = scenario.timeout(transport);
  const auto frames = scenario.frame_limits();
  double equations = 0;
  auto retrievals_always_kept = real(rows_always_kept) / real(scheme.total_load().rows);
  double in_flight = 0;
  double records = named_users_bytes(scenario, kept);
  if (scenario.population) records += real(scenario.population->memory_bytes());
  for (const auto& observer : scenario.observers) records += observer_bytes(scenario, observer);
  for (const auto& step : scenario.steps) {
    const auto [retrievals, copies] = backlog_of(scenario, step, transport, timeout, frames);
    const auto unpadded = unpadded_equations(scenario, step);
    in_flight = std::max(in_flight, retrievals * copies);
    const auto answered = copies * query_bytes(scheme) + evidence;
    const bool keeps_all =
        keeps_all_equations(scenario) ||
        std::ranges::any_of(step.users(), [&](UserId user) { return keepers.contains(user); });
    auto each = step.expects_a_percentile() ? 2 * real(sizeof(Micros)) : 0;
    if (step.is_crowd()) {
      // What is left of a user who has gone.
      records +=
          real(step.user_count()) *
          (real(std::min(scenario.replicas.total(), step.repeats() * scenario.attributes.size())) *
               log_entry_bytes +
           real(scenario.liars.size()) * guess_bytes);
      if (step.pacing().schedule) records += real(step.most_at_once()) * user_bytes;
      if (step.repeats() > 1) each += keeps_all ? answered : log_entry_bytes;
    } else if (keeps_all) {
      each += answered + query_bytes(scheme) + answer_bytes(scenario) + message + evidence;
      // A change works the leak out twice more, while the old one is still held.
      if (std::ranges::any_of(step.users(), [&](UserId user) { return changed.contains(user); })) {
        each += 2 * evidence;
      }
      records += unpadded * kept_chunk_bytes(scenario);
    } else {
      each += log_entry_bytes;
    }
    if (!keeps_all && (!step.is_crowd() || step.repeats() > 1)) {
      const auto early = std::min(real(step.retrievals()), retrievals_always_kept);
      retrievals_always_kept -= early;
      records += early * answered;
    }
    records += real(step.retrievals()) * each;
    equations += unpadded;
  }
  // The second term is the query builder's count of used slots, of two bytes for each message.
  const auto permutations =
      real(FairRandomness::bytes_for(scheme)) + (scheme.users_pick_chunks() ? 2 * policies : 0);
  const auto traffic = in_flight * real(retrieval_memory(scheme, kept_chunk_bytes(scenario))) +
                       permutations + message + whole_reading_bytes(scheme);
  return {capped(database), capped(traffic), capped(records),
          capped(kept.full_trace ? 5 * policies * message : 0),
          capped(equations * bytes_per_equation(scheme))};
}

std::string MemoryEstimate::text() const {
  return fmt::format(
      "about {} of memory ({} for the database, {} for queries and answers, {} for records{}{})",
      size_text(total()), size_text(database), size_text(traffic), size_text(records),
      equations == 0 ? "" : fmt::format(", {} for the secrecy audit", size_text(equations)),
      trace == 0 ? "" : fmt::format(", {} for a full trace", size_text(trace)));
}

std::uint64_t default_memory_limit() {
  auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
               static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  bytes = std::min(bytes, control_group_limits().memory_bytes.value_or(bytes));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  }
  return bytes / 5 * 4;
}

}  // namespace dapac
