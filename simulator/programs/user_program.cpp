#include "simulator/programs/user_program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/json.hpp"
#include "simulator/programs/line_readers.hpp"
#include "simulator/programs/system_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

constexpr std::size_t program_seed_bits = 256;

std::string seed_text(const Bits& seed) {
  std::vector<std::uint64_t> words;
  boost::to_block_range(seed, std::back_inserter(words));
  return fmt::format("{:016x}", fmt::join(words, ""));
}

}  // namespace

UserProgram::UserProgram(ProgramPool& pool, const Assignment& assignment, const System& system,
                         const Database& database)
    : system_(system),
      message_bytes_(database.message_bytes()),
      most_query_bytes_(frame_limits(system.scheme, database.chunk_bytes()).query_bytes),
      program_(pool, assignment, assignment.part()) {}

std::vector<Exchange> UserProgram::retrieve(Wallet& wallet, const Bits& seed) {
  if (!program_.is_ready()) {
    program_.start(
        [&] { program_.send(dump(init_json(ProgramRole::user, system_, message_bytes_)) + "\n"); });
  }
  const auto retrieval = wallet.next_retrieval();
  under_way_.insert(retrieval);
  Json line = {{"type", "retrieve"}};
  line.update(wallet_json(system_.attributes, wallet));
  line["sequence"] = raw(retrieval.sequence);
  line["seed"] = seed_text(seed);
  program_.send(dump(line) + "\n");

  std::vector<Exchange> exchanges;
  const auto read = [&](std::string_view reply) {
    for (auto& [server, frame] : read_queries_line(reply, system_.attributes, retrieval)) {
      auto& sent = exchanges.emplace_back(exchange_of_frame(server, std::move(frame), retrieval));
      // A cheater may name any route. One that does not exist goes where an honest query would.
      if (!system_.replicas.has(sent.query->retrieval.route)) {
        sent.replica = retrieval.route.at(server);
      }
      // What it learned under another holder would be counted for that one, or for nobody.
      if (const auto named = sent.query->retrieval.holder; named != wallet.holder) {
        throw std::invalid_argument(
            fmt::format("its query to {} is under the holder {}, and not under its own",
                        system_.attributes[raw(server)].name, holder_text(named)));
      }
    }
  };
  program_.receive("queries", system_.attributes.size() * most_query_bytes_, read);
  return exchanges;
}

std::vector<Exchange> UserProgram::queries(UserSecrets& user) {
  auto exchanges = retrieve(user.wallet, user.random.bits(program_seed_bits));
  ++retrievals_;
  return exchanges;
}

void UserProgram::abandon(RetrievalId retrieval, std::span<const Exchange> exchanges) {
  if (!under_way_.contains(retrieval)) return;
  decode(retrieval, exchanges);
  // The one that replaces it is the same retrieval.
  --retrievals_;
}

Frame UserProgram::decode(RetrievalId retrieval, std::span<const Exchange> exchanges) {
  under_way_.erase(retrieval);
  // Long hex is joined as text, which is many times faster than a JSON tree.
  auto line = fmt::format(R"({{"type":"replies","holder":"{}","sequence":{},"frames":{{)",
                          holder_text(retrieval.holder), raw(retrieval.sequence));
  for (const auto& exchange : exchanges) {
    line += dump(system_.attributes[raw(exchange.server)].name);
    if (const auto* answer = exchange.answer()) {
      line += ":\"" + hex(*answer->frame) + "\",";
    } else if (const auto* refusal = exchange.refusal()) {
      line += ":\"" + hex(encode_refusal(exchange.reply->ticket, *refusal)) + "\",";
    } else {
      line += ":null,";
    }
  }
  line.back() = '}';
  program_.send(line += "}\n");
  Frame message;
  program_.receive("message", message_bytes_, [&](std::string_view reply) {
    message = read_message_line(reply, retrieval, message_bytes_);
  });
  return message;
}

RowsByServer UserProgram::rows_for(Policy wanted, UserRandomness& randomness) {
  const auto& shape = system_.scheme.shape();
  const auto issuers = transformed(shape.servers(), [](ServerId one) { return Issuer{one, {}}; });
  auto wallet = enrol(shape, issuers, as<Holder>(randomness.flip_coins(64).to_ulong()), wanted);
  wallet.route = system_.replicas.first_route();
  const auto exchanges = retrieve(wallet, randomness.flip_coins(program_seed_bits));
  decode(wallet.latest_retrieval(), exchanges);
  RowsByServer rows(shape.attribute_count());
  for (const auto& exchange : exchanges) rows[raw(exchange.server)] = exchange.query->rows;
  return rows;
}

}  // namespace dapac
