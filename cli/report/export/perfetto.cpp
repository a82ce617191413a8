#include "cli/report/export/perfetto.hpp"

#include "base/json.hpp"
#include "simulator/trace/saved_value.hpp"
#include "simulator/trace/trace_setup.hpp"

namespace dapac {

Perfetto::Perfetto(std::ostream& out) : out_(out) {
  out_ << R"({"displayTimeUnit":"ms","traceEvents":[)";
  for (const auto& [role, name] : {std::pair(Role::runner, "runner"),
                                   {Role::server, "servers"},
                                   {Role::user, "users"},
                                   {Role::observer, "observers"}}) {
    emit({role, 0}, {}, {{"ph", "M"}, {"name", "process_name"}, {"args", {{"name", name}}}});
  }
}

void Perfetto::finish() { out_ << "\n]}\n"; }

void Perfetto::emit(const Track& on, Ticks time, Json entry) {
  entry["pid"] = raw(on.role);
  entry["tid"] = on.thread;
  entry["ts"] = std::chrono::duration<double, std::micro>(time).count();
  out_ << (std::exchange(empty_, false) ? "\n" : ",\n") << dump(entry);
}

Perfetto::Track& Perfetto::track(Role role, const std::string& name) {
  // Thread ids stay clear of the roles' process ids.
  const auto [known, is_new] = tracks_.try_emplace({role, name}, Track{role, tracks_.size() + 10});
  if (is_new) {
    emit(known->second, {}, {{"ph", "M"}, {"name", "thread_name"}, {"args", {{"name", name}}}});
  }
  return known->second;
}

Perfetto::Ticks Perfetto::take_slot(Track& on, Ticks earliest) {
  const auto slot = std::max(on.free_from, earliest);
  on.free_from = slot + Ticks(1);
  return slot;
}

/// Both ends of an arrow are written on arrival, so that a lost message leaves none dangling.
void Perfetto::add_message(const SavedValue& event, bool leaves) {
  constexpr double half_a_tick_us = 0.005;
  const auto kind = event["kind"].text();
  const auto id = event["message"].count();
  auto* from = &track(Role::user, event["user"].text());
  auto* to = &track(Role::server, machine_in(event, "server"));
  if (kind != "query") std::swap(from, to);
  const Ticks now = event["t_us"].time();
  if (leaves) {
    sent_at_[id] = take_slot(*from, now);
    return;
  }
  const Json about = {{"message", id},
                      {"user", event["user"].text()},
                      {"retrieval", event["retrieval"].text()},
                      {"bytes", event["bytes"].count()}};
  const auto slice = [&](const Track& on, Ticks time, const std::string& name) {
    emit(on, time,
         {{"ph", "X"},
          {"cat", "message"},
          {"name", name},
          {"dur", half_a_tick_us},
          {"args", about}});
  };
  const auto known = sent_at_.extract(id);
  const auto sent = known ? known.mapped() : take_slot(*from, event["sent_us"].time());
  const auto ended = take_slot(*to, std::max(now, sent + Ticks(1)));
  slice(*from, sent, "send " + kind);
  if (event.key() == "drop") {
    return slice(*to, ended, kind + " dropped: " + event["reason"].text());
  }
  emit(*from, sent, {{"ph", "s"}, {"cat", "message"}, {"name", kind}, {"id", id}});
  slice(*to, ended, "receive " + kind);
  emit(*to, ended, {{"ph", "f"}, {"cat", "message"}, {"name", kind}, {"id", id}, {"bp", "e"}});
}

void Perfetto::add(const SavedValue& event) {
  const auto name = event.key();
  const auto user = users_.user_of(event);
  if (name == "send" || name == "duplicate") return add_message(event, true);
  if (name == "deliver" || name == "drop") return add_message(event, false);
  static const std::map<std::string_view, Role> marked = {
      {"step", Role::runner},      {"result", Role::runner},  {"end", Role::runner},
      {"reject", Role::server},    {"lie", Role::server},     {"outage", Role::server},
      {"restore", Role::server},   {"start", Role::user},     {"retry", Role::user},
      {"done", Role::user},        {"guess", Role::observer}, {"notice", Role::server},
      {"verdict", Role::observer}, {"failover", Role::user}};
  const auto role = marked.find(name);
  if (role == marked.end()) return;
  auto& on = track(role->second, role->second == Role::server ? machine_in(event, "actor")
                                                              : event["actor"].text());
  auto about = Json::parse(event.json(), nullptr, false);
  if (!user.empty() && about.is_object()) about["user"] = user;
  emit(on, take_slot(on, event["t_us"].time()),
       {{"ph", "i"}, {"s", "t"}, {"cat", "run"}, {"name", name}, {"args", about}});
}

}  // namespace dapac
