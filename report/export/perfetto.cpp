#include "report/export/perfetto.hpp"

#include "trace/trace_fields.hpp"

namespace dapac {

Perfetto::Perfetto(std::ostream& out) : out_(out) {
  out_ << R"({"displayTimeUnit":"ms","traceEvents":[)";
  for (const auto& [role, name] : {std::pair(Role::runner, "runner"),
                                   {Role::server, "servers"},
                                   {Role::user, "users"},
                                   {Role::observer, "observers"}}) {
    emit({role, 0}, 0, {{"ph", "M"}, {"name", "process_name"}, {"args", {{"name", name}}}});
  }
}

void Perfetto::finish() { out_ << "\n]}\n"; }

void Perfetto::emit(Track on, std::uint64_t time_us, Json entry) {
  entry["pid"] = raw(on.role);
  entry["tid"] = on.thread;
  entry["ts"] = time_us;
  out_ << (std::exchange(empty_, false) ? "\n" : ",\n") << dump(entry);
}

Perfetto::Track Perfetto::track(Role role, const std::string& name) {
  // Thread ids stay clear of the roles' process ids.
  const auto [known, is_new] = threads_.try_emplace({role, name}, threads_.size() + 10);
  const Track found{role, known->second};
  if (is_new) emit(found, 0, {{"ph", "M"}, {"name", "thread_name"}, {"args", {{"name", name}}}});
  return found;
}

/// Both ends are written on arrival, so that a lost message leaves no dangling arrow.
void Perfetto::add_message(const Json& event) {
  const auto& kind = text_in(event, "kind");
  auto from = track(Role::user, text_in(event, "user"));
  auto to = track(Role::server, text_in(event, "server"));
  if (kind != "query") std::swap(from, to);
  const Json about = {{"retrieval", event.at("retrieval")}, {"bytes", event.at("bytes")}};
  // An arrow's end binds to the slice around it, which must come first.
  const auto slice = [&](Track on, std::uint64_t time_us, const std::string& name) {
    emit(on, time_us,
         {{"ph", "X"}, {"cat", "message"}, {"name", name}, {"dur", 1}, {"args", about}});
  };
  const auto sent = count_in(event, "sent_us");
  const auto ended = count_in(event, "t_us");
  slice(from, sent, "send " + kind);
  if (text_in(event, "event") == "drop") {
    return slice(to, ended, kind + " dropped: " + text_in(event, "reason"));
  }
  const auto id = count_in(event, "message");
  emit(from, sent, {{"ph", "s"}, {"cat", "message"}, {"name", kind}, {"id", id}});
  slice(to, ended, "receive " + kind);
  emit(to, ended, {{"ph", "f"}, {"cat", "message"}, {"name", kind}, {"id", id}, {"bp", "e"}});
}

void Perfetto::add(const Json& event) {
  const auto& name = text_in(event, "event");
  if (name == "deliver" || name == "drop") return add_message(event);
  static const std::map<std::string_view, Role> marked = {
      {"step", Role::runner},    {"result", Role::runner},  {"end", Role::runner},
      {"reject", Role::server},  {"lie", Role::server},     {"outage", Role::server},
      {"restore", Role::server}, {"start", Role::user},     {"retry", Role::user},
      {"done", Role::user},      {"guess", Role::observer}, {"verdict", Role::observer}};
  const auto role = marked.find(name);
  if (role == marked.end()) return;
  emit(track(role->second, text_in(event, "actor")), count_in(event, "t_us"),
       {{"ph", "i"}, {"s", "t"}, {"cat", "run"}, {"name", name}, {"args", event}});
}

}  // namespace dapac
