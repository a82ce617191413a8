#pragma once

#include "simulator/swarm/record_file.hpp"
#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// Gives the runs of some record files in order of number, each once. A file's records are nearly
/// in order, so it need keep only the lowest number of each block of them, and load a block when
/// that number's turn comes.
class StoredRuns {
 public:
  /// The record as a numbered run of that scenario, if it is one.
  using Decoder =
      std::function<std::optional<FinishedRun>(std::string_view record, std::size_t scenario)>;

  explicit StoredRuns(Decoder decode) : decode_(std::move(decode)) {}

  /// The places that follow are in this file.
  void begin_file(std::filesystem::path path);
  /// Takes a file's places in rising order, and all before the first call of `next`.
  void note(FileRange place, std::size_t scenario, RunNumber number);
  /// Of two records of one run, it gives that of the later revision. If they still disagree, as
  /// they can over TCP, it gives one that failed.
  std::optional<FinishedRun> next();

 private:
  struct Block {
    RunNumber lowest{};
    std::size_t scenario = 0;
    std::size_t file = 0;
    FileRange range;
  };

  void load(const Block& block);

  Decoder decode_;
  std::vector<std::filesystem::path> files_;
  std::vector<Block> blocks_;
  /// For each scenario, the place in `blocks_` of its last block in the present file.
  std::map<std::size_t, std::size_t> last_blocks_;
  bool is_sorted_ = false;
  std::map<RunNumber, FinishedRun> loaded_;
};

}  // namespace dapac
