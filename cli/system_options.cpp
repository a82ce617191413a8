#include "cli/system_options.hpp"

#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/input/text/pipes.hpp"
#include "cli/options.hpp"
#include "cli/process/loggers.hpp"
#include "cli/process/progress_bar.hpp"

namespace dapac {

SchemeChoice scheme_option(std::string_view option, const std::string& name, FilePlan& files) {
  auto found = parse_option(option, name, find_scheme, FileLookup{""});
  if (found.file) files.reads(found.file->path);
  return std::move(found.choice);
}

std::optional<Scenario> scenario_or_scheme(const Option& path, const Arguments& overrides,
                                           Option& scheme, FilePlan& files) {
  const auto refuse_overrides = [&] {
    if (!overrides.empty()) refuse_usage("--set changes a scenario, and none is given");
  };
  if (!path) {
    refuse_overrides();
    return std::nullopt;
  }
  const bool is_a_word =
      path->find_first_of("./") == std::string::npos && !is_standard_input(*path);
  if (std::error_code error; !std::filesystem::exists(*path, error) && is_a_word) {
    refuse_usage("there is no file {0}; for a built-in scheme, use --scheme {0}", *path);
  }
  files.reads(*path);
  try {
    const auto source = load_source(*path);
    const ProgressBar reading("reading the scenario");
    auto scenario = read_scenario(source, {folder_beside(*path)}, overrides);
    files.reads(scenario);
    return scenario;
  } catch (const SchemeInstead&) {
    refuse_overrides();
    if (scheme) refuse_usage(*path + " is a scheme, so it cannot go with --scheme");
    scheme = is_a_word ? "./" + *path : *path;
    return std::nullopt;
  }
}

Sizes sizes_option(const Option& n, const std::string& k, std::size_t most_attributes) {
  auto sizes = transformed(split_at_commas(k), [](const std::string& size) -> std::size_t {
    return parse_option("-k", size, parse_count, CountRange{2, max_values});
  });
  if (n) {
    const auto count = parse_option("-n", *n, parse_count, CountRange{2, most_attributes});
    if (sizes.size() == 1) sizes.resize(count, sizes.front());
    if (sizes.size() != count) {
      refuse_usage("-k lists {} attributes, and -n says {}", sizes.size(), count);
    }
  }
  if (sizes.size() == 1) refuse_usage("-k needs -n, or a size for each attribute, as in -k 2,3,5");
  return sizes;
}

std::vector<Sizes> grid_of_systems(CountRange counts, CountRange values) {
  std::vector<Sizes> systems;
  for (auto n = counts.least; n <= counts.most; ++n) {
    for (auto k = values.least; k <= values.most; ++k) systems.emplace_back(n, k);
  }
  return systems;
}

Attributes numbered_system(const Option& n, const std::string& k, const SchemeChoice& choice) {
  const auto* file = choice.file();
  const bool file_gives_n = !n && file != nullptr && k.find(',') == std::string::npos;
  const auto sizes = sizes_option(file_gives_n ? std::to_string(file->attributes.size()) : n, k);
  if (const auto why = choice.why_unfit(sizes.size())) refuse_usage(*why);
  if (!Shape::fits(sizes)) {
    refuse_usage("too many policies: the limit is {}", count_text(max_policies, ""));
  }
  return numbered_attributes(sizes, choice);
}

void refuse_idle_collusion() {
  refuse_usage(
      "--collusion would have no effect: only {} take it; in an audit, --coalition picks servers "
      "to audit together",
      schemes_that_take_collusion());
}

std::size_t collusion_option(const Option& collusion, const SchemeChoice& choice,
                             std::size_t attributes, std::size_t usual) {
  if (!collusion) return usual;
  if (!choice.takes_collusion()) refuse_idle_collusion();
  return parse_option("--collusion", *collusion, parse_count, CountRange{1, attributes - 1});
}

std::size_t collusion_in(const Scenario& scenario) {
  return SchemeChoice(scenario.scheme.description()).takes_collusion() ? scenario.scheme.collusion()
                                                                       : 1;
}

Scenario scenario_of_options(const SystemArguments& arguments, FilePlan& files) {
  auto scheme = arguments.scheme;
  auto loaded = scenario_or_scheme(arguments.path, arguments.overrides, scheme, files);
  if (loaded && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  SchemeChoice choice =
      loaded ? SchemeChoice(loaded->scheme.description()) : SchemeChoice(SchemeKind::paper);
  const auto usual_collusion = loaded ? collusion_in(*loaded) : 1;
  if (scheme) choice = scheme_option("--scheme", *scheme, files);
  if (!loaded && !arguments.k && !choice.file()) {
    refuse_usage(
        "audit needs a scenario, a scheme file, or -n and -k, as in `dapac audit -n 3 -k 2`");
  }
  const auto attributes =
      loaded ? loaded->attributes : numbered_system(arguments.n, arguments.k.value_or("2"), choice);
  if (const auto why = choice.why_unfit(attributes.size())) refuse_usage(*why);
  if (const auto warning = binding_warning(choice, attributes)) warn(*warning);
  // For a scheme file, --collusion changes only what is judged.
  const auto collusion = choice.file() ? 1
                                       : collusion_option(arguments.collusion, choice,
                                                          attributes.size(), usual_collusion);
  const auto bound = scheme_on(attributes, choice, collusion);
  auto scenario = loaded ? std::move(*loaded) : Scenario(attributes, bound);
  scenario.scheme = bound;
  if (arguments.replicas) {
    if (loaded) {
      refuse_usage("a scenario has its own `replicas`, which --set replicas=COUNT changes");
    }
    const auto count =
        parse_option("--replicas", *arguments.replicas, parse_count, CountRange{1, max_replicas});
    scenario.replicas = Replicas(std::vector<std::size_t>(attributes.size(), count));
  }
  return scenario;
}

ServerSet servers_option(std::string_view option, const std::string& list,
                         const std::vector<std::string>& names) {
  ServerSet servers{};
  for (const auto& word : split_at_commas(list)) {
    auto at = index_of(names, composed(word), composed);
    if (word.find_first_not_of("0123456789") == std::string::npos) {
      at = parse_option(option, word, parse_count, CountRange{1, names.size()}) - 1;
    }
    if (!at) refuse_usage("{}: {}", option, unknown("server", word, views_of(names)));
    if (contains(servers, as<ServerId>(*at))) {
      refuse_usage("{}: duplicate server {}", option, in_quotes(word));
    }
    servers = servers | only(as<ServerId>(*at));
  }
  return servers;
}

}  // namespace dapac
