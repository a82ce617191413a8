#include "simulator/trace/scheme_record.hpp"

#include "base/json.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

using Names = std::vector<std::string>;

Names usable_names(const Description& scheme) {
  // Inside a mask's brackets, a reader would cut these off.
  const auto is_space = [](char letter) {
    return letter == ' ' || letter == '\t' || letter == '\n';
  };
  const bool usable = std::ranges::all_of(scheme.attributes, [&](const std::string& name) {
    return name != "*" && name.find_first_of(",()") == std::string::npos &&
           !is_space(name.front()) && !is_space(name.back());
  });
  return usable ? scheme.attributes : letter_names(scheme.attributes.size());
}

std::string serve_text(const Description& scheme, const Share& share, const Names& names) {
  if (scheme.users_pick_chunks) return "any";
  Names terms;
  for (const auto chunk : share.chunks) {
    terms.push_back(factor_text(chunk.factor) + chunk_name(scheme, chunk.number));
  }
  for (const auto mask : share.masks) {
    const auto& [name, attributes] = scheme.masks[mask.number];
    terms.push_back(
        factor_text(mask.factor) + name + "(" +
        (attributes == first_servers(names.size()) ? "*" : joined(named(attributes, names))) + ")");
  }
  return joined(terms, " + ");
}

Names share_texts(const Description& scheme, const Description::Group& group, const Names& names) {
  return transformed(group.serve,
                     [&](const Share& share) { return serve_text(scheme, share, names); });
}

std::string ask_text(const Ask& ask) {
  Names terms;
  for (const auto& [letter, its_terms] : {std::pair("r", &ask.randoms), {"e", &ask.wanted}}) {
    for (const auto term : *its_terms) {
      terms.push_back(factor_text(term.factor) + letter + std::to_string(term.number + 1));
    }
  }
  return joined(terms, " + ");
}

}  // namespace

std::string serve_text(const Description& scheme, const Share& share) {
  return serve_text(scheme, share, usable_names(scheme));
}

Json scheme_file_json(const Description& scheme) {
  const auto names = usable_names(scheme);
  Json file = {{"name", scheme.name}};
  if (!scheme.summary.empty()) file["description"] = scheme.summary;
  file["attributes"] = names;
  if (scheme.public_attributes != ServerSet{}) {
    file["public"] = named(scheme.public_attributes, names);
  }
  file["chunks"] = scheme.chunks;
  if (scheme.field.size() > 2) file["field"] = scheme.field.size();
  for (const auto& described : scheme.groups) {
    const auto& [servers, serve, reads_all, guard, ask] = described;
    Json group = {{"servers", named(set_of(servers), names)}};
    // Released traces have `witness` before `reads`, and `locked_by` after it.
    visit_cases(
        guard, [](Unguarded) {},
        [&](Witness witness) { group["witness"] = names[raw(witness.server)]; },
        [&](Lock lock) {
          if (described.reads_all) group["reads"] = "all";
          group["locked_by"] = named(lock.servers, names);
        });
    if (reads_all) group["reads"] = "all";
    const auto shares = share_texts(scheme, described, names);
    group["serve"] = shares.size() == 1 ? Json(shares[0]) : Json(shares);
    for (std::size_t at = 0; at < ask.size(); ++at) {
      group["ask"][names[raw(servers[at])]] = ask_text(ask[at]);
    }
    file["groups"].push_back(group);
  }
  return file;
}

Json type_json(const Attributes& attributes, Type type) {
  const auto values = values_of(attributes, type.member);
  auto json = Json::object();
  for (const auto attribute : members(type.fixed & first_servers(attributes.size()))) {
    json[attributes[raw(attribute)].name] = values[raw(attribute)];
  }
  return json;
}

Json row_json(const Attributes& attributes, const Row& row) {
  if (row.stamp && row == Row::for_stamp(*row.stamp)) return {{"stamp", raw(*row.stamp)}};
  Json json = {{"type", type_json(attributes, row.type)}};
  const auto shape = shape_of(attributes);
  if (raw(row.type.member) < shape.policy_count() &&
      shape.first_like(row.type.member, row.type.fixed & shape.all()) != row.type.member) {
    json["spelled_as"] = values_of(attributes, row.type.member);
  }
  if (row.type.group != GroupName::none) json["group"] = raw(row.type.group);
  if (row.part != Part{}) json["part"] = raw(row.part) + 1;
  if (!row.chunks.empty()) json["chunks"] = row.chunks;
  json["coefficients"] = bits_text(row.coefficients);
  if (row.shift) json["shift"] = raw(*row.shift);
  if (row.stamp) json["stamp"] = raw(*row.stamp);
  return json;
}

std::vector<GroupOutline> outline_groups(const Scheme& scheme) {
  const auto names = usable_names(scheme.description());
  return transformed(scheme.groups(), [&](const Group& group) {
    return GroupOutline{group.servers, group.fixed,
                        joined(share_texts(scheme.description(), group, names), "; "),
                        group.reads_all, group.guard};
  });
}

}  // namespace dapac
