#include "simulator/trace/view_record.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {

std::string holder_text(Holder holder) { return fmt::format("{:016x}", raw(holder)); }

Json notice_json(const Attributes& attributes, const ChangeNotice& notice) {
  Json json = {
      {"holder", holder_text(notice.holder)},
      {"revoked", Json::array()},
      {"granted", Json::array()},
      {"closed_up_to", notice.highest_answered ? Json(raw(*notice.highest_answered)) : Json()}};
  for (const auto& [claim, is_revoked] : notice.revoked) {
    const auto& attribute = attributes[raw(claim.attribute)];
    json[is_revoked ? "revoked" : "granted"].push_back(
        {{"attribute", attribute.name}, {"value", attribute.values[raw(claim.value)]}});
  }
  return json;
}

Json view_line(const System& system, const Sighting& sighting) {
  const auto& attributes = system.attributes;
  Json line = {
      {"type", keyword(sighting.kind)},
      {"t_us", sighting.time ? Json(sighting.time->count()) : Json()},
      {"server", attributes[raw(sighting.server)].name},
      {"holder", sighting.retrieval ? Json(holder_text(sighting.retrieval->holder)) : Json()}};
  if (system.replicas.need_routes()) line["replica"] = number_of(sighting.replica);
  if (sighting.kind == Sighting::Kind::notice) {
    line.update(notice_json(attributes, sighting.notice));
    return line;
  }
  line["sequence"] = sighting.retrieval ? Json(raw(sighting.retrieval->sequence)) : Json();
  if (sighting.kind == Sighting::Kind::query && sighting.retrieval) {
    line["values"] =
        type_json(attributes, {system.scheme.known_to(only(sighting.server)), sighting.claimed});
  }
  line["frame"] = sighting.frame ? Json(hex(*sighting.frame)) : Json();
  return line;
}

}  // namespace dapac
