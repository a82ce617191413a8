#include "trace/trace_setup.hpp"

#include "trace/saved_value.hpp"

namespace dapac {
namespace {

Attributes attributes_in(const SavedValue& event) {
  Attributes attributes;
  for (const auto& attribute : event["attributes"].items()) {
    attributes.push_back({attribute["name"].text(), attribute.texts_at("values")});
  }
  return attributes;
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
      flaws(event.texts_at("flaws")) {
  if (chunks == 0 || chunks > max_attributes * max_attributes) {
    throw std::invalid_argument("chunks is out of range");
  }
  if (event.has("scheme_file")) read_groups(event["scheme_file"], event["group_types"]);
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
  }
}

void TraceSetup::read_groups(const SavedValue& file, const SavedValue& types) {
  const auto names = file.texts_at("attributes");
  const auto by_position = [&](const SavedValue& named) {
    const auto at = std::ranges::find(names, named.text()) - names.begin();
    if (at >= std::min(std::ssize(names), std::ssize(attributes))) {
      throw std::invalid_argument("unknown server");
    }
    return static_cast<ServerId>(at);
  };
  for (const auto& named : file.items_at("public")) {
    public_attributes = public_attributes | only(by_position(named));
  }
  const auto fixed_by_group = types.items();
  if (file["groups"].items().size() > std::min(max_groups, fixed_by_group.size())) {
    throw std::invalid_argument("too many groups");
  }
  for (const auto& group : file["groups"].items()) {
    GroupOutline outline{{}, {}, group["serve"].text()};
    for (const auto& named : group["servers"].items()) {
      outline.servers.push_back(by_position(named));
    }
    for (const auto& named : fixed_by_group[groups.size()].items()) {
      outline.fixed = outline.fixed | only(server(named.text()));
    }
    outline.reads_all = group.has("reads");
    if (group.has("witness")) outline.witness = by_position(group["witness"]);
    for (const auto& named : group.items_at("locked_by")) {
      outline.locked_by = outline.locked_by | only(by_position(named));
    }
    if (outline.servers.empty()) throw std::invalid_argument("a group has no server");
    groups.push_back(std::move(outline));
  }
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
  const auto found = std::ranges::find(attributes, wanted, &Attribute::name);
  if (found == attributes.end()) throw std::invalid_argument("unknown server");
  return static_cast<ServerId>(found - attributes.begin());
}

Value TraceSetup::value(ServerId attribute, std::string_view wanted) const {
  const auto& values = attributes.at(raw(attribute)).values;
  const auto found = std::ranges::find(values, wanted);
  if (found == values.end()) throw std::invalid_argument("unknown value");
  return static_cast<Value>(found - values.begin());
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

}  // namespace dapac
