#pragma once

#include <functional>

#include "protocol/messages.hpp"
#include "protocol/user_randomness.hpp"

namespace dapac {

using RowsByServer = std::vector<Rows>;

/// Algorithm 2, lines 1 to 23: the rows that a user sends each server to get `wanted`.
RowsByServer build_queries(const Scheme& scheme, Policy wanted, UserRandomness& randomness);

/// The same, if the user asks each server only for some types, among them those of `wanted`.
RowsByServer build_rows(const Scheme& scheme, Policy wanted, UserRandomness& randomness,
                        const std::function<std::vector<Type>(ServerId)>& types_for);

/// The public code that users run: `build_queries`, or something that stands in for it.
using Client = std::function<RowsByServer(const Scheme&, Policy, UserRandomness&)>;

/// All of a row that a user's coins decide: its coefficients, and then any shift or stamp.
Bits drawn_bits(const Scheme& scheme, const Row& row);

}  // namespace dapac
