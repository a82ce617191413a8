#pragma once

#include "adversary/secrecy/answer_solver.hpp"
#include "adversary/secrecy/measures/leakage.hpp"
#include "base/progress.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

Bytes stored_sum(const Database& database, const ChunkSum& chunks);
std::string first_bytes_of(ByteView bytes);

/// Compares every chunk that a user can solve for with the stored bytes, and adds to the
/// step's figures of theft. Without a target, `stolen` is of the message that suffered most.
/// `chunk_bytes` is the full length, whatever the database keeps.
void verify_thefts(const AnswerSolver& solver, const Entitlement& owned,
                   std::optional<Policy> target, const Database& database, std::size_t chunk_bytes,
                   StepResult& result, const ProgressHook& progress = {});

}  // namespace dapac
