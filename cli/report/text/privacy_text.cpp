#include "cli/report/text/privacy_text.hpp"
#include <fmt/format.h>
#include <boost/math/special_functions/binomial.hpp>
#include "cli/report/text/exposure_text.hpp"

namespace dapac {

namespace {

std::string information_text(double bits) {
  return rounded(bits) == std::round(bits) ? fmt::format("{:.0f}", std::abs(bits))
                                           : fmt::format("{:.4f}", bits);
}

Cell information_cell(double bits) {
  return {information_text(bits), rounded(bits) > 0 ? Tone::bad : Tone::good};
}

/// `0.5000 of 1 hidden bits from one retrieval, and everything from many`.
std::string extent_text(const Privacy& privacy) {
  const auto is_all = [&](double bits) { return rounded(bits) == rounded(privacy.hidden_bits); };
  if (is_all(privacy.bits)) return "everything about a user from one retrieval";
  return fmt::format("{} of {} hidden bits from one retrieval, and {} from many",
                     information_text(privacy.bits), information_text(privacy.hidden_bits),
                     is_all(privacy.bits_ever) ? "everything"
                     : rounded(privacy.bits_ever) == rounded(privacy.bits)
                         ? "no more"
                         : information_text(privacy.bits_ever));
}

/// The sets have two or more servers, and come with the smallest first.
std::string sets_text(const System& system, std::vector<ServerSet> sets) {
  constexpr std::size_t most_sets = 12;
  const auto size = members(sets.front()).size();
  const auto involved = names_of(system.attributes,
                                 std::reduce(sets.begin(), sets.end(), ServerSet{}, std::bit_or{}));
  if (sets.size() > 3 && members(sets.back()).size() == size &&
      static_cast<double>(sets.size()) ==
          boost::math::binomial_coefficient<double>(static_cast<unsigned>(involved.size()),
                                                    static_cast<unsigned>(size))) {
    return fmt::format("any {} of {}", size, listed(involved));
  }
  const auto more = sets.size() - std::min(sets.size(), most_sets);
  sets.resize(sets.size() - more);
  return joined(
             transformed(sets, [&](ServerSet one) { return server_names(system.attributes, one); }),
             "; ") +
         (more > 0 ? "; and " + count_text(more, "more set") + ", which --json lists" : "");
}

std::string held_text(const System& system, const SchemeAudit& found) {
  ServerSet alone{};
  for (const auto& privacy : found.privacy) {
    if (privacy.servers.size() == 1) alone = alone | set_of(privacy.servers);
  }
  auto who = found.collusion > 1
                 ? fmt::format("No {} servers together learn anything", found.collusion)
                 : "No single server learns anything";
  if (found.collusion == 0 && alone != system.scheme.shape().all()) {
    who = "The audited servers learn nothing";
  }
  return fmt::format("{} of a user's hidden attributes from its queries{}.", who,
                     found.liars_left_out == ServerSet{} ? "" : ", unless servers lie");
}

}  // namespace

std::vector<Cells> privacy_rows(const System& system, const SchemeAudit& found) {
  std::vector<Cells> rows{heading({"servers", "bits learned", "out of", "best guess", "by chance",
                                   "bits from many retrievals"})};
  // Many sets of T that all learn nothing would hide the rows that matter.
  const auto is_folded = [&](const Privacy& privacy) {
    return privacy.servers.size() == found.collusion && found.collusion > 1 &&
           rounded(privacy.bits) == 0;
  };
  const auto folded = static_cast<std::size_t>(std::ranges::count_if(found.privacy, is_folded));
  const bool folds = folded > 10;
  for (const auto& privacy : found.privacy) {
    if (folds && is_folded(privacy)) continue;
    rows.push_back({server_names(system.attributes, privacy.servers),
                    information_cell(privacy.bits), information_text(privacy.hidden_bits),
                    percent_text(privacy.best_guess), percent_text(std::exp2(-privacy.hidden_bits)),
                    information_cell(privacy.bits_ever)});
  }
  if (folds) {
    rows.push_back({fmt::format("{} sets of {}", folded, found.collusion), {"0", Tone::good}});
  }
  return rows;
}

std::string privacy_note(const System& system, const SchemeAudit& found) {
  std::string note =
      found.privacy.front().method == Method::probe
          ? "Found by running the code that builds queries. "
          : "Decided from the description, since this system is too large to probe. ";
  const bool flawless = std::ranges::none_of(system.flaws, is_of_users);
  if (!found.smallest_coalition) {
    return note +
           (flawless ? "No set of servers learns anything." : "No audited set learns anything.");
  }
  const auto& smallest = *found.smallest_coalition;
  return note + fmt::format("The smallest set {}that learns anything is {}. {} {}.",
                            flawless || smallest.servers.size() == 1 ? "" : "found ",
                            server_names(system.attributes, smallest.servers),
                            smallest.servers.size() == 1 ? "It learns" : "Together they learn",
                            extent_text(smallest));
}

Finding privacy_finding(const System& system, const SchemeAudit& found) {
  if (found.verdict.privacy == PrivacyVerdict::held) {
    return {"Privacy", Tone::good, "Held", held_text(system, found)};
  }
  if (found.client_is_faulty) {
    return {"Privacy", Tone::bad, "Not established",
            "Users' queries are not what the description says."};
  }
  const auto& worst = *std::ranges::max_element(
      found.privacy, {}, [](const Privacy& privacy) { return rounded(privacy.bits); });
  return {"Privacy", Tone::bad, "Attributes leak",
          fmt::format("{} can learn {}.", server_names(system.attributes, worst.servers),
                      extent_text(worst))};
}

std::vector<std::string> privacy_remarks(const System& system, const SchemeAudit& found) {
  std::vector<std::string> remarks;
  if (found.verdict.privacy == PrivacyVerdict::held) {
    remarks = {"That holds for their contents, in every population and any number of retrievals.",
               std::string(times_note)};
  }
  if (found.population) remarks.push_back(exposure_remark(system, found));
  if (!found.leaking_sets) {
    remarks.emplace_back("The audit could not list every set of servers that learns something.");
    return remarks;
  }
  ServerSet alone{};
  std::vector<ServerSet> together;
  for (const auto servers : *found.leaking_sets) {
    if (members(servers).size() == 1) alone = alone | servers;
    if (members(servers).size() > 1) together.push_back(servers);
  }
  if (alone != ServerSet{}) {
    remarks.push_back("Each of these learns something alone: " +
                      joined(names_of(system.attributes, alone)) + ".");
  }
  if (!together.empty()) {
    remarks.push_back("These learn attributes together, and must never have one operator: " +
                      sets_text(system, together) + ".");
  }
  return remarks;
}

Finding timing_finding(const Timing& timing) {
  if (!timing.verdict) {
    return {"Timing", Tone::faint, "Not tested",
            "No scenario here charges time for terms or bytes."};
  }
  if (timing.verdict == TimingVerdict::even) {
    return {"Timing", Tone::good, "Even",
            "On these machines and lines, no honest user's hidden attributes change a time."};
  }
  return {"Timing", Tone::warning, "Uneven",
          "A server with a clock may learn hidden attributes, outside the paper's model."};
}

}  // namespace dapac
