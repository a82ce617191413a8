#pragma once

#include "simulator/audit/proven_attack.hpp"

namespace dapac {

/// Who gets what.
std::string attack_headline(const ProvenAttack& attack);
/// What to send and what to XOR, in the system's own names. The steps have no numbers yet.
std::vector<std::string> attack_steps(const ProvenAttack& attack);
std::string attack_proof(const ProvenAttack& attack);

}  // namespace dapac
