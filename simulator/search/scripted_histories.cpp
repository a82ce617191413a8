#include "simulator/search/scripted_histories.hpp"

#include "simulator/search/choices.hpp"

namespace dapac {

namespace {

// These bounds keep the scripts to about a second, whatever the system.
constexpr std::size_t most_ones_in_a_row = 70'000;
constexpr std::size_t most_ones = 300'000;
constexpr std::size_t most_rows_in_a_query = 25'000;
constexpr std::size_t most_values = 6'000;
constexpr std::size_t most_changes = 40;
/// In coefficients, with a row worth many, for each kind of script.
constexpr std::size_t work_for_a_script = 40'000'000;
constexpr std::size_t work_per_scripted_row = 150;

class Scripts {
 public:
  Scripts(const Scheme& scheme, Random& random, const std::function<bool(History)>& take)
      : scheme_(scheme),
        shape_(scheme.shape()),
        choices_(scheme, random),
        take_(take),
        user_(as<Policy>(random.below(shape_.policy_count()))) {}

  void play() {
    for (const auto server : members(scheme_.asked())) {
      if (!(fill_rows(server) && send_whole_queries(server) && try_each_value(server) &&
            change_often(server))) {
        return;
      }
    }
  }

 private:
  static Move sending(ServerId server, Rows rows, std::uint64_t number) {
    Move move;
    move.queries.sequence = as<Sequence>(number);
    move.queries.by_server.emplace(server, std::move(rows));
    return move;
  }

  [[nodiscard]] std::size_t affordable(const Rows& rows) const {
    std::size_t work = work_per_scripted_row;
    for (const auto& row : rows) {
      work += work_per_scripted_row + row.coefficients.size() / 8 + row.chunks.size();
    }
    return work_for_a_script / shape_.attribute_count() / work;
  }

  /// The user's own rows, with every coefficient set.
  bool fill_rows(ServerId server) {
    auto rows = own_rows_[raw(server)];
    auto left = most_ones / shape_.attribute_count();
    for (auto& row : rows) {
      const auto ones = std::min({row.coefficients.size(), most_ones_in_a_row, left});
      if (ones > 0) row.coefficients.set(row.coefficients.size() - ones, ones, true);
      left -= ones;
    }
    return take_({{user_}, {sending(server, std::move(rows), 1)}});
  }

  /// A row of another value of the server's attribute, if it has any such row to refuse.
  [[nodiscard]] std::optional<Row> foreign_row(ServerId server, Policy policy, Value value) const {
    for (auto row : own_rows_[raw(server)]) {
      if (row.stamp || !contains(row.type.fixed, server)) continue;
      row.type = scheme_.type_of(scheme_.group_of(row.type), shape_.with(policy, server, value));
      return row;
    }
    return std::nullopt;
  }

  [[nodiscard]] Value value_after(ServerId server, Policy policy, std::size_t steps) const {
    return as<Value>((raw(shape_.value(policy, server)) + steps) % shape_.size(server));
  }

  /// An honest user's whole query, and then that query with one thing wrong: at its end, and on
  /// both sides of each power of two. None of those may be answered under the same number.
  bool send_whole_queries(ServerId server) {
    auto rows = choices_.whole_rows_for(user_, server, most_rows_in_a_query);
    if (rows.empty()) return true;
    const auto most_spoilt = std::max<std::size_t>(affordable(rows), 6);
    History history{{user_}, {sending(server, rows, 1), sending(server, rows, 2)}};
    auto by_type = rows;
    std::ranges::stable_sort(by_type, {}, &Row::type);
    const auto foreign = foreign_row(server, user_, value_after(server, user_, 1));
    const auto spoil_at = [&](std::size_t place) {
      if (place >= rows.size() || history.moves.size() + 3 > most_spoilt) return;
      const auto at = static_cast<std::ptrdiff_t>(place);
      auto& changed = std::get<Rows>(
          history.moves.emplace_back(sending(server, rows, 2)).queries.by_server.at(server));
      if (changed[place].coefficients.empty()) {
        changed.erase(changed.begin() + at);
      } else {
        changed[place].coefficients.flip(changed[place].coefficients.size() - 1);
      }
      auto with_twin = rows;
      with_twin.push_back(by_type[place + 1 == rows.size() ? 0 : place]);
      history.moves.push_back(sending(server, std::move(with_twin), 3));
      if (!foreign) return;
      auto with_foreign = rows;
      with_foreign[place] = *foreign;
      history.moves.push_back(sending(server, std::move(with_foreign), 3));
    };
    spoil_at(rows.size() - 1);
    for (auto power = std::bit_floor(rows.size()); power > 1; power /= 2) {
      spoil_at(power - 1);
      spoil_at(power);
    }
    return take_(std::move(history));
  }

  /// A user of each value asks for the next one's row, and the first user for every other's.
  bool try_each_value(ServerId server) {
    const auto model = foreign_row(server, user_, {});
    if (!model) return true;
    const auto count = std::min({shape_.size(server), most_values, affordable({*model})});
    const auto first = shape_.with(user_, server, {});
    History of_first{{first}, {}};
    for (const auto value : each<Value>(count)) {
      const auto policy = shape_.with(user_, server, value);
      if (!take_({{policy},
                  {sending(server, {*foreign_row(server, policy, value_after(server, policy, 1))},
                           1)}})) {
        return false;
      }
      of_first.moves.push_back(
          sending(server, {*foreign_row(server, first, value)}, raw(value) + 1));
    }
    return take_(std::move(of_first));
  }

  /// A user goes through many values, and then shows each old credential.
  bool change_often(ServerId server) {
    const auto changes = std::min(shape_.size(server) - 1, most_changes);
    const auto policy_after = [&](std::size_t steps) {
      return shape_.with(user_, server, value_after(server, user_, steps));
    };
    History history{{user_}, {}};
    for (std::size_t done = 1; done <= changes; ++done) {
      history.moves.push_back({{}, CredentialChange{policy_after(done), only(server), {}}});
    }
    for (std::size_t done = 0; done <= changes; ++done) {
      history.moves.emplace_back(sending(server, {}, done + 1)).queries.claims = {
          shape_.all(), policy_after(done)};
    }
    return take_(std::move(history));
  }

  const Scheme& scheme_;
  const Shape& shape_;
  LargeChoices choices_;
  const std::function<bool(History)>& take_;
  Policy user_;
  RowsByServer own_rows_ = choices_.rows_for(user_, 1);
};

}  // namespace

void for_each_scripted_history(const Scheme& scheme, Random& random,
                               const std::function<bool(History)>& take) {
  Scripts(scheme, random, take).play();
}

}  // namespace dapac
