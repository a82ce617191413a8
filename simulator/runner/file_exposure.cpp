#include "simulator/runner/file_exposure.hpp"

#include <fmt/format.h>
#include <boost/icl/interval_set.hpp>

#include "base/text/printable.hpp"

#include "base/text/printable.hpp"

namespace dapac {
namespace {

constexpr std::size_t preview_bytes = 48;

/// Where a chunk falls in the content that starts at `start` of its message.
struct Overlap {
  std::size_t in_chunk = 0;
  std::size_t in_content = 0;
  std::size_t length = 0;
};

Overlap overlap_of(ChunkIndex index, std::size_t chunk_bytes, std::size_t start, std::size_t size) {
  const auto first = raw(index) * chunk_bytes;
  const auto from = std::max(first, start);
  const auto to = std::min(first + chunk_bytes, start + size);
  return from < to ? Overlap{from - first, from - start, to - from} : Overlap{};
}

/// The first line of the first `bytes` of all that was stolen.
std::string preview_of(ByteView bytes, std::size_t all) {
  auto text = text_of(bytes).substr(0, preview_bytes);
  text = text.substr(0, text.find_first_of("\r\n", text.find_first_not_of("\r\n")));
  text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
  const auto shown = printable(text);
  const auto* ending = text.size() + std::string_view("\r\n").size() < all ? "\"..." : "\"";
  // A letter that a chunk's edge cuts in two adds a few escapes. Many mean that it is not text.
  return !text.empty() && shown.size() <= text.size() + text.size() / 4
             ? '"' + shown + ending
             : hex(bytes.first(std::min<std::size_t>(bytes.size(), 8)));
}

bool is_own(const FileExposure& exposure, std::size_t entry) {
  return std::ranges::any_of(exposure.owned, [&](Policy policy) {
    return std::ranges::count(exposure.scenario.file_map.files_of(policy), entry,
                              &MessageLayout::PlacedFile::entry) > 0;
  });
}

using ByteIntervals = boost::icl::interval_set<std::size_t>;

ByteIntervals::interval_type interval_of(Overlap part) {
  return ByteIntervals::interval_type::right_open(part.in_content, part.in_content + part.length);
}

/// What the stolen chunks give away of one foreign file, in words. Adds those bytes to `exposed`.
std::string describe_file(const FileExposure& exposure, const StolenChunks& taken,
                          MessageLayout::PlacedFile placed, ByteIntervals& exposed) {
  const auto& file = exposure.scenario.files[placed.entry];
  // A line end in it would pass for the end of this file's description.
  const auto name = printable(file.source.name);
  std::size_t bytes = 0;
  std::size_t start = 0;
  std::string preview;
  for (const auto index : taken.chunks) {
    const auto part = overlap_of(index, exposure.scenario.chunk_bytes(), placed.offset, file.bytes);
    if (part.length == 0) continue;
    if (bytes == 0) start = part.in_content;
    // The preview is one unbroken stretch of the file, so it ends at the first missing chunk.
    if (!exposure.scenario.is_virtual() && preview.size() < preview_bytes &&
        part.in_content == start + preview.size()) {
      const auto chunk = exposure.solver.solve({{taken.message, index}}).value();
      preview += text_of(chunk).substr(part.in_chunk, std::min(part.length, preview_bytes));
    }
    bytes += part.length;
    exposed += interval_of(part);
  }
  if (bytes == 0) {
    return (exposure.scenario.bundles ? "that is no part of " : "that is only the padding of ") +
           name;
  }
  return fmt::format(
      "that is {} of {}{}",
      bytes == file.bytes ? "all " + size_text(bytes)
                          : size_text(bytes) + " of the " + size_text(file.bytes),
      name, exposure.scenario.is_virtual() ? "" : ": " + preview_of(bytes_of(preview), bytes));
}

}  // namespace

std::uint64_t FileExposure::describe(std::span<StolenChunks> loot) const {
  if (scenario.files.empty()) return 0;
  // Several messages may hold one file, and each of its bytes must count only once.
  std::map<std::size_t, ByteIntervals> exposed;
  for (auto& taken : loot) {
    std::vector<std::string> foreign;
    std::vector<std::string> own;
    for (const auto placed : scenario.file_map.files_of(taken.message)) {
      if (is_own(*this, placed.entry)) {
        own.push_back(printable(scenario.files[placed.entry].source.name));
      } else {
        foreign.push_back(describe_file(*this, taken, placed, exposed[placed.entry]));
      }
    }
    taken.content = !foreign.empty() ? joined(foreign, "\n")
                    : own.empty()    ? "it holds no file"
                                     : fmt::format("it holds {}, which {} this user's too",
                                                   joined(own), own.size() == 1 ? "is" : "are");
  }
  std::uint64_t bytes = 0;
  for (const auto& [entry, intervals] : exposed) bytes += boost::icl::length(intervals);
  return bytes;
}

StolenFiles FileExposure::gather(std::span<const StolenChunks> loot) const {
  StolenFiles stolen;
  std::map<std::string, ByteIntervals> intervals;
  const auto add = [&](const StolenChunks& taken, const std::string& name, std::size_t offset,
                       std::size_t size) {
    for (const auto index : taken.chunks) {
      const auto part = overlap_of(index, scenario.chunk_bytes(), offset, size);
      if (part.length == 0) continue;
      auto& [bytes, is_whole] = stolen[name];
      auto& filled = intervals[name];
      if (boost::icl::contains(filled, interval_of(part))) continue;
      bytes.resize(size, 0);
      filled += interval_of(part);
      is_whole = boost::icl::length(filled) == size;
      const auto solved = solver.solve({{taken.message, index}}).value();
      std::copy_n(&solved[part.in_chunk], part.length, &bytes[part.in_content]);
    }
  };
  for (const auto& taken : loot) {
    if (scenario.files.empty()) {
      add(taken, joined(values_of(scenario.attributes, taken.message), ","), 0,
          scenario.message_bytes - (scenario.is_signed() ? signature_bytes : 0));
    }
    for (const auto [entry, offset] : scenario.file_map.files_of(taken.message)) {
      if (!is_own(*this, entry)) {
        add(taken, scenario.files[entry].source.name, offset, scenario.files[entry].bytes);
      }
    }
  }
  return stolen;
}

}  // namespace dapac
