#include "simulator/programs/server_program.hpp"

#include "base/json.hpp"
#include "simulator/programs/difference.hpp"
#include "simulator/programs/line_readers.hpp"
#include "simulator/programs/system_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {

ServerProgram::ServerProgram(ProgramPool& pool, const Assignment& assignment, const System& system,
                             const Deployment& deployment, ServerId id, Replica replica)
    : system_(system),
      deployment_(deployment),
      id_(id),
      replica_(replica),
      program_(pool, assignment, "server " + system.name_of(id, replica)) {}

void ServerProgram::send_init() {
  auto init = init_json(ProgramRole::server, system_, deployment_.database.message_bytes());
  init["name"] = system_.attributes[raw(id_)].name;
  if (system_.replicas.need_routes()) init["replica"] = number_of(replica_);
  init["keys"] = keys_json(system_.attributes, deployment_, system_.scheme.known_to(only(id_)));
  init["state_dir"] = program_.state_folder().string();
  // The messages go in pieces, since in hex they would take twice the database's memory.
  auto text = dump(init);
  text.back() = ',';
  text += R"("messages":[)";
  for (const auto policy : system_.scheme.shape().policies()) {
    if (text.size() > Program::spare_line_bytes) program_.send(std::exchange(text, {}));
    text += '"' + hex(deployment_.database.message(policy)) + "\",";
  }
  text.back() = ']';
  program_.send(text + "}\n");
}

void ServerProgram::catch_up() {
  if (!program_.is_ready()) program_.start([this] { send_init(); });
  for (const auto& notice : std::exchange(notices_, {})) {
    Json line = {{"type", "notice"}};
    line.update(notice_json(system_.attributes, notice));
    program_.send(dump(line) + "\n");
    program_.receive("ok", 0, [](std::string_view reply) { read_bare_line(reply, "ok"); });
  }
}

void ServerProgram::check(ByteView frame, const ServedQuery& own, const ServerLog& log) {
  catch_up();
  program_.send(R"({"type":"query","frame":")" + hex(frame) + "\"}\n");
  // It may answer what it should refuse, and a row takes at least four bytes of a query.
  const auto most_bytes = (frame.size() / 4 + 1) * deployment_.database.chunk_bytes();
  Bytes came;
  program_.receive("reply", most_bytes,
                   [&](std::string_view line) { came = read_reply_line(line); });
  if (text_of(came) != text_of(*own.reply)) {
    throw ProgramError(explain(program_.part(), {system_.attributes, deployment_, frame, own, log,
                                                 make_frame(std::move(came)), kills_ > 0}));
  }
  ++replies_;
}

void ServerProgram::record(const ChangeNotice& notice) {
  notices_.push_back(notice);
  if (!is_down_) catch_up();
}

void ServerProgram::crash() {
  if (program_.is_ready()) ++kills_;
  is_down_ = true;
  program_.kill();
}

}  // namespace dapac
