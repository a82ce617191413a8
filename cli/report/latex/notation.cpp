#include "cli/report/latex/notation.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "cli/report/latex/markup.hpp"

namespace dapac {
namespace {

constexpr const char* own_policy = R"(\mathbf{v})";

std::string numbers_math(ServerSet set, std::string_view lead) {
  return joined(
      transformed(members(set),
                  [&](ServerId one) { return fmt::format("{}{{{}}}", lead, raw(one) + 1); }),
      R"(,\allowbreak )");
}

std::string definition_of(const Scheme& scheme, const Group& group, std::size_t number) {
  const auto& share = group.serve[number];
  std::vector<std::pair<Factor, std::string>> terms;
  for (const auto [chunk, factor] : share.chunks) {
    terms.emplace_back(factor,
                       fmt::format("w^{{{}}}_{{{}}}", own_policy,
                                   scheme.users_pick_chunks() ? "j" : std::to_string(chunk + 1)));
  }
  for (const auto [mask, factor] : share.masks) {
    terms.emplace_back(
        factor, fmt::format("z_{{{}}}({})", mask + 1,
                            numbers_math(scheme.description().masks[mask].attributes, "v_")));
  }
  const auto name = share_math(scheme, group.number, number, own_policy);
  if (group.has<Lock>()) terms.emplace_back(Factor::one, R"(\ell)" + name.substr(1));
  return fmt::format("${} = {}$", name, sum_math(terms));
}

std::string group_item(const Scheme& scheme, const Group& group) {
  auto text = fmt::format(
      "\\item Group {}, of the servers ${}$, serves {}.", group.number + 1,
      set_math(group.server_set),
      joined(transformed(std::views::iota(std::size_t{0}, group.serve.size()),
                         [&](std::size_t share) { return definition_of(scheme, group, share); }),
             ",\n"));
  text += fmt::format("\nIts types fix the attributes ${}$.", set_math(group.fixed));
  if (!group.is_lone()) {
    text +=
        "\nIts servers are sent " +
        listed(transformed(asks_of(group),
                           [](const Ask& ask) { return "$" + ask_math(ask, "", true) + "$"; })) +
        ".";
  }
  const auto guards = set_math(servers_of(group.guard));
  return text + visit_cases(
                    group.guard, [](Unguarded) { return std::string("\n"); },
                    [&](Witness) { return "\nIts witness is $" + guards + "$.\n"; },
                    [&](Lock) { return "\nIt is locked by $" + guards + "$.\n"; });
}

/// What the letters mean, for those that the scheme needs.
std::string letters_of(const Scheme& scheme) {
  const auto& described = scheme.description();
  auto text = fmt::format(
      "The message of the policy $\\mathbf{{v}}$ consists of {} $w^{{\\mathbf{{v}}}}_j$. Sums are "
      "over "
      "$\\mathrm{{GF}}({})${}.\nA type is the set of policies with given values in some "
      "attributes. A server is asked for each "
      "type that agrees with the values that it verified.\n",
      count_text(described.chunks, "chunk"), described.field.size(),
      described.field.size() > 2 ? ", and the bits of a factor are the coefficients of a polynomial"
                                 : "");
  const auto add = [&](bool applies, const std::string& sentences) {
    text += applies ? sentences + "\n" : "";
  };
  add(described.public_attributes != ServerSet{}, "Every server verifies the public attributes $" +
                                                      set_math(described.public_attributes) + "$.");
  add(!described.masks.empty(),
      "Each mask $z_k$ is common randomness, independent for all values of its arguments.");
  add(scheme.has_pads(),
      R"(For each type, the user draws uniform vectors $\mathbf{a}_i$, and the servers share pads $s_i$. The vector )"
      R"($\mathbf{e}_i$ picks share $i$ of the user's own message, and is zero in every other type. A server adds the )"
      R"(same sum of the $s_i$ as it is sent of the $\mathbf{a}_i$.)");
  add(std::ranges::any_of(scheme.groups(), &Group::is_lone),
      "A server that is alone in its group sends the shares themselves.");
  add(scheme.users_pick_chunks(),
      "The user names the chunk $j$ of each message, through a private permutation.");
  add(scheme.has_locks(),
      R"(Each lock $\ell$ is a pseudorandom function of the keys $k_n(v_n)$ of the locking servers.)");
  add(scheme.witnessed() != nullptr,
      R"(A row for the witnessed pair also has a uniform shift $h$, on which its pad depends. To the share at position $p$, )"
      R"(the pair adds the stamp $\sigma_{p \oplus h}$, and a gate $g_n(v_n)$ for each of the three servers $n$ whose )"
      R"(attribute the type leaves open. The vector $\mathbf{m}_h$ holds these additions.)");
  return text;
}

}  // namespace

std::string sum_math(const std::vector<std::pair<Factor, std::string>>& terms) {
  if (terms.empty()) return "0";
  return joined(transformed(terms,
                            [](const auto& term) {
                              return (term.first == Factor::one
                                          ? ""
                                          : fmt::format(R"({}\,)", raw(term.first))) +
                                     term.second;
                            }),
                " + ");
}

std::string share_math(const Scheme& scheme, std::size_t group, std::size_t share,
                       const std::string& policy) {
  for (std::size_t earlier = 0; earlier < group; ++earlier) {
    share += scheme.groups()[earlier].serve.size();
  }
  return fmt::format("x^{{{}}}_{{{}}}", policy, share + 1);
}

std::string ask_math(const Ask& ask, const std::string& type, bool is_wanted) {
  std::vector<std::pair<Factor, std::string>> terms;
  for (const auto [number, factor] : ask.randoms) {
    terms.emplace_back(factor, fmt::format(R"(\mathbf{{a}}_{{{}{}}})", type, number + 1));
  }
  for (const auto [number, factor] : is_wanted ? ask.wanted : Terms{}) {
    terms.emplace_back(factor, fmt::format(R"(\mathbf{{e}}_{{{}}})", number + 1));
  }
  return sum_math(terms);
}

std::string set_math(ServerSet set) { return R"(\{)" + numbers_math(set, "") + R"(\})"; }

std::string scheme_latex(const Scheme& scheme, const std::vector<std::string>& names) {
  std::size_t number = 0;
  const auto numbered = transformed(
      names, [&](const std::string& name) { return fmt::format("{} ({})", name, ++number); });
  return fmt::format(
      "\n\\paragraph{{The scheme.}}\n{}\n{}\\begin{{itemize}}\n{}\\end{{itemize}}\n",
      latex_prose(fmt::format("The scheme {} has one server for each of the attributes {}.",
                              scheme.name(), listed(numbered))),
      letters_of(scheme),
      joined(transformed(scheme.groups(),
                         [&](const Group& group) { return group_item(scheme, group); }),
             ""));
}

}  // namespace dapac
