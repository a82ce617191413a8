#pragma once

#include "protocol/messages.hpp"
#include "protocol/row_sum.hpp"
#include "protocol/user_randomness.hpp"

namespace dapac {

// A witness holds a pair to one message in each retrieval. Each row of the pair has a random shift,
// and adds the stamp of each picked position under that shift. The witness gives out just one
// stamp. Gates tie the three answers to the values that their servers verified.

/// The stamp that a row with this shift adds for the message at `position`.
constexpr Stamp stamp_at(std::size_t position, Shift shift) {
  return as<Stamp>(position ^ raw(shift));
}

std::uint64_t gate_stream(ServerId attribute, Value value);
std::uint64_t stamp_stream(Stamp stamp);
std::size_t stamp_and_gate_count(const Scheme& scheme);

// What is asked.

/// Nothing for a group without a witness.
std::optional<Shift> draw_shift(const Group& group, UserRandomness& randomness);
/// Adds the witness's row, if there is one, for the stamp that goes with the pair's rows for
/// `wanted`.
void ask_for_stamp(const Scheme& scheme, Policy wanted, std::span<Rows> queries);

// What a server checks and adds.

bool has_right_shift(const Group& group, const Row& row);
std::optional<Refusal> check_stamp(const Scheme& scheme, ServerId server, const Row& row);
/// The whole answer of a witness, and a part of each of its pair's.
void add_stamps_and_gates(const RowSum& sum, const Row& row, const Key& masks);

}  // namespace dapac
