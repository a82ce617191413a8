#include "cli/report/text/attack_story.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/report/text/phrases.hpp"
#include "simulator/search/rule_model.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_told_rows = 24;
constexpr std::size_t most_told_picks = 4;

std::string type_text(const System& system, Type type) {
  const auto& shape = system.scheme.shape();
  return values_text(system.attributes, type.fixed, type.member) +
         (type.group == GroupName::none ? "" : fmt::format(" of group {}", raw(type.group))) +
         (shape.first_like(type.member, type.fixed) == type.member
              ? ""
              : ", spelled as " + policy_text(system.attributes, type.member));
}

/// `part 2 of share 1 of `, or as much of that as the group needs.
std::string share_lead(const Scheme& scheme, const Group& group, std::size_t share) {
  return (scheme.parts() > 1 ? fmt::format("part {} of ", share % scheme.parts() + 1) : "") +
         (group.serve.size() > 1 ? fmt::format("share {} of ", share / scheme.parts() + 1) : "");
}

std::string row_text(const System& system, const Row& row) {
  const auto& scheme = system.scheme;
  if (!has_equation(scheme, row)) return "a malformed row";
  if (row.stamp) return fmt::format("the row for stamp {}", raw(*row.stamp));
  const auto& group = scheme.group_of(row.type);
  const auto text = (group.part_count() > 1 ? fmt::format("part {} of ", raw(row.part) + 1) : "") +
                    "the row " + type_text(system, row.type) +
                    (row.shift ? fmt::format(" with shift {}", raw(*row.shift)) : "");
  if (group.is_lone()) {
    return fmt::format(
        "{}, for its {}", text,
        serve_text(scheme.description(), group.serve[raw(row.part) / scheme.parts()]));
  }
  // In the order in which the first attribute changes fastest, as released audits list them.
  std::map<std::pair<std::vector<Value>, std::size_t>, std::string> by_values;
  for_each_one(row.coefficients, [&](std::size_t at) {
    const auto position = at / group.shares.size();
    const auto share = at % group.shares.size();
    const auto message = group.message_at(scheme.type_of(group, row.type.member), position);
    std::vector<Value> values;
    for (const auto attribute : scheme.shape().servers()) {
      values.insert(values.begin(), scheme.shape().value(message, attribute));
    }
    by_values[{values, share}] =
        row.chunks.empty()
            ? share_lead(scheme, group, share) + policy_text(system.attributes, message)
            : sum_text(system, {{message, row.chunks[position]}});
  });
  auto picked = transformed(by_values | std::views::take(most_told_picks),
                            [](const auto& entry) { return entry.second; });
  if (picked.size() < row.coefficients.count()) {
    picked.push_back(fmt::format("{} more", row.coefficients.count() - picked.size()));
  }
  return text + ", picking " + (picked.empty() ? "nothing" : joined(picked, " and "));
}

/// Tells an attack as orders to its users, a row at a time.
class StoryTeller {
 public:
  explicit StoryTeller(const ProvenAttack& attack) : attack_(attack), replay_(attack.replay) {}

  std::vector<std::string> tell() && {
    auto query = attack_.queries.begin();
    auto policies = attack_.history.users;
    for (std::size_t at = 0; at < replay_.steps.size(); ++at) {
      const auto& move = attack_.history.moves[at];
      begin_move(move, policies[raw(move.user)]);
      if (move.change) policies[raw(move.user)] = move.change->to;
      for (; query != attack_.queries.end() && query->move == at; ++query) {
        tell_query(query->served, std::get<Retrieve>(replay_.steps[at].action));
      }
    }
    if (untold_rows_ > 0) {
      steps_.push_back(
          fmt::format("Send {}, which --attack writes out.", count_text(untold_rows_, "more row")));
    }
    tell_sum();
    return std::move(steps_);
  }

 private:
  [[nodiscard]] std::string name_of(UserId user) const { return replay_.users[raw(user)].name; }

  /// Starts the order with the circumstances that have been noted since the last one.
  void order(const std::string& deed) {
    circumstances_.push_back(deed);
    auto sentence = joined(std::exchange(circumstances_, {})) + ".";
    sentence[0] = static_cast<char>(std::toupper(sentence[0]));
    steps_.push_back(std::move(sentence));
  }

  void begin_move(const Move& move, Policy policy) {
    const auto& attributes = replay_.attributes;
    for (const auto& name : names_of(attributes, move.crashed)) {
      order("let " + name + " crash and restart");
    }
    if (move.accomplice && pools_.insert(std::minmax(move.user, *move.accomplice)).second) {
      order(fmt::format("pool all that {} and {} learn", name_of(move.user),
                        name_of(*move.accomplice)));
    }
    if (replay_.users.size() > 1 && std::exchange(speaker_, move.user) != move.user) {
      circumstances_.push_back("as " + name_of(move.user));
    }
    held_.emplace(move.user, policy);
    if (!move.change) return;
    was_interrupted_ = true;
    order(move.change->withdrawn == ServerSet{}
              ? "have the attributes changed to " + policy_text(attributes, move.change->to)
              : "have the credential for " +
                    joined(names_of(attributes, move.change->withdrawn), " and ") + " revoked");
  }

  void note_number(const ServedQuery& served) {
    const RetrievalId retrieval{served.query->retrieval.holder, served.query->retrieval.sequence};
    const bool is_first = asked_.empty();
    const auto last = std::exchange(latest_, retrieval);
    const bool is_split = std::exchange(was_interrupted_, false) || last.holder != retrieval.holder;
    if (!asked_.emplace(retrieval, served.server).second) {
      circumstances_.emplace_back("in a second query under the same number");
    } else if (retrieval.sequence == last.sequence && !is_first) {
      if (is_split) circumstances_.emplace_back("under the same sequence number");
    } else if (raw(retrieval.sequence) != raw(last.sequence) + 1) {
      circumstances_.push_back(
          fmt::format("under the sequence number {}", raw(retrieval.sequence)));
    } else if (!is_first) {
      circumstances_.emplace_back("in the next retrieval");
    }
  }

  void note_route(const ServedQuery& served) {
    const auto& route = served.query->retrieval.route;
    if (std::exchange(route_, route) == route) return;
    circumstances_.push_back(
        route.empty() ? "with no route"
                      : fmt::format("on the route ({})", fmt::join(route.numbers(), ", ")));
  }

  void note_credentials(const ServedQuery& served, const Retrieve& step) {
    const auto& shape = replay_.scheme.shape();
    const auto checked = replay_.scheme.known_to(only(served.server));
    const auto without = std::get<SendsWritten>(step.conduct)->without & checked;
    if (without != ServerSet{}) {
      circumstances_.push_back("with no credential for " +
                               joined(names_of(replay_.attributes, without), " or "));
    }
    auto shown = served.query->shown.begin();
    for (const auto attribute : members(checked - without)) {
      const auto value = attribute == served.server ? served.query->value : *shown++;
      if (value == shape.value(step.policy, attribute)) continue;
      const bool is_old = std::ranges::any_of(held_, [&](const auto& held) {
        return held.first == step.users.front() && shape.value(held.second, attribute) == value;
      });
      circumstances_.push_back(
          (is_old ? "with the old credential for " : "falsely claiming ") +
          values_text(replay_.attributes, only(attribute), shape.with({}, attribute, value)));
    }
  }

  void tell_query(const ServedQuery& served, const Retrieve& step) {
    note_number(served);
    note_route(served);
    note_credentials(served, step);
    const auto send = "send " + replay_.name_of(served.server, served.replica) + " ";
    const auto* ending = served.refusal ? ", which it refuses" : "";
    if (served.query->rows.empty()) {
      order(send + "a query with no rows" +
            (served.refusal || served.answer().key.empty() ? ending : ", for its key"));
    }
    for (const auto& row : served.query->rows) {
      if (++rows_ > most_told_rows) {
        ++untold_rows_;
      } else {
        order(send + row_text(replay_, row) + ending);
      }
      if (!served.refusal) step_of_answer_.push_back(steps_.size());
    }
  }

  void tell_sum() {
    const auto gain = sum_text(replay_, attack_.gain);
    const auto& summed = attack_.summed;
    const auto* unlocking =
        attack_.is_locked ? ", and take the lock off with the keys that the servers sent" : "";
    if (summed.size() == 1) {
      return steps_.push_back(
          attack_.is_locked ? fmt::format("Take the answer{}. That leaves {}.", unlocking, gain)
                            : fmt::format("The answer is {}.", gain));
    }
    std::vector<std::string> numbers;
    for_each_one(summed,
                 [&](std::size_t at) { numbers.push_back(std::to_string(step_of_answer_[at])); });
    steps_.push_back(fmt::format("XOR the {}{}. All else cancels, and leaves {}.",
                                 summed.all() ? count_text(summed.size(), "answer")
                                              : "answers to the steps " + joined(numbers),
                                 unlocking, gain));
  }

  const ProvenAttack& attack_;
  const Scenario& replay_;
  std::vector<std::string> steps_;
  std::vector<std::string> circumstances_;
  std::vector<std::size_t> step_of_answer_;
  std::size_t rows_ = 0;
  std::size_t untold_rows_ = 0;
  std::optional<UserId> speaker_;
  std::set<std::pair<UserId, UserId>> pools_;
  std::set<std::pair<UserId, Policy>> held_;
  std::set<std::pair<RetrievalId, ServerId>> asked_;
  RetrievalId latest_;
  Route route_;
  /// Whether credentials have changed since the latest query.
  bool was_interrupted_ = false;
};

}  // namespace

std::string attack_headline(const ProvenAttack& attack) {
  const auto& system = attack.replay;
  const auto& gain = attack.gain;
  const bool in_chunks = system.scheme.chunk_count() > 1;
  const auto users = transformed(system.users, [&](const NamedUser& user) {
    return user.name + " " + policy_text(system.attributes, user.policy);
  });
  const bool is_revoked = std::ranges::any_of(attack.history.moves, [](const Move& move) {
    return move.change && move.change->withdrawn != ServerSet{};
  });
  return fmt::format("{} {} {}{}", joined(users, " and "), users.size() > 1 ? "get" : "gets",
                     gain.size() > 1
                         ? "the XOR of " + count_text(gain.size(), in_chunks ? "chunk" : "message")
                         : (in_chunks ? "" : "the message ") + sum_text(system, gain),
                     is_revoked ? ", after a revocation" : "");
}

std::vector<std::string> attack_steps(const ProvenAttack& attack) {
  return StoryTeller(attack).tell();
}

std::string attack_proof(const ProvenAttack& attack) {
  return fmt::format("Run on test messages, this attack gave their bytes, beginning {}.",
                     attack.first_bytes);
}

}  // namespace dapac
