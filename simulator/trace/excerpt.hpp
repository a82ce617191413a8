#pragma once

#include <map>
#include <set>

#include "actors/events/cause.hpp"
#include "simulator/trace/trace_setup.hpp"

namespace dapac {

/// The start of one user's part in a step, in enough detail to draw.
struct Excerpt {
  struct Flight {
    MessageKind kind{};
    ServerId server{};
    Micros sent{};
    Micros ended{};
    std::optional<DropCause> dropped;
    Replica replica{};
  };
  /// Something that happened at the user or, if one is named, at a server.
  struct Mark {
    Micros time{};
    std::optional<ServerId> server;
    std::string label;
    Replica replica{};
  };
  struct Downtime {
    ServerId server{};
    OutageKind kind{};
    Micros from{};
    std::optional<Micros> to;
    Replica replica{};
  };
  /// A query of the first retrieval. Only a full trace has them.
  struct Request {
    ServerId server{};
    std::string retrieval;
    Rows rows;
    /// Empty unless it was answered.
    std::string pad_series;
  };

  static constexpr std::size_t most_retrievals = 3;
  static constexpr std::size_t most_coefficients = 200;

  /// Takes each event of the step, and keeps those that fit.
  void add(const TraceSetup& setup, const SavedValue& event);

  std::string user;
  /// Set where it was chosen because it ended so.
  std::optional<Outcome> failure;
  std::size_t retrievals_begun = 0;
  std::vector<Flight> flights;
  std::vector<Mark> marks;
  std::vector<Downtime> downtimes;
  std::vector<Request> requests;
  bool rows_too_large = false;
  /// Whether the user had more messages than are kept.
  bool cut_short = false;

 private:
  friend class FailureFinder;

  void add_own(const TraceSetup& setup, const SavedValue& event);
  void add_request(const TraceSetup& setup, const SavedValue& event);

  std::set<std::string, std::less<>> retrievals_;
  std::size_t coefficients_ = 0;
};

/// Follows each honest retrieval of a step until it ends, to find the one that went worst.
class FailureFinder {
 public:
  /// Returns a retrieval that has just ended worse than any before it.
  std::optional<Excerpt> add(const TraceSetup& setup, const SavedValue& event,
                             const std::vector<Excerpt::Downtime>& open_downtimes);

 private:
  std::map<std::string, Excerpt, std::less<>> under_way_;
  std::optional<Cause> worst_;
};

/// Keeps `downtimes` up to date with an `outage` or `restore` event.
void track_outage(std::vector<Excerpt::Downtime>& downtimes, const TraceSetup& setup,
                  const SavedValue& event);

}  // namespace dapac
