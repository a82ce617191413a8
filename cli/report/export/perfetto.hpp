#pragma once

#include <chrono>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <ostream>
#include <string>

#include "simulator/trace/saved_users.hpp"

namespace dapac {

class SavedValue;

/// Streams a trace as Trace Event JSON: a track for each actor, and an arrow for each message.
class Perfetto {
 public:
  explicit Perfetto(std::ostream& out);

  void add(const SavedValue& event);
  void finish();

 private:
  enum class Role : std::uint8_t { runner = 1, server, user, observer };
  /// Hundredths of a microsecond.
  using Ticks = std::chrono::duration<double, std::ratio<1, 100'000'000>>;
  struct Track {
    Role role;
    std::size_t thread;
    Ticks free_from{};
  };

  Track& track(Role role, const std::string& name);
  /// Viewers cannot tell which of several slices at one time an arrow is of, so each gets its own.
  static Ticks take_slot(Track& on, Ticks earliest);
  void add_message(const SavedValue& event, bool leaves);
  void emit(const Track& on, Ticks time, nlohmann::ordered_json entry);

  std::ostream& out_;
  std::map<std::pair<Role, std::string>, Track> tracks_;
  /// The slot in which each message that is under way was sent.
  std::map<std::uint64_t, Ticks> sent_at_;
  bool empty_ = true;
  SavedUsers users_;
};

}  // namespace dapac
