#pragma once

#include <deque>
#include <map>
#include <string>

namespace dapac {

class SavedValue;

/// Says whose each event of a saved trace is. Traces from before release 0.4.0 name the user only
/// on frames, so a server's events are matched with the `deliver` of their query.
class SavedUsers {
 public:
  /// Takes every event in order. The name is empty for an event that is no one user's.
  std::string user_of(const SavedValue& event);

 private:
  struct Query {
    std::string retrieval;
    std::string user;
  };
  struct Inbox {
    /// Delivered, in order, and not yet read.
    std::deque<Query> waiting;
    /// Whose query the server read last.
    std::string serving;
  };

  void note_delivery(const SavedValue& event);
  std::string user_at_server(const SavedValue& event);

  bool names_all_users_ = false;
  bool has_observers_ = false;
  bool is_over_tcp_ = false;
  std::map<std::string, Inbox> inboxes_;
  /// For guesses, which may come long after their queries.
  std::map<std::string, std::string> by_retrieval_;
};

}  // namespace dapac
