#pragma once

#include <nlohmann/json_fwd.hpp>

#include "adversary/privacy/sighting.hpp"
#include "simulator/scenario/system.hpp"

// What servers see, as traces, views and outside programs have it.
namespace dapac {

std::string holder_text(Holder holder);
nlohmann::ordered_json notice_json(const Attributes& attributes, const ChangeNotice& notice);
nlohmann::ordered_json view_line(const System& system, const Sighting& sighting);

}  // namespace dapac
