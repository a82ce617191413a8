#include <cstdlib>

#include "base/json.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/report/export/records.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/trace/scheme_record.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Description description;
  try {
    description = read_scheme_file(decode_source("fuzz.yaml", text_of({data, size})));
  } catch (const InputError&) {
    return 0;
  }
  // What the reader accepts must print as the same scheme, and deliver its message.
  const auto printed = yaml_text(scheme_file_json(description));
  if (yaml_text(scheme_file_json(read_scheme_file(decode_source("fuzz.yaml", printed)))) !=
      printed) {
    std::abort();
  }
  if (description.attributes.size() > 6) return 0;
  const auto attributes =
      numbered_attributes(std::vector<std::size_t>(description.attributes.size(), 2));
  const auto scenario = one_retrieval(attributes, scheme_on(attributes, description, 1), 1);
  const auto step = run_scenario(scenario, {}).steps.at(0);
  if (step.outcome() != Outcome::retrieved || !faults_in(scenario, step).empty()) std::abort();
  return 0;
}
