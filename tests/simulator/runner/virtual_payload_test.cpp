#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {

namespace {

/// All that a trace counts and times.
std::vector<Json> counts_and_times(const std::string& text, std::uint64_t seed) {
  std::vector<Json> events;
  const auto keep = [&](std::string_view line) {
    auto& event = events.emplace_back(Json::parse(line));
    for (const auto* key : {"payload", "checked_rows", "fingerprint"}) event.erase(key);
    for (const auto* list : {"loot", "xors"}) {
      for (auto& stolen : event[list]) {
        stolen.erase("first_bytes");
        stolen.erase("content");
      }
    }
  };
  run_scenario(read_scenario({"test.yaml", text}, FileLookup::shipped()),
               {.seed = as<Seed>(seed), .trace = TraceRequest{TraceLevel::summary, keep}});
  return events;
}

std::string one_of(std::initializer_list<const char*> lines) {
  return *rc::gen::elementOf(std::vector<std::string>(lines.begin(), lines.end())) + "\n";
}

}  // namespace

TEST_CASE("A count of virtual bytes does not wrap", "[simulator]") {
  std::uint64_t total = UINT64_MAX - 5;
  add_bytes(total, 5);
  CHECK(total == UINT64_MAX);
  CHECK_THROWS_AS(add_bytes(total, 1), std::overflow_error);
}

TEST_CASE("A virtual payload gives every count and time of the real one", "[simulator]") {
  CHECK(rc::check([] {
    std::string text = "attributes: {a: 2, b: 3, c: 2}\nusers: {u: [1, 1, 1], v: [1, 2, 2]}\n";
    text += "scheme: " + one_of({"paper", "hardened", "gated", "witnessed", "optimal", "sealed",
                                 "locked", "striped", "additive-keys"});
    text += one_of({"message_size: 5", "message_size: 1001",
                    "files: [{policy: {}, path: a, size: 700}]",
                    "bundle: true\nfiles: [{policy: {a: 1}, path: a, size: 300}, {policy: {c: 2}, "
                    "path: b, size: 90}]"});
    text += one_of({"", "integrity: signed", "integrity: signed\non_detect: retry"});
    // Lone servers have no types or pads to get wrong.
    text += text.find("additive-keys") != std::string::npos
                ? one_of({"", "liars: {b: {chance: 50%}}"})
                : one_of({"", "liars: {b: {chance: 50%}}", "flaws: [no-type-check]",
                          "flaws: [no-pads]"});
    text += one_of({"", "compute: {speed: 1 MB/s, per_term: 300ns, cores: 2}"});
    text += "network: {" +
            one_of({"", "loss: 20%, duplicate: 20%, jitter: 4ms,", "timeout: 25ms, retries: 2,"});
    text += one_of({"  bandwidth: 50 kB/s,", "  uplink: 90 kB/s,",
                    "  downlink: 80 kB/s, user_uplink: 9 kB/s,"});
    text += "  outages: [{server: a, kind: crash, at: 30ms, for: 20ms}]}\n";
    text +=
        "steps: [{retrieve: '*', repeat: 2}, {crowd: 4, arrivals: 50/s}, {revoke: v, server: c},\n"
        "  {retrieve: u, attack: best, target: [1, 1, 2]}]\n";
    const auto seed = *rc::gen::arbitrary<std::uint32_t>();
    const auto real = counts_and_times(text, seed);
    RC_ASSERT(real.size() > 50U);
    RC_ASSERT(Json::diff(real, counts_and_times(text + "payload: virtual", seed)).dump() == "[]");
  }));
}

}  // namespace dapac
