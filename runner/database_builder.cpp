#include "runner/database_builder.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/machine/cores.hpp"
#include "scenario/file_map.hpp"

namespace dapac {
namespace {

Database unsigned_database(const Scenario& scenario, const RunOptions& options) {
  const auto messages = scenario.scheme.shape().policy_count();
  if (scenario.files.empty()) {
    return Database::random(
        scenario.scheme, scenario.message_bytes, seeded_key(options.seed, "messages"),
        options.threads, [&](std::size_t done) {
          options.report_progress("building the database", done, messages * scenario.message_bytes);
        });
  }
  auto database = Database::blank(scenario.scheme, scenario.message_bytes);
  const FileMap files(scenario);
  std::map<const DataFile*, ByteView> placed;
  for (const auto policy : scenario.scheme.shape().policies()) {
    options.report_progress("building the database", raw(policy), messages);
    const auto* file = files.file_of(policy);
    if (file == nullptr) continue;
    const auto& [name, path, content] = file->source;
    const auto place = database.place_file(policy, file->bytes);
    const auto [first, is_first] = placed.try_emplace(file, place);
    if (content || !is_first) {
      std::ranges::copy(content ? bytes_of(*content) : first->second, place.begin());
      continue;
    }
    std::ifstream in(path, std::ios::binary);
    if (!in.read(reinterpret_cast<char*>(place.data()), std::ssize(place)) || in.peek() != EOF) {
      throw std::runtime_error(
          fmt::format("cannot read {}, or its size has changed", path.string()));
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
      [&](std::size_t done) { options.report_progress("signing the messages", done, messages); });
}

}  // namespace

Database build_database(const Scenario& scenario, const RunOptions& options) {
  auto database = unsigned_database(scenario, options);
  if (scenario.is_signed()) sign_all(database, scenario.scheme.shape().policy_count(), options);
  return database;
}

}  // namespace dapac
