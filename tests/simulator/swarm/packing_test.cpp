#include "simulator/swarm/packing.hpp"
#include "tests/support/runs.hpp"

namespace dapac {

namespace {

StepResult packed_and_unpacked(const StepResult& step,
                               const std::function<void(std::string&)>& edit = {}) {
  std::vector<FinishedRun> runs(1);
  runs[0].result.steps = {step};
  auto bytes = pack(runs);
  if (edit) edit(bytes);
  return unpack<std::vector<FinishedRun>>(bytes).at(0).result.steps.at(0);
}

}  // namespace

TEST_CASE("Every figure of a step survives packing", "[simulator]") {
  StepResult step;
  std::uint64_t next = UINT32_MAX;
  for (const auto& figure : step_figures) {
    figure.set(
        step,
        {++next, std::holds_alternative<Fraction StepFigures::*>(figure.member) ? 1'000'003U : 1U});
  }
  const auto found = packed_and_unpacked(step);
  for (const auto& figure : step_figures) {
    CAPTURE(figure.key);
    CHECK(figure.of(found).numerator() > UINT32_MAX);
    CHECK(figure.of(found) == figure.of(step));
  }
  CHECK(found.missing.none());
}

TEST_CASE("A figure that a record lacks is null, and an unknown one is passed over",
          "[simulator]") {
  StepResult step;
  step.pads = 9;
  step.retries = 2;
  const auto found = packed_and_unpacked(
      step, [](std::string& bytes) { bytes.replace(bytes.find("pads="), 4, "news"); });
  const auto json = json_of(std::vector<std::string>{"a", "b"}, packed_and_unpacked(found));
  CHECK(json.at("pads").is_null());
  CHECK(json.at("retries") == 2);
  CHECK(found.missing.count() == 1);
}

TEST_CASE("A record with a flag that is neither 0 nor 1 is refused", "[simulator]") {
  // The last byte says that the record has no list of warnings.
  auto bytes = pack(ResumeRecord{});
  CHECK(bytes.back() == 1);
  CHECK_FALSE(unpack<ResumeRecord>(bytes).reader_warnings.has_value());
  bytes.back() = 2;
  CHECK_THROWS(unpack<ResumeRecord>(bytes));
}

}  // namespace dapac
