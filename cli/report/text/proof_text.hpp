#pragma once

#include "base/text/terminal.hpp"
#include "simulator/audit/proof.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

constexpr std::string_view proof_key =
    "Take a message that differs from the user's in just some attributes. Cross out each group "
    "that checks one of them, and each mask that ignores one. Secrecy fails only if some XOR of "
    "what remains has a chunk and no mask.";
constexpr std::string_view ask_key =
    "A group with `ask` is crossed out only if the servers that would still answer have "
    "independent r.";

/// Why nothing leaks in this case, in a sentence or two.
std::string reason_text(const ProofCase& one);
/// A heading, and a row for the cases that are alike.
std::vector<Cells> proof_rows(const System& system, const Proof& proof);
/// Says how many cases are left out, if any are.
std::string proof_cut_note(const Proof& proof);

}  // namespace dapac
