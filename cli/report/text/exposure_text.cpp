#include "cli/report/text/exposure_text.hpp"
#include <fmt/format.h>
#include "cli/report/text/privacy_text.hpp"

namespace dapac {

namespace {

std::string people_text(std::uint64_t people) { return count_text(people, "person", "people"); }

/// Those that have something to guess, with the best guessers first.
std::vector<const SetExposure*> worst_first(const SchemeAudit& found) {
  auto sets = transformed(found.exposure, [](const SetExposure& one) { return &one; });
  std::erase_if(sets, [](const SetExposure* one) { return one->verified.attributes.empty(); });
  std::ranges::stable_sort(sets, std::greater{}, [](const SetExposure* one) {
    const auto& whole = (one->ever ? *one->ever : one->verified).whole;
    return std::pair(whole.right, whole.certain);
  });
  return sets;
}

Cell added_cell(Guessable verified, std::optional<Guessable> ever, std::uint64_t people) {
  if (!ever) return {"not known", Tone::warning};
  if (*ever == verified) return {"no more", Tone::good};
  return {
      fmt::format("{}, {} certain", share_text(ever->right, people), count_text(ever->certain, "")),
      Tone::bad};
}

/// The first few who have the policy.
std::string names_text(const Population& population, Population::Entry entry) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string> names;
  std::uint64_t named = 0;
  for (std::size_t at = 0; at < population.names().size() && names.size() < most_named; ++at) {
    const auto row = population.rows()[at];
    if (row.policy != entry.policy || row.people == 0 || population.names()[at].empty()) continue;
    names.push_back(population.names()[at]);
    named += row.people;
  }
  if (names.empty()) return people_text(entry.people);
  if (named < entry.people) names.push_back(count_text(entry.people - named, "more", "more"));
  return listed(names);
}

}  // namespace

std::string population_text(const SchemeAudit& found) {
  if (!found.population) {
    return "With a `population` or a staff list, the audit also says who is exposed.";
  }
  return fmt::format("what servers know of the {} in {}", people_text(found.population->people()),
                     found.population->source());
}

std::vector<Cells> exposure_rows(const System& system, const SchemeAudit& found, std::size_t most) {
  const auto people = found.population->people();
  std::vector<Cells> rows{
      heading({"servers", "guessing", "best guess", "certain", "alone", "with queries"})};
  const auto sets = worst_first(found);
  for (const auto* set : sets | std::views::take(most)) {
    const auto& [servers, verified, ever] = *set;
    const auto add = [&](const std::string& who, const std::string& what, Guessable known,
                         std::optional<Guessable> in_the_end) {
      rows.push_back(
          {who,
           what,
           share_text(known.right, people),
           {count_text(known.certain, ""), known.certain > 0 ? Tone::warning : Tone::plain},
           who.empty() ? "" : count_text(verified.alone, ""),
           added_cell(known, in_the_end, people)});
    };
    const bool is_one = verified.attributes.size() == 1;
    add(server_names(system.attributes, servers),
        is_one ? system.attributes[raw(verified.attributes.begin()->first)].name : "all the rest",
        verified.whole, ever ? std::optional(ever->whole) : std::nullopt);
    if (is_one) continue;
    for (const auto& [attribute, known] : verified.attributes) {
      add("", system.attributes[raw(attribute)].name, known,
          ever ? std::optional(ever->attributes.at(attribute)) : std::nullopt);
    }
  }
  if (sets.size() > most) {
    rows.push_back({{"and " + count_text(sets.size() - most, "more set") + ", which --json has",
                     Tone::faint}});
  }
  return rows;
}

std::string exposure_key(const SchemeAudit& found) {
  return fmt::format(
      "Best guess, certain and alone come from the verified values and this list, under any "
      "scheme. The last column adds the contents of any number of queries{}. {}",
      found.client_is_faulty ? ", which are not what the description says" : "", times_note);
}

std::vector<Cells> exposed_class_rows(const System& system, const SchemeAudit& found,
                                      std::size_t most) {
  std::vector<std::pair<ExposedClass, ServerSet>> classes;
  for (const auto* set : worst_first(found)) {
    for (const auto& one : set->verified.worst_classes) classes.emplace_back(one, set->servers);
  }
  std::ranges::stable_sort(classes, &ExposedClass::is_worse_than,
                           [](const auto& one) { return one.first; });
  std::vector<Cells> rows{heading({"who", "class", "its size", "best guess", "right for"})};
  for (const auto& [exposed, servers] : classes | std::views::take(most)) {
    const auto known = system.scheme.known_to(servers);
    const auto policy = exposed.commonest.policy;
    rows.push_back({names_text(*found.population, exposed.commonest),
                    values_text(system.attributes, known, policy), count_text(exposed.people, ""),
                    values_text(system.attributes, system.scheme.shape().all() - known, policy),
                    share_text(exposed.commonest.people, exposed.people)});
  }
  return rows;
}

std::string exposure_remark(const System& system, const SchemeAudit& found) {
  auto sets = worst_first(found);
  if (sets.empty()) return "The audited servers verify every attribute.";
  const auto* best =
      std::ranges::max(sets, {}, [](const SetExposure* one) { return one->verified.whole.right; });
  const auto* surest = std::ranges::max(
      sets, {}, [](const SetExposure* one) { return one->verified.whole.certain; });
  const auto certain = surest->verified.whole.certain;
  return fmt::format("From verified values alone, {} guesses the whole policy of {} of {}{}.",
                     server_names(system.attributes, best->servers),
                     share_text(best->verified.whole.right, found.population->people()),
                     found.population->source(),
                     certain == 0 ? ""
                                  : fmt::format(", and {} is certain of {}",
                                                server_names(system.attributes, surest->servers),
                                                people_text(certain)));
}

}  // namespace dapac
