#include "simulator/swarm/stored_runs.hpp"

#include "simulator/swarm/outdated_runs.hpp"

namespace dapac {
namespace {

/// A merge holds about one block of each shard at a time.
constexpr std::uint64_t stored_block_bytes = std::uint64_t{24} << 10;

auto precedence(const FinishedRun& run) {
  return std::pair(revision_of(run.result), !run.result.passed());
}

}  // namespace

void StoredRuns::begin_file(std::filesystem::path path) {
  files_.push_back(std::move(path));
  last_blocks_.clear();
}

void StoredRuns::note(FileRange place, std::size_t scenario, RunNumber number) {
  const auto [last, is_first] = last_blocks_.try_emplace(scenario);
  if (is_first || place.end() - blocks_[last->second].range.offset > stored_block_bytes) {
    last->second = blocks_.size();
    blocks_.push_back({number, scenario, files_.size() - 1, place});
  }
  auto& block = blocks_[last->second];
  block.lowest = std::min(block.lowest, number);
  block.range.bytes = place.end() - block.range.offset;
}

void StoredRuns::load(const Block& block) {
  const auto keep = [&](FileRange /*place*/, std::string_view record) {
    if (auto run = decode_(record, block.scenario)) {
      const auto known = loaded_.find(run->number);
      if (known == loaded_.end() || precedence(*run) > precedence(known->second)) {
        loaded_.insert_or_assign(run->number, std::move(*run));
      }
    }
    return true;
  };
  // It is opened each time, since there may be more shards than a process may have open files.
  RecordReader(files_[block.file]).read(block.range.offset, keep, block.range.end());
}

std::optional<FinishedRun> StoredRuns::next() {
  if (!std::exchange(is_sorted_, true)) std::ranges::sort(blocks_, std::greater{}, &Block::lowest);
  while (!blocks_.empty() && (loaded_.empty() || blocks_.back().lowest <= loaded_.begin()->first)) {
    load(blocks_.back());
    blocks_.pop_back();
  }
  if (loaded_.empty()) return std::nullopt;
  return std::move(loaded_.extract(loaded_.begin()).mapped());
}

}  // namespace dapac
