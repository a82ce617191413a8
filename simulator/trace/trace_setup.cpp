#include "simulator/trace/trace_setup.hpp"

#include "adversary/privacy/measures/exposure.hpp"
#include "simulator/trace/saved_value.hpp"
#include "simulator/trace/step_title.hpp"

namespace dapac {
namespace {

Attributes attributes_in(const SavedValue& event) {
  return transformed(event["attributes"].items(), [](const SavedValue& attribute) {
    return Attribute{attribute["name"].text(), attribute.texts_at("values")};
  });
}

}  // namespace

TraceSetup::TraceSetup(const SavedValue& event)
    : attributes(attributes_in(event)),
      shape(shape_of(attributes)),
      name(event["name"].text()),
      description(event["description"].text()),
      seed(as<Seed>(event["seed"].count())),
      scheme(event["scheme"].text()),
      collusion(event["collusion"].count()),
      formula_rate(event.text_at("formula_rate")),
      level(event["level"].keyword<TraceLevel>()),
      transport(event["transport"].keyword<Transport>()),
      message_bytes(event["message_bytes"].count()),
      chunks(event["chunks"].count()),
      flaws(event.texts_at("flaws")),
      programs(event.texts_at("programs")),
      timeout(event["network"]["timeout_us"].time()) {
  if (const auto given = event["network"].find("timeout_is_default")) {
    timeout_is_default = given->flag();
  }
  if (chunks == 0 || chunks > max_attributes * max_attributes) {
    throw std::invalid_argument("chunks is out of range");
  }
  if (event.has("scheme_file")) read_groups(event["scheme_file"], event["group_types"]);
  if (const auto counts = event.find("replicas")) {
    replicas = Replicas(transformed(attributes, [&](const Attribute& one) -> std::size_t {
      return (*counts)[one.name].count();
    }));
  }
  if (const auto compute = event["network"].find("compute")) read_cores(*compute);
  if (const auto lies = event.find("liars")) {
    for (const auto lie : lies->entries()) liars[server(lie.key())] = lie.text();
  }
  for (const auto& observer : event["observers"].items()) {
    auto& watches = observers.emplace_back(Observer{observer["name"].text(), {}, {}}).watches;
    for (const auto& watched : observer["watches"].items()) {
      const auto id = server(watched.text());
      if (contains(set_of(watches), id)) throw std::invalid_argument("a server is watched twice");
      watches.push_back(id);
    }
    if (observer.has("sees_times")) {
      observers.back().sees_queries = observer["sees_queries"].flag();
      observers.back().sees_times = observer["sees_times"].flag();
    }
    const auto chance = observer.items_at("chance");
    observers.back().chance =
        chance.size() == 2
            ? Fraction(std::min(chance[0].count(), chance[1].count()), chance[1].count())
            : chance_of_guessing(nullptr, shape, set_of(watches) | public_attributes);
  }
}

std::string machine_in(const SavedValue& event, std::string_view key) {
  const auto replica = event.find("replica");
  return event[key].text() + (replica ? " (replica " + std::to_string(replica->count()) + ")" : "");
}

void TraceSetup::read_cores(const SavedValue& compute) {
  cores.resize(replicas.total());
  for (const auto one : compute.entries()) {
    const auto its_server = server(one.key());
    const auto machines = one.items_at("replicas");
    for (const auto at : replicas.of(its_server)) {
      cores[replicas.place_of(its_server, at)] =
          (raw(at) < machines.size() ? machines[raw(at)] : one)["cores"].count();
    }
  }
}

Replica TraceSetup::replica(ServerId server, const SavedValue& event) const {
  const auto number = replicas.count(server) > 1 ? event.find("replica") : std::nullopt;
  if (!number) return {};
  if (number->count() - 1 >= replicas.count(server)) number->refuse("is out of range");
  return as<Replica>(number->count() - 1);
}

void TraceSetup::read_groups(const SavedValue& file, const SavedValue& types) {
  const auto names = file.texts_at("attributes");
  const auto by_position = [&](const SavedValue& named) {
    const auto at = index_of(names, named.view());
    if (!at || *at >= attributes.size()) throw std::invalid_argument("unknown server");
    return as<ServerId>(*at);
  };
  const auto set_at = [&](const SavedValue& map, std::string_view key) {
    return set_of(transformed(map.items_at(key), by_position));
  };
  public_attributes = set_at(file, "public");
  if (file.has("field")) {
    parts = static_cast<std::size_t>(std::countr_zero(file["field"].count() | Field::largest));
  }
  if (parts == 0) throw std::invalid_argument("the field has no such size");
  bool is_general = parts > 1;
  const auto fixed_by_group = types.items();
  if (file["groups"].items().size() > std::min(max_groups, fixed_by_group.size())) {
    throw std::invalid_argument("too many groups");
  }
  for (const auto& group : file["groups"].items()) {
    GroupOutline outline{
        transformed(group["servers"].items(), by_position),
        {},
        group["serve"].is_list() ? joined(group.texts_at("serve"), "; ") : group["serve"].text()};
    for (const auto& named : fixed_by_group[groups.size()].items()) {
      outline.fixed = outline.fixed | only(server(named.text()));
    }
    is_general = is_general || group.has("ask") || group["serve"].is_list();
    outline.reads_all = group.has("reads");
    if (group.has("witness")) outline.guard = Witness{by_position(group["witness"])};
    if (group.has("locked_by")) outline.guard = Lock{set_at(group, "locked_by")};
    if (outline.servers.empty()) throw std::invalid_argument("a group has no server");
    groups.push_back(std::move(outline));
  }
  if (is_general) general_scheme = file.json();
}

const GroupOutline* TraceSetup::group_of(Type type) const {
  for (std::size_t at = 0; at < groups.size(); ++at) {
    if (groups[at].fixed == type.fixed &&
        (type.group == GroupName::none || raw(type.group) == at + 1)) {
      return &groups[at];
    }
  }
  return nullptr;
}

ServerId TraceSetup::server(std::string_view wanted) const {
  if (const auto at = index_of(attributes, wanted, &Attribute::name)) return as<ServerId>(*at);
  throw std::invalid_argument("unknown server");
}

Value TraceSetup::value(ServerId attribute, std::string_view wanted) const {
  if (const auto at = index_of(attributes.at(raw(attribute)).values, wanted)) return as<Value>(*at);
  throw std::invalid_argument("unknown value");
}

Policy TraceSetup::policy(const SavedValue& values) const {
  const auto listed = values.items();
  if (listed.size() < attributes.size()) values.refuse("has too few values");
  Policy named{};
  for (const auto attribute : shape.servers()) {
    named = shape.with(named, attribute, value(attribute, listed[raw(attribute)].view()));
  }
  return named;
}

std::string TraceSetup::step_title(const SavedValue& event) const {
  if (event.has("wait_us")) return duration_text(event["wait_us"].time()) + " pass";
  if (!event.has("user") && !event.has("users")) return "a crowd";
  StepTitle title{
      event.has("users") ? count_text(event["users"].count(), "user") : event["user"].text(),
      event.text_at("attack"),
      event.text_at("with"),
      event.text_at("server"),
      {}};
  title.many = event.has("users");
  if (event.has("to")) title.changes_to = policy_text(attributes, policy(event["to"]));
  title.revoked_at = joined(event.texts_at("revoked"));
  title.written = event.has("written");
  if (event.has("target")) {
    title.target = policy_text(attributes, policy(event["target"]));
  }
  return title.text();
}

}  // namespace dapac
