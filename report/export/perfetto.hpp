#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <ostream>
#include <string>

namespace dapac {

/// Streams a trace as Trace Event JSON: a track for each actor, and an arrow for each message.
class Perfetto {
 public:
  explicit Perfetto(std::ostream& out);

  void add(const nlohmann::ordered_json& event);
  void finish();

 private:
  enum class Role : std::uint8_t { runner = 1, server, user, observer };
  struct Track {
    Role role;
    std::size_t thread;
  };

  Track track(Role role, const std::string& name);
  void add_message(const nlohmann::ordered_json& event);
  void emit(Track on, std::uint64_t time_us, nlohmann::ordered_json entry);

  std::ostream& out_;
  std::map<std::pair<Role, std::string>, std::size_t> threads_;
  bool empty_ = true;
};

}  // namespace dapac
