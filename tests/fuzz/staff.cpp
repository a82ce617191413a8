#include "cli/input/scenario/scenario_reader.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view scenario = R"(
attributes: {role: [nurse, doctor, clerk], dept: [icu, er, lab], age: 18..65}
users: staff.csv
steps: {retrieve: '*'}
)";
  const FileLookup lookup{std::nullopt, {{"staff.csv", text_of({data, size})}}};
  try {
    std::ignore = read_scenario(decode_source("fuzz.yaml", scenario), lookup, {}, 20);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
