#pragma once

#include <set>

#include "cli/commands.hpp"
#include "simulator/trace/saved_users.hpp"
#include "simulator/trace/trace_setup.hpp"

namespace dapac {

/// `dapac trace --events`: prints the events that the options choose, as they are read.
class EventListing {
 public:
  /// Refuses what can be refused without the trace.
  explicit EventListing(const TraceArguments& arguments);

  /// `line` is the event as it is stored.
  void add(const SavedValue& event, std::string_view line);
  /// Prints what is left, and refuses a user or a step that the whole trace did not have.
  void finish();
  void flush();

 private:
  void read_setup(const SavedValue& event);
  void note_user(const std::string& user);
  [[nodiscard]] bool concerns_user(const SavedValue& event, const std::string& user) const;
  [[nodiscard]] bool concerns_server(const SavedValue& event) const;

  const TraceArguments& arguments_;
  std::optional<std::string> wanted_user_;
  std::optional<std::string> wanted_server_;
  std::optional<std::uint64_t> wanted_step_;
  std::set<std::string_view> wanted_kinds_;

  std::optional<TraceSetup> setup_;
  SavedUsers users_;
  /// The first so many, for a suggestion.
  std::set<std::string> names_;
  bool met_user_ = false;
  std::uint64_t steps_ = 0;
  bool is_in_step_ = false;
  bool is_users_step_ = false;
  std::string unprinted_;
};

}  // namespace dapac
