#include "simulator/trace/saved_users.hpp"

#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

/// What a server reports of a frame that it could not decode.
constexpr std::string_view no_retrieval = "0000000000000000#0";

}  // namespace

void SavedUsers::note_delivery(const SavedValue& event) {
  if (event["kind"].view() != "query") return;
  Query query{event["retrieval"].text(), event["user"].text()};
  if (has_observers_) by_retrieval_[query.retrieval] = query.user;
  inboxes_[event["server"].text()].waiting.push_back(std::move(query));
}

std::string SavedUsers::user_at_server(const SavedValue& event) {
  auto& [waiting, serving] = inboxes_[event["actor"].text()];
  const auto retrieval = event["retrieval"].view();
  const bool is_undecodable = retrieval == no_retrieval && event.key() == "reject";
  if (event.key() == "query" || is_undecodable) {
    // Over TCP, the frame may be a stranger's, which has no `deliver`.
    const bool is_next = !waiting.empty() && (!is_over_tcp_ || is_undecodable ||
                                              waiting.front().retrieval == retrieval);
    serving = is_next ? waiting.front().user : "";
    if (is_next) waiting.pop_front();
  }
  return serving;
}

std::string SavedUsers::user_of(const SavedValue& event) {
  const auto name = event.key();
  if (name == "setup") {
    has_observers_ = !event.items_at("observers").empty();
    is_over_tcp_ = event.text_at("transport") == "tcp";
  }
  // A retrieval's first event shows which kind of trace this is.
  if (name == "start") names_all_users_ = event.has("user");
  if (name == "deliver" && !names_all_users_) note_delivery(event);
  if (name == "result") {
    inboxes_.clear();
    by_retrieval_.clear();
  }
  if (names_all_users_ || event.has("user") || !event.has("retrieval")) {
    return event.text_at("user");
  }
  if (name == "start" || name == "retry" || name == "done") return event["actor"].text();
  return name == "guess" ? value_at(by_retrieval_, event["retrieval"].text())
                         : user_at_server(event);
}

}  // namespace dapac
