#pragma once

#include <boost/container/static_vector.hpp>
#include <future>
#include <vector>

#include "actors/events/events.hpp"

namespace dapac {

/// A hash of all that users, servers and the network did: every frame, delay, drop and outage.
/// Guesses are left out, so that adding an observer can be seen to change nothing.
class Fingerprint {
 public:
  /// With more than one thread, a large frame is hashed while the run goes on.
  explicit Fingerprint(std::size_t threads) : has_help_(threads > 1) {}

  void add(Micros time, const Event& event);
  [[nodiscard]] std::string text();

 private:
  using Entry = boost::container::static_vector<std::uint64_t, 6>;

  void add_move(std::uint64_t time, std::uint64_t kind, const event::Moved& moved);
  void enter(const Entry& entry);
  void catch_up();

  bool has_help_;
  std::uint64_t state_ = 0;
  /// The last number of the first entry that waits.
  std::future<std::uint64_t> awaited_;
  std::vector<Entry> waiting_;
};

}  // namespace dapac
