#pragma once

#include "protocol/scheme.hpp"

namespace dapac {

// What honest queries cost a server and a line. Times that follow these can give attributes away.

/// No honest query makes this server XOR more terms. Some do so many, unless masks cancel.
std::size_t dearest_terms(const Scheme& scheme, ServerId server);

/// A query's chunk indices, shifts and stamp are random, and take more bytes as they grow.
enum class Numbers : std::uint8_t { lowest, highest };

/// The length of this user's first query to the server.
std::size_t query_length(const Scheme& scheme, ServerId server, Policy user, Numbers numbers);

/// No honest query to this server is longer.
std::size_t longest_query(const Scheme& scheme, ServerId server);

/// Whether the length can depend on more than the sequence number.
bool query_length_varies(const Scheme& scheme, ServerId server);

}  // namespace dapac
