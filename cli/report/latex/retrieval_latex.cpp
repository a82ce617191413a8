#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "cli/report/latex/markup.hpp"
#include "cli/report/latex/notation.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_tabled_answers = 2 * most_rows_in_a_table;
constexpr std::size_t most_tabled_entries = 4;

/// With two values of each attribute, a policy is the set of those that have the second. The user
/// has the empty set.
class RetrievalTables {
 public:
  explicit RetrievalTables(const Scheme& scheme) : scheme_(scheme) {
    for (const auto server : scheme.shape().servers()) {
      for (const auto& group : scheme.groups()) {
        if (contains(group.server_set, server)) add_types(group, server);
      }
      if (scheme.is_witness(server)) add_stamp(server);
      if (contains(scheme.lockers(), server)) {
        add(server, "", fmt::format("k_{{{}}}(1)", raw(server) + 1));
      }
    }
  }

  [[nodiscard]] std::string text(const std::string& name) const {
    const auto system =
        fmt::format("with two values of each attribute, for the user with the policy ${}$",
                    policy_math({}, scheme_.shape().all()));
    std::vector<LatexRow> vectors;
    for (std::size_t at = 0; at < types_.size(); ++at) {
      const auto [group, first] = types_[at];
      vectors.push_back({std::to_string(group->number + 1),
                         "$" + policy_math(first, group->fixed) + "$",
                         fmt::format(R"($\mathbf{{x}}_{{{}}} = ({})$)", at + 1, entries_of(at))});
    }
    return latex_tables(name + "-types",
                        "The shares of each type, " + system + "." +
                            (scheme_.users_pick_chunks()
                                 ? " Chunks are numbered after the user's permutations."
                                 : ""),
                        "rll", {"Group", "Type", "Shares"}, vectors) +
           latex_tables(
               name + "-answers",
               "Queries and answers, " + system + "." +
                   (is_cut_ ? fmt::format(" Only the first {} are shown.", answers_.size()) : ""),
               "rll", {"Server", R"(Query $\mathbf{q}$)", "Answer"}, answers_);
  }

 private:
  /// The `number`th policy, in rising order, of those that have the second value only among `open`.
  static ServerSet policy_among(ServerSet open, std::size_t number) {
    ServerSet policy{};
    const auto attributes = members(open);
    for (auto at = attributes.size(); at-- > 0; number /= 2) {
      if (number % 2 == 1) policy = policy | only(attributes[at]);
    }
    return policy;
  }
  static std::size_t policies_among(ServerSet open) {
    return std::size_t{1} << members(open).size();
  }

  [[nodiscard]] std::string policy_math(ServerSet policy, ServerSet fixed) const {
    std::string digits;
    for (const auto attribute : scheme_.shape().servers()) {
      const auto* value = contains(policy, attribute) ? "2" : "1";
      digits += contains(fixed, attribute) ? value : R"({\ast})";
    }
    return digits;
  }

  [[nodiscard]] std::string entry_of(std::size_t type, std::size_t place) const {
    const auto [group, first] = types_[type];
    const auto all = scheme_.shape().all();
    const auto policy = first | policy_among(all - group->fixed, place / group->serve.size());
    if (!scheme_.users_pick_chunks()) {
      return share_math(scheme_, group->number, place % group->serve.size(),
                        policy_math(policy, all));
    }
    // Each type that holds the message takes its next chunk.
    const auto holds_it = [&](const auto& one) {
      return (policy & one.first->fixed) == one.second;
    };
    return fmt::format("w^{{{}}}_{{{}}}", policy_math(policy, all),
                       std::ranges::count_if(std::span(types_).first(type + 1), holds_it));
  }

  [[nodiscard]] std::string entries_of(std::size_t type) const {
    const auto& group = *types_[type].first;
    const auto count = policies_among(scheme_.shape().all() - group.fixed) * group.serve.size();
    if (count > most_tabled_entries) {
      return fmt::format(R"({}, {}, \ldots, {})", entry_of(type, 0), entry_of(type, 1),
                         entry_of(type, count - 1));
    }
    return joined(transformed(std::views::iota(std::size_t{0}, count),
                              [&](std::size_t place) { return entry_of(type, place); }));
  }

  /// From 1, in the order in which types first come up.
  std::size_t number_of(const Group& group, ServerSet first) {
    const std::pair type(&group, first);
    const auto at = index_of(types_, type).value_or(types_.size());
    if (at == types_.size()) types_.push_back(type);
    return at + 1;
  }

  void add(ServerId server, const std::string& query, const std::string& answer) {
    is_cut_ = answers_.size() == most_tabled_answers;
    if (is_cut_) return;
    answers_.push_back({std::to_string(raw(server) + 1), query.empty() ? "" : "$" + query + "$",
                        "$" + answer + "$"});
  }

  static std::string gate_of(const Group& group, ServerId server) {
    return contains(group.gated, server) ? fmt::format(" + g_{{{}}}(1)", raw(server) + 1) : "";
  }

  void add_stamp(ServerId server) {
    // The user's position is 0, so its stamp is the shift of its own type.
    const auto shift = fmt::format("h_{{{}}}", number_of(*scheme_.witnessed(), {}));
    add(server, shift, R"(\sigma_{)" + shift + "}" + gate_of(*scheme_.witnessed(), server));
  }

  void add_row(const Group& group, ServerId server, ServerSet first) {
    const auto type = number_of(group, first);
    const auto ask = asks_of(group)[index_of(group.servers, server).value()];
    const auto query = ask_math(ask, fmt::format("{},", type), first == ServerSet{});
    const auto shares = fmt::format(R"(\mathbf{{x}}_{{{}}})", type);
    if (group.has<Witness>()) {
      return add(
          server, fmt::format(R"({},\ h_{{{}}})", query, type),
          fmt::format(
              R"(\mathbf{{q}} \cdot ({0} + \mathbf{{m}}_{{h_{{{1}}}}}) + s_{{{1},1}}(h_{{{1}}}){2})",
              shares, type, gate_of(group, server)));
    }
    std::vector terms{std::pair(Factor::one, R"(\mathbf{q} \cdot )" + shares)};
    for (const auto [pad, factor] : ask.randoms) {
      terms.emplace_back(factor, fmt::format("s_{{{},{}}}", type, pad + 1));
    }
    add(server, query, sum_math(terms));
  }

  void add_types(const Group& group, ServerId server) {
    const auto unchecked = group.fixed - scheme_.known_to(only(server));
    for (std::size_t number = 0; number < policies_among(unchecked) && !is_cut_; ++number) {
      const auto first = policy_among(unchecked, number);
      if (!group.is_lone()) add_row(group, server, first);
      for (std::size_t share = 0; group.is_lone() && share < group.serve.size(); ++share) {
        add(server, "", share_math(scheme_, group.number, share, policy_math(first, group.fixed)));
      }
    }
  }

  const Scheme& scheme_;
  /// Each with its first policy.
  std::vector<std::pair<const Group*, ServerSet>> types_;
  std::vector<LatexRow> answers_;
  bool is_cut_ = false;
};

}  // namespace

std::string retrieval_latex(const Scheme& scheme, const std::string& name) {
  return RetrievalTables(scheme).text(name);
}

}  // namespace dapac
