#pragma once

#include "protocol/attributes.hpp"
#include "protocol/server.hpp"
#include "simulator/programs/role.hpp"

namespace dapac {

/// A reply of a program that is not that of dapac's own server.
struct ReplyDifference {
  const Attributes& attributes;
  const Deployment& deployment;
  ByteView query_frame;
  const ServedQuery& expected;
  /// That of dapac's server, after the query.
  const ServerLog& log;
  Frame came;
  /// Whether the program was killed earlier in the run.
  bool has_crashed = false;
};

/// The query in words, what was expected and why, what came, and the first row that differs.
ProgramFault explain(std::string part, const ReplyDifference& difference);

}  // namespace dapac
