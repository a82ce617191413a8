#include <fstream>

#include <fmt/format.h>

#include "base/machine/cores.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {
namespace {

void read_into(const NamedFile& file, ByteSpan place) {
  if (file.content) {
    std::ranges::copy(bytes_of(*file.content), place.begin());
    return;
  }
  std::ifstream in(file.path, std::ios::binary);
  // The message was laid out for the size that the file had when the scenario was read.
  if (!in.read(reinterpret_cast<char*>(place.data()), std::ssize(place)) || in.peek() != EOF) {
    throw std::runtime_error(
        fmt::format("cannot read {}, or its size has changed", file.path.string()));
  }
}

/// `placed` has where each file's content went first, so that it is read only once.
void fill_message(const Scenario& scenario, const MessageLayout& layout, ByteSpan message,
                  std::map<std::size_t, ByteView>& placed) {
  wrap_file(message, layout.bytes - file_header_bytes);
  for (const auto [entry, offset] : layout.files) {
    const auto& file = scenario.files[entry];
    const auto& name = file.source.name;
    // `offset` is that of the content. Before it come the name's length, the name, and the
    // content's length.
    if (scenario.bundles) {
      std::ranges::copy(
          name,
          wrap_file(message.subspan(offset - 2 * file_header_bytes - name.size()), name.size())
              .begin());
    }
    const auto place = wrap_file(message.subspan(offset - file_header_bytes), file.bytes);
    if (const auto [first, is_first] = placed.try_emplace(entry, place); is_first) {
      read_into(file.source, place);
    } else {
      std::ranges::copy(first->second, place.begin());
    }
  }
}

Database unsigned_database(const Scenario& scenario, const RunOptions& options) {
  const auto messages = scenario.scheme.shape().policy_count();
  // Under a virtual payload, random bytes stand for the files too.
  const auto bytes = scenario.kept_message_bytes();
  if (scenario.files.empty() || scenario.is_virtual()) {
    return Database::random(scenario.scheme, bytes, seeded_key(options.seed, "messages"),
                            options.threads, [&](std::size_t done) {
                              options.report_progress("building the database", done,
                                                      messages * bytes);
                            });
  }
  const auto& map = scenario.file_map;
  auto database = Database::blank(scenario.scheme, scenario.message_bytes,
                                  scenario.stores_duplicates_once() ? map.numbers() : nullptr);
  std::map<std::size_t, ByteView> placed;
  for (const auto policy : scenario.scheme.shape().policies()) {
    const auto& layout = map.layouts()[(*map.numbers())[raw(policy)]];
    if (scenario.stores_duplicates_once() && policy != layout.first) continue;
    options.report_progress("building the database", raw(policy), messages);
    fill_message(scenario, layout, database.writable(policy), placed);
  }
  return database;
}

void sign_all(Database& database, std::size_t messages, const RunOptions& options) {
  const auto owner = owner_of(options.seed);
  parallel_for(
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
