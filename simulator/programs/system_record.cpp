#include "simulator/programs/system_record.hpp"

#include "base/json.hpp"
#include "simulator/trace/network_record.hpp"
#include "simulator/trace/scheme_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

Json numbers_in(ServerSet set) { return transformed(members(set), raw<ServerId>); }

Json numbers_in(const Bits& bits) {
  auto numbers = Json::array();
  for_each_one(bits, [&](std::size_t at) { numbers.push_back(at); });
  return numbers;
}

Json group_layout(const Group& group) {
  const auto share_json = [](const BinaryShare& share) {
    return Json{{"chunks", share.chunks}, {"masks", share.masks}};
  };
  const auto ask_json = [](const BinaryAsk& ask) {
    return Json{{"server", ask.server},
                {"part", ask.part},
                {"randoms", numbers_in(ask.randoms)},
                {"wanted", numbers_in(ask.wanted)}};
  };
  Json json = {{"servers", group.servers},
               {"fixed", numbers_in(group.fixed)},
               {"label", group.name},
               {"reads_all", group.reads_all},
               {"shares", transformed(group.shares, share_json)},
               {"asks", transformed(group.asks, ask_json)},
               {"witness", nullptr},
               {"locked_by", Json::array()}};
  visit_cases(
      group.guard, [](Unguarded) {}, [&](Witness witness) { json["witness"] = witness.server; },
      [&](Lock lock) { json["locked_by"] = numbers_in(lock.servers); });
  return json;
}

Json layout_json(const Scheme& scheme) {
  auto masks = Json::array();
  for (std::size_t mask = 0; mask < scheme.mask_count(); ++mask) {
    masks.push_back(numbers_in(scheme.mask(mask).attributes));
  }
  auto decoder = Json::array();
  for (const auto& numbers : scheme.decoder().chunks) {
    decoder.push_back(transformed(numbers, [&](std::size_t number) {
      const auto& yield = scheme.decoder().yields[number];
      return Json{
          {"group", yield.group}, {"asks", yield.asks}, {"shares", numbers_in(yield.shares)}};
    }));
  }
  return {{"chunks", scheme.chunk_count()},
          {"public", numbers_in(scheme.known_to({}))},
          {"users_pick_chunks", scheme.users_pick_chunks()},
          {"masks", masks},
          {"groups", transformed(scheme.groups(), group_layout)},
          {"decoder", decoder}};
}

void add_system(Json& json, const System& system, std::size_t message_bytes) {
  json["attributes"] = transformed(system.attributes, [](const Attribute& one) {
    return Json{{"name", one.name}, {"values", one.values}};
  });
  json["scheme"] = scheme_file_json(system.scheme.description());
  json["layout"] = layout_json(system.scheme);
  json["message_bytes"] = message_bytes;
  if (system.replicas.need_routes()) json["replicas"] = replicas_json(system);
}

}  // namespace

Json system_json(std::string_view type, const System& system, std::size_t message_bytes) {
  Json json = {{"type", type}};
  add_system(json, system, message_bytes);
  return json;
}

Json init_json(ProgramRole role, const System& system, std::size_t message_bytes) {
  Json json = {{"type", "init"}, {"role", keyword(role)}};
  add_system(json, system, message_bytes);
  return json;
}

Json keys_json(const Attributes& attributes, const Deployment& deployment, ServerSet issuers) {
  Json json = {{"common", hex(deployment.common_key.bytes)}};
  for (const auto attribute : members(issuers)) {
    json["issuers"][attributes[raw(attribute)].name] =
        hex(deployment.issuers[raw(attribute)].secret.bytes);
  }
  return json;
}

Json wallet_json(const Attributes& attributes, const Wallet& wallet) {
  Json json = {{"holder", holder_text(wallet.holder)},
               {"policy", values_of(attributes, wallet.policy)}};
  for (std::size_t at = 0; at < attributes.size(); ++at) {
    json["credentials"][attributes[at].name] = hex(wallet.credentials[at].key.bytes);
  }
  if (!wallet.route.empty()) json["route"] = route_json(wallet.route);
  return json;
}

}  // namespace dapac
