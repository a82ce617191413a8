#include <cstdlib>

#include "cli/input/scenario/scenario_reader.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view text = R"(
attributes: {role: [nurse, doctor, clerk], dept: [ward, icu, lab], site: [main, north]}
population: people.csv
steps: {crowd: 1}
)";
  const FileLookup lookup{std::nullopt, {{"people.csv", text_of({data, size})}}};
  try {
    const auto scenario = read_scenario(decode_source("fuzz.yaml", text), lookup, {}, 20);
    // Merging the rows of a policy must lose nobody, and keep no policy that nobody has.
    auto people = scenario.population->people();
    for (const auto& row : scenario.population->rows()) people -= row.people;
    const auto entries = scenario.population->entries();
    if (people != 0 || std::ranges::count(entries, 0, &Population::Entry::people) > 0) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
