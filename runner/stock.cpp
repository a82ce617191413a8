#include "runner/stock.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/cores.hpp"

namespace dapac {
namespace {

Database unsigned_database(const Scenario& scenario, Seed seed) {
  if (scenario.files.empty()) {
    return Database::random(scenario.scheme, scenario.message_bytes, seeded_key(seed, "messages"));
  }
  auto database = Database::blank(scenario.scheme, scenario.message_bytes);
  for (const auto& file : scenario.files) {
    const auto place = database.place_file(file.policy, file.bytes);
    if (file.content) {
      std::ranges::copy(bytes_of(*file.content), place.begin());
      continue;
    }
    std::ifstream in(file.path, std::ios::binary);
    if (!in.read(reinterpret_cast<char*>(place.data()), std::ssize(place)) || in.peek() != EOF) {
      throw std::runtime_error(
          fmt::format("cannot read {}, or its size has changed", file.path.string()));
    }
  }
  return database;
}

void sign_all(Database& database, std::size_t messages, const RunOptions& options) {
  const auto owner = owner_of(options.seed);
  share_out(
      messages, options.threads,
      [&](std::size_t message) {
        owner.sign(as<Policy>(message), database.writable(as<Policy>(message)));
      },
      [&](std::size_t done) {
        if (options.stop != nullptr && *options.stop) throw Interrupted();
        if (options.progress) options.progress("signing the messages", done, messages);
      });
}

}  // namespace

Database build_database(const Scenario& scenario, const RunOptions& options) {
  auto database = unsigned_database(scenario, options.seed);
  if (scenario.is_signed()) sign_all(database, scenario.scheme.shape().policy_count(), options);
  return database;
}

}  // namespace dapac
