#pragma once

#include <set>
#include "actors/outside.hpp"
#include "simulator/programs/program.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

/// A program as any number of users.
class UserProgram final : public OutsideUser {
 public:
  UserProgram(ProgramPool& pool, const Assignment& assignment, const System& system,
              const Database& database);

  std::vector<Exchange> queries(UserSecrets& user) override;
  Frame decode(RetrievalId retrieval, std::span<const Exchange> exchanges) override;
  void abandon(RetrievalId retrieval, std::span<const Exchange> exchanges) override;
  /// What it would send for this policy. Nobody issued its credentials, and no reply comes.
  RowsByServer rows_for(Policy wanted, UserRandomness& randomness);

  [[nodiscard]] ProgramUse use() const { return {ProgramRole::user, program_.part(), retrievals_}; }

 private:
  std::vector<Exchange> retrieve(Wallet& wallet, const Bits& seed);

  const System& system_;
  std::size_t message_bytes_;
  std::size_t most_query_bytes_;
  Program program_;
  std::uint64_t retrievals_ = 0;
  /// Those for which it has not had `replies`.
  std::set<RetrievalId> under_way_;
};

}  // namespace dapac
