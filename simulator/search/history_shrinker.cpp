#include "base/reducer.hpp"
#include "simulator/search/search.hpp"

namespace dapac {
namespace {

using HistoryCuts = std::vector<Cut<History>>;

/// Where a row stands in a history.
struct RowPlace {
  std::size_t move;
  ServerId server;
  std::size_t row;

  [[nodiscard]] Rows& rows_in(History& history) const {
    return std::get<Rows>(history.moves[move].queries.by_server.at(server));
  }
  [[nodiscard]] Row& row_in(History& history) const { return rows_in(history)[row]; }
};

void for_each_row(History& history, const std::function<void(Row&)>& visit) {
  for (auto& move : history.moves) {
    for (auto& [server, rows] : move.queries.by_server) {
      if (auto* list = std::get_if<Rows>(&rows)) std::ranges::for_each(*list, visit);
    }
  }
}

void add_move_cuts(const Move& move, std::size_t at, HistoryCuts& cuts) {
  const auto add = [&](bool applies, const Cut<Move>& cut) {
    if (applies) cuts.emplace_back([at, cut](History& history) { cut(history.moves[at]); });
  };
  const auto drop_each = [&](ServerSet set, ServerSet& (*of)(Move&)) {
    for (const auto server : members(set)) {
      add(true, [=](Move& cut) { of(cut) = of(cut) - only(server); });
    }
  };
  add(true, [](Move& cut) { cut = {}; });
  if (move.change) {
    drop_each(move.change->reissued, [](Move& cut) -> ServerSet& { return cut.change->reissued; });
    drop_each(move.change->withdrawn,
              [](Move& cut) -> ServerSet& { return cut.change->withdrawn; });
  }
  for (const auto& query : move.queries.by_server) {
    add(true, [server = query.first](Move& cut) { cut.queries.by_server.erase(server); });
  }
  add(move.accomplice.has_value(), [](Move& cut) { cut.accomplice.reset(); });
  add(move.queries.route.has_value(), [](Move& cut) { cut.queries.route.reset(); });
  for (const auto server : each<ServerId>(move.queries.route.value_or(Route()).numbers().size())) {
    add(move.queries.route->at(server) != Replica{},
        [server](Move& cut) { cut.queries.route->set(server, {}); });
  }
  for (const auto& other : move.queries.sent_to) {
    add(true, [server = other.first](Move& cut) { cut.queries.sent_to.erase(server); });
  }
  drop_each(move.crashed, [](Move& cut) -> ServerSet& { return cut.crashed; });
  drop_each(move.queries.without, [](Move& cut) -> ServerSet& { return cut.queries.without; });
  drop_each(move.queries.claims.fixed,
            [](Move& cut) -> ServerSet& { return cut.queries.claims.fixed; });
}

void hand_over_moves(History& history, UserId from, UserId to) {
  for (auto& move : history.moves) {
    if (move.user == from) move.user = to;
    if (move.accomplice == from) move.accomplice = to;
    if (move.accomplice == move.user) move.accomplice.reset();
  }
}

/// One user does the moves of two, one move sends the queries of two, or a user starts with the
/// values that it would change to.
void add_merging_cuts(const History& history, HistoryCuts& cuts) {
  for (std::size_t kept = 0; kept < history.users.size(); ++kept) {
    for (const auto gone : each<UserId>(history.users.size())) {
      if (raw(gone) == kept) continue;
      cuts.emplace_back([=](History& cut) { hand_over_moves(cut, gone, as<UserId>(kept)); });
    }
  }
  for (std::size_t at = 1; at < history.moves.size(); ++at) {
    cuts.emplace_back([=](History& cut) {
      auto& earlier = cut.moves[at - 1];
      if (!earlier.change) earlier.queries.by_server.merge(cut.moves[at].queries.by_server);
      cut.moves[at] = {};
    });
  }
  for (std::size_t at = 0; at < history.moves.size(); ++at) {
    if (!history.moves[at].change) continue;
    cuts.emplace_back([=](History& cut) {
      const auto move = std::exchange(cut.moves[at], {});
      cut.users[raw(move.user)] = move.change->to;
    });
  }
}

void add_number_cuts(const History& history, HistoryCuts& cuts) {
  std::set<Sequence> numbers;
  for (const auto& move : history.moves) {
    if (move.queries.sequence) numbers.insert(*move.queries.sequence);
  }
  if (numbers.empty()) return;
  cuts.emplace_back([](History& cut) {
    for (auto& move : cut.moves) move.queries.sequence.reset();
  });
  // Numbers that are 1, 2, … already get no such cut. One that changed nothing would always hold,
  // and `reduce` would never end.
  if (raw(*numbers.begin()) == 1 && raw(*numbers.rbegin()) == numbers.size()) return;
  cuts.emplace_back([=](History& cut) {
    for (auto& move : cut.moves) {
      auto& number = move.queries.sequence;
      if (number) {
        number = static_cast<Sequence>(1 + std::distance(numbers.begin(), numbers.find(*number)));
      }
    }
  });
}

void add_row_cuts(const Scheme& scheme, const Row& row, RowPlace place, HistoryCuts& cuts) {
  cuts.emplace_back([=](History& cut) {
    place.rows_in(cut).erase(place.rows_in(cut).begin() + static_cast<std::ptrdiff_t>(place.row));
  });
  if (const auto* group = row.stamp ? nullptr : scheme.find_group(row.type)) {
    const auto standard = scheme.type_of(*group, row.type.member);
    if (standard != row.type) {
      cuts.emplace_back([=](History& cut) { place.row_in(cut).type = standard; });
    }
  }
  // A message that two rows pick cancels, and can only go from both at once. Long runs go first.
  const auto count = row.coefficients.size();
  // Runs are aligned to their width, so `at | (width - 1)` is the end of the one that holds `at`.
  for (auto width = std::bit_ceil(count); width > 0; width /= 2) {
    for (auto at = row.coefficients.find_first(); at != Bits::npos;
         at = row.coefficients.find_next(at | (width - 1))) {
      cuts.emplace_back(
          [at, end = std::min((at | (width - 1)) + 1, count), type = row.type](History& cut) {
            for_each_row(cut, [&](Row& other) {
              if (other.type == type && end <= other.coefficients.size()) {
                other.coefficients.reset(at, end - at);
              }
            });
          });
    }
  }
  for_each_one(row.coefficients, [&](std::size_t position) {
    cuts.emplace_back([=](History& cut) { place.row_in(cut).coefficients.reset(position); });
  });
  for (std::size_t position = 0; position < row.chunks.size(); ++position) {
    if (row.chunks[position] == ChunkIndex{0}) continue;
    cuts.emplace_back([=](History& cut) { place.row_in(cut).chunks[position] = ChunkIndex{0}; });
  }
}

/// Only the differences between shifts and stamps matter, so the first shift can be 0.
void add_shift_cut(History history, HistoryCuts& cuts) {
  std::optional<Shift> first;
  for_each_row(history, [&](const Row& row) { first = first ? first : row.shift; });
  if (first.value_or(Shift{0}) == Shift{0}) return;
  cuts.emplace_back([by = raw(*first)](History& cut) {
    for_each_row(cut, [&](Row& row) {
      if (row.shift) row.shift = as<Shift>(raw(*row.shift) ^ by);
      if (row.stamp) row.stamp = as<Stamp>(raw(*row.stamp) ^ by);
    });
  });
}

HistoryCuts cuts_of(const Scheme& scheme, const History& history) {
  HistoryCuts cuts;
  for (auto at = history.moves.size(); at-- > 0;) add_move_cuts(history.moves[at], at, cuts);
  add_merging_cuts(history, cuts);
  add_number_cuts(history, cuts);
  add_shift_cut(history, cuts);
  for (std::size_t at = 0; at < history.moves.size(); ++at) {
    for (const auto& [server, query] : history.moves[at].queries.by_server) {
      if (!std::holds_alternative<Rows>(query)) continue;
      const auto& rows = std::get<Rows>(query);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        add_row_cuts(scheme, rows[row], {at, server, row}, cuts);
      }
    }
  }
  return cuts;
}

}  // namespace

History shrink(const Scheme& scheme, History failing,
               const std::function<bool(const History&)>& still_fails) {
  reduce(
      failing, [&](const History& history) { return cuts_of(scheme, history); },
      [&](History& candidate) {
        tidy(scheme.shape(), candidate);
        return still_fails(candidate);
      });
  return failing;
}

}  // namespace dapac
