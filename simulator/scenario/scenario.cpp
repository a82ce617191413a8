#include "simulator/scenario/scenario.hpp"

#include <fmt/format.h>

namespace dapac {

FrameLimits Scenario::frame_limits() const {
  auto usual = dapac::frame_limits(scheme, chunk_bytes());
  usual.query_bytes += route_bytes(replicas.first_route());
  auto limits = usual;
  const auto allow = [&](std::size_t query_bytes, std::size_t reply_bytes) {
    limits = {std::max(limits.query_bytes, query_bytes), std::max(limits.reply_bytes, reply_bytes)};
  };
  for (const auto& step : steps) {
    const auto* retrieve = step.retrieve();
    if (retrieve == nullptr) continue;
    // The best cheater then sends each type once for each chunk, and once more for its pad.
    if (retrieve->runs(Attack::best) && code.loopholes.strongest == Loophole::repeated_types) {
      allow(usual.query_bytes * (scheme.chunk_count() + 1),
            usual.reply_bytes * (scheme.chunk_count() + 1));
    }
    if (!retrieve->is_written()) continue;
    for (const auto& [server, query] : std::get<SendsWritten>(retrieve->conduct)->by_server) {
      if (const auto* bytes = std::get_if<Bytes>(&query)) allow(bytes->size(), 0);
      if (const auto* rows = std::get_if<Rows>(&query)) {
        allow(usual.query_bytes + encode_query({{}, {}, *rows}, {}).size(),
              usual.reply_bytes + rows->size() * chunk_bytes());
      }
    }
  }
  return limits;
}

std::size_t Scenario::message_bytes_for(std::size_t content_bytes) const {
  return padded_length(scheme, content_bytes + (is_signed() ? signature_bytes : 0));
}

std::size_t Scenario::kept_message_bytes() const {
  if (!is_virtual()) return message_bytes;
  // Enough for a wrong chunk to show, and for any signature.
  constexpr std::size_t kept_chunk_bytes = 16;
  const auto needed = std::max(kept_chunk_bytes * scheme.chunk_count(),
                               is_signed() ? signature_bytes + kept_chunk_bytes : 0);
  return std::min(message_bytes, padded_length(scheme, needed));
}

std::size_t Scenario::most_in_flight() const {
  // At 80% load, a queue is this long for about one query in 10^25.
  constexpr std::size_t longest_random_queue = 256;
  std::size_t cores = 1;
  for (const auto& machine : network.compute | std::views::join) {
    cores = std::max(cores, machine.cores);
  }
  std::size_t most = 1;
  for (const auto& step : steps) {
    const auto queue = step.open_rate() ? longest_random_queue * cores : SIZE_MAX;
    most = std::max(most, std::min(step.most_at_once(), queue));
  }
  return most;
}

Micros Scenario::slowest_round_trip() const {
  const auto frames = frame_limits();
  const auto in_flight = most_in_flight();
  Micros slowest{};
  bool repeats = false;
  for (const auto server : scheme.shape().servers()) {
    const auto& link = network.links[raw(server)];
    const std::size_t copies = link.duplicate == Billionths{} ? 1 : 2;
    repeats = repeats || copies > 1;
    Micros work{};
    for (const auto& machine : network.machines_of(server)) {
      work = std::max(
          work, capped_multiple(machine.time_for(scheme.load(server).most_terms, chunk_bytes()),
                                (copies * in_flight + machine.cores - 1) / machine.cores));
    }
    slowest = std::max(slowest, link.slowest_round_trip(frames, in_flight) + work);
  }
  // A user's line carries the frames of all servers. A repeated query's answers are both repeated.
  const auto servers = attributes.size();
  return slowest +
         capped_multiple(LinkSettings::sending_time(frames.query_bytes, network.user_uplink),
                         servers) +
         capped_multiple(LinkSettings::sending_time(frames.reply_bytes, network.downlink),
                         servers * (repeats ? 4 : 1));
}

Micros Scenario::timeout(Transport transport) const {
  if (network.timeout) return *network.timeout;
  if (transport == Transport::tcp) return std::chrono::seconds(30);
  return std::min(slowest_round_trip(), Micros(most_virtual_time)) * 3 / 2 +
         std::chrono::milliseconds(1);
}

std::set<UserId> Scenario::answer_keepers() const {
  const bool all_may_learn =
      code.safeguards != Safeguards{} || LeakSpace::of_honest_users(scheme).totals().nearest;
  std::set<UserId> keepers;
  for (const auto& step : steps) {
    const auto* retrieve = step.retrieve();
    // Every other user's actor owns its wallet, which a change could not reach.
    if (all_may_learn || !step.is_honest() || step.changes_credentials() ||
        (retrieve != nullptr && retrieve->target)) {
      keepers.insert(step.users().begin(), step.users().end());
    }
    if (retrieve != nullptr && retrieve->accomplice) keepers.insert(*retrieve->accomplice);
  }
  return keepers;
}

std::shared_ptr<const Population> Scenario::population_of_users() const {
  const auto row_of = [](const NamedUser& user) { return Population::Entry{user.policy, 1}; };
  return std::make_shared<const Population>(staff_list.empty() ? "`users`" : staff_list,
                                            transformed(users, row_of),
                                            transformed(users, &NamedUser::name));
}

std::set<UserId> Scenario::cheaters() const {
  std::set<UserId> found;
  for (const auto& step : steps) {
    if (step.is_honest()) continue;
    found.insert(step.users().begin(), step.users().end());
    if (const auto accomplice = step.retrieve()->accomplice) found.insert(*accomplice);
  }
  return found;
}

std::set<UserId> Scenario::users_to_shuffle() const {
  std::set<UserId> found;
  auto fixed = cheaters();
  for (const auto& step : steps) {
    (step.changes_credentials() ? fixed : found).insert(step.users().begin(), step.users().end());
  }
  for (const auto user : fixed) found.erase(user);
  return found;
}

}  // namespace dapac
