#include "cli/event_listing.hpp"

#include <fmt/ranges.h>

#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/report/text/event_text.hpp"
#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

constexpr std::size_t most_remembered_names = 50'000;

}  // namespace

EventListing::EventListing(const TraceArguments& arguments) : arguments_(arguments) {
  if (arguments.user) wanted_user_ = composed(*arguments.user);
  if (arguments.step) {
    wanted_step_ = parse_option("--step", *arguments.step, parse_count, CountRange{1, UINT64_MAX});
  }
  const auto names = transformed(event_kinds(), &EventKind::name);
  for (const auto& list : arguments.kinds) {
    for (const auto& kind : split_at_commas(list)) {
      const auto at = index_of(names, lower_case(kind));
      if (!at) {
        refuse_usage("--kind: there is no kind of event {}; the kinds are {}", in_quotes(kind),
                     fmt::join(names, ", "));
      }
      wanted_kinds_.insert(names[*at]);
    }
  }
}

void EventListing::read_setup(const SavedValue& event) {
  const auto names = names_of(setup_.emplace(event).attributes);
  if (!arguments_.server) return;
  const auto at = index_of(names, composed(*arguments_.server), composed);
  if (!at) refuse_usage("--server: " + unknown("server", *arguments_.server, views_of(names)));
  wanted_server_ = names[*at];
}

void EventListing::note_user(const std::string& user) {
  if (!wanted_user_ || met_user_ || user.empty()) return;
  met_user_ = composed(user) == wanted_user_;
  // From here on, names are compared as the trace spells them.
  if (met_user_) wanted_user_ = user;
  if (names_.size() < most_remembered_names) names_.insert(user);
}

/// A step's beginning and its result concern the user who takes it, and any accomplice.
bool EventListing::concerns_user(const SavedValue& event, const std::string& user) const {
  return user == wanted_user_ ||
         (is_users_step_ && (event.key() == "step" || event.key() == "result"));
}

bool EventListing::concerns_server(const SavedValue& event) const {
  // A user may have a server's name.
  const bool is_actor =
      kind_of_event(event).logger == Logger::server && event["actor"].view() == wanted_server_;
  return is_actor || event.text_at("server") == wanted_server_ ||
         (event.key() == "done" && index_of(event.texts_at("silent"), *wanted_server_));
}

void EventListing::add(const SavedValue& event, std::string_view line) {
  if (!setup_) read_setup(event);
  const auto user = users_.user_of(event);
  note_user(user);
  if (event.key() == "step") {
    const auto accomplice = event.text_at("with");
    note_user(accomplice);
    ++steps_;
    is_in_step_ = true;
    is_users_step_ = user == wanted_user_ || accomplice == wanted_user_;
  }
  const bool is_chosen = (!wanted_user_ || concerns_user(event, user)) &&
                         (!wanted_server_ || concerns_server(event)) &&
                         (!wanted_step_ || (is_in_step_ && steps_ == wanted_step_)) &&
                         (wanted_kinds_.empty() || wanted_kinds_.contains(event.key()));
  if (event.key() == "result") is_in_step_ = false;
  if (!is_chosen) return;
  if (arguments_.json) {
    unprinted_.append(trimmed(line)) += '\n';
    return;
  }
  unprinted_ += event_line(*setup_, event, user) + '\n';
  for (const auto& row : row_lines(event, user)) unprinted_ += row + '\n';
}

void EventListing::flush() { print(std::exchange(unprinted_, {})); }

void EventListing::finish() {
  flush();
  if (wanted_user_ && !met_user_) {
    const std::vector<std::string_view> names(names_.begin(), names_.end());
    refuse_usage("--user: " + unknown("user", *arguments_.user, names));
  }
  if (wanted_step_ > steps_) refuse_usage("--step: this trace has " + count_text(steps_, "step"));
}

}  // namespace dapac
