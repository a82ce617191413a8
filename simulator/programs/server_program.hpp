#pragma once

#include "actors/outside.hpp"
#include "simulator/programs/program.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

/// A program as one replica of a server. It is started when it is first needed, and so after each
/// crash.
class ServerProgram final : public OutsideServer {
 public:
  ServerProgram(ProgramPool& pool, const Assignment& assignment, const System& system,
                const Deployment& deployment, ServerId id, Replica replica);

  void check(ByteView frame, const ServedQuery& own, const ServerLog& log) override;
  void record(const ChangeNotice& notice) override;
  void crash() override;
  void restart() override { is_down_ = false; }

  [[nodiscard]] ProgramUse use() const {
    return {ProgramRole::server, program_.part(), replies_, kills_};
  }

 private:
  void send_init();
  /// Starts it if need be, and sends it the notices that it has not had.
  void catch_up();

  const System& system_;
  const Deployment& deployment_;
  ServerId id_;
  Replica replica_;
  Program program_;
  bool is_down_ = false;
  /// Those that came while it was down.
  std::vector<ChangeNotice> notices_;
  std::uint64_t replies_ = 0;
  std::uint64_t kills_ = 0;
};

}  // namespace dapac
