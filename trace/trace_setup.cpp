#include "trace/trace_setup.hpp"

#include "trace/trace_fields.hpp"

namespace dapac {
namespace {

Attributes attributes_in(const Json& event) {
  Attributes attributes;
  for (const auto& attribute : event.at("attributes")) {
    attributes.push_back(
        {text_in(attribute, "name"), attribute.at("values").get<std::vector<std::string>>()});
  }
  return attributes;
}

}  // namespace

TraceSetup::TraceSetup(const Json& event)
    : attributes(attributes_in(event)),
      shape(shape_of(attributes)),
      name(text_in(event, "name")),
      description(text_in(event, "description")),
      seed(as<Seed>(count_in(event, "seed"))),
      scheme(text_in(event, "scheme")),
      collusion(count_in(event, "collusion")),
      formula_rate(event.at("formula_rate").is_null() ? "" : text_in(event, "formula_rate")),
      level(keyword_in<TraceLevel>(event, "level")),
      transport(keyword_in<Transport>(event, "transport")),
      message_bytes(count_in(event, "message_bytes")),
      chunks(count_in(event, "chunks")),
      flaws(event.at("flaws").get<std::vector<std::string>>()) {
  if (chunks == 0 || chunks > max_attributes * max_attributes) {
    throw std::invalid_argument("chunks is out of range");
  }
  if (event.contains("scheme_file")) read_groups(event["scheme_file"], event.at("group_types"));
  const auto lies = event.value("liars", Json::object());
  for (const auto& [liar, lie] : lies.items()) liars[server(liar)] = lie.get<std::string>();
  for (const auto& observer : event.at("observers")) {
    auto& watches = observers.emplace_back(Observer{text_in(observer, "name"), {}, {}}).watches;
    for (const auto& watched : observer.at("watches")) {
      const auto id = server(watched.get<std::string>());
      if (contains(set_of(watches), id)) throw std::invalid_argument("a server is watched twice");
      watches.push_back(id);
    }
  }
}

void TraceSetup::read_groups(const Json& file, const Json& types) {
  const auto names = file.at("attributes").get<std::vector<std::string>>();
  const auto by_position = [&](const Json& named) {
    const auto at = std::ranges::find(names, named.get<std::string>()) - names.begin();
    if (at >= std::min(std::ssize(names), std::ssize(attributes))) {
      throw std::invalid_argument("unknown server");
    }
    return static_cast<ServerId>(at);
  };
  for (const auto& named : file.value("public", Json::array())) {
    public_attributes = public_attributes | only(by_position(named));
  }
  if (file.at("groups").size() > max_groups) throw std::invalid_argument("too many groups");
  for (const auto& group : file["groups"]) {
    GroupOutline outline{{}, {}, text_in(group, "serve")};
    for (const auto& named : group.at("servers")) outline.servers.push_back(by_position(named));
    for (const auto& named : types.at(groups.size())) {
      outline.fixed = outline.fixed | only(server(named.get<std::string>()));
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

Policy TraceSetup::policy(const Json& values) const {
  Policy named{};
  for (const auto attribute : shape.servers()) {
    named = shape.with(named, attribute,
                       value(attribute, values.at(raw(attribute)).get<std::string>()));
  }
  return named;
}

}  // namespace dapac
