#include <fmt/core.h>

#include <set>

#include "adversary/guesser.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "report/export/records.hpp"
#include "report/text/audit_text.hpp"

namespace dapac {
namespace {

Scenario numbered_system(const AuditArguments& arguments) {
  if (!arguments.k) {
    refuse_usage("audit needs a scenario file, or -n and -k, as in `dapac audit -n 3 -k 2`");
  }
  std::vector<std::size_t> sizes;
  for (const auto& size : split_at_commas(*arguments.k)) {
    sizes.push_back(parse_option("-k", size, parse_count, Bounds{2, max_values}));
  }
  if (arguments.n) {
    const auto n = parse_option("-n", *arguments.n, parse_count, Bounds{2, max_attributes});
    if (sizes.size() == 1) sizes.resize(n, sizes.front());
    if (sizes.size() != n) {
      refuse_usage(fmt::format("-k lists {} attributes, and -n says {}", sizes.size(), n));
    }
  }
  if (sizes.size() == 1) refuse_usage("-k needs -n, or a size for each attribute, as in -k 2,3,5");
  if (!Shape::fits(sizes)) {
    refuse_usage(fmt::format("too many policies for an exact audit or an observer: the limit is {}",
                             count_text(max_policies, "")));
  }
  return {numbered_attributes(sizes), Scheme(SchemeKind::paper, Shape(sizes))};
}

/// The file's system or a numbered one, with the options' scheme and flaws.
Scenario system_to_audit(const AuditArguments& arguments) {
  if (arguments.path && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  auto system = arguments.path ? load_scenario(*arguments.path) : numbered_system(arguments);
  const auto kind = arguments.scheme
                        ? keyword_option<SchemeKind>("--scheme", *arguments.scheme, "scheme")
                        : system.scheme.kind();
  auto collusion = system.scheme.kind() == SchemeKind::hardened ? system.scheme.collusion() : 1;
  if (arguments.collusion) {
    if (kind != SchemeKind::hardened) {
      refuse_usage(
          "--collusion would have no effect: only the hardened scheme takes it; --coalition picks "
          "servers to audit together");
    }
    collusion = parse_option("--collusion", *arguments.collusion, parse_count,
                             Bounds{1, system.attributes.size() - 1});
  }
  system.scheme = Scheme(kind, system.scheme.shape(), collusion);
  for (const auto& list : arguments.flaws) {
    for (const auto& name : split_at_commas(list)) {
      const auto flaw = keyword_option<Flaw>("--flaw", name, "flaw");
      if (std::ranges::count(system.flaws, flaw) == 0) system.flaws.push_back(flaw);
    }
  }
  for (const auto flaw : system.flaws) {
    if (const auto why = why_pointless(flaw, system.flaws, system.scheme)) refuse_usage(*why);
  }
  system.software = software_with(system.flaws);
  return system;
}

/// Servers by number from 1, or by name.
Coalition parse_coalition(const std::string& list, const Attributes& attributes) {
  std::vector<std::string_view> names;
  for (const auto& attribute : attributes) names.push_back(attribute.name);
  std::set<ServerId> servers;
  for (const auto& word : split_at_commas(list)) {
    auto at = static_cast<std::size_t>(std::ranges::find(names, word) - names.begin());
    if (word.find_first_not_of("0123456789") == std::string::npos) {
      at = parse_option("--coalition", word, parse_count, Bounds{1, names.size()}) - 1;
    }
    if (at == names.size()) refuse_usage("--coalition: " + unknown("server", word, names));
    if (!servers.insert(as<ServerId>(at)).second) {
      refuse_usage("--coalition: duplicate server " + in_quotes(word));
    }
  }
  return {servers.begin(), servers.end()};
}

}  // namespace

ExitStatus audit_command(const AuditArguments& arguments) {
  const auto system = system_to_audit(arguments);
  std::vector<Coalition> coalitions;
  for (const auto& list : arguments.coalitions) {
    coalitions.push_back(parse_coalition(list, system.attributes));
  }
  if (coalitions.empty()) {
    for (const auto server : system.scheme.shape().servers()) coalitions.push_back({server});
    for (const auto& observer : system.observers) {
      if (std::ranges::count(coalitions, observer.watches) == 0)
        coalitions.push_back(observer.watches);
    }
  }
  AuditFindings findings;
  try {
    findings.privacy = audit_privacy(system.scheme, system.software.client, coalitions);
  } catch (const OutOfReach& limit) {
    refuse_usage(fmt::format(
        "an exact answer is out of reach: {}. {}", limit.what(),
        Guesser::can_study(system.scheme)
            ? "An observer can measure it by sampling: see `dapac examples curious-server`."
            : "It is too large for an observer too: try fewer attributes or values."));
  }
  findings.secrecy = worst_theft(system.scheme, system.software.safeguards);
  findings.trial = try_servers(system.scheme, system.software);
  auto out = stdout_text();
  describe_audit(out, system, findings);
  print(arguments.json ? audit_json(findings) + "\n" : out.text());
  return findings.trial.faults.empty() ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
