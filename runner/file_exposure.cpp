#include "runner/file_exposure.hpp"

#include <fmt/core.h>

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

bool is_own(const FileExposure& exposure, const DataFile* file) {
  return std::ranges::any_of(exposure.owned,
                             [&](Policy policy) { return exposure.files.file_of(policy) == file; });
}

}  // namespace

std::uint64_t FileExposure::describe(std::span<StolenChunks> loot) const {
  if (scenario.files.empty()) return 0;
  std::uint64_t exposed = 0;
  std::set<std::pair<const DataFile*, ChunkIndex>> counted;
  for (auto& taken : loot) {
    const auto* file = files.file_of(taken.message);
    if (file == nullptr || is_own(*this, file)) {
      taken.content = file == nullptr
                          ? "it holds no file"
                          : "it holds " + file->source.name + ", which is this user's too";
      continue;
    }
    std::size_t bytes = 0;
    std::size_t start = 0;
    std::string preview;
    for (const auto index : taken.chunks) {
      const auto part = overlap_of(index, scenario.chunk_bytes(), file_header_bytes, file->bytes);
      if (part.length == 0) continue;
      if (bytes == 0) start = part.in_content;
      if (preview.size() < preview_bytes && part.in_content == start + preview.size()) {
        const auto chunk = solver.knowledge().solve({{taken.message, index}}).value();
        preview += text_of(chunk).substr(part.in_chunk, std::min(part.length, preview_bytes));
      }
      bytes += part.length;
      if (counted.emplace(file, index).second) exposed += part.length;
    }
    taken.content = bytes == 0
                        ? "that is only the padding of " + file->source.name
                        : fmt::format("that is {} of {}: {}",
                                      bytes == file->bytes
                                          ? "all " + size_text(bytes)
                                          : size_text(bytes) + " of the " + size_text(file->bytes),
                                      file->source.name, preview_of(bytes_of(preview), bytes));
  }
  return exposed;
}

StolenFiles FileExposure::gather(std::span<const StolenChunks> loot) const {
  struct PartialFile {
    Bytes bytes;
    std::set<ChunkIndex> chunks;
    std::size_t filled = 0;
  };
  std::map<std::string, PartialFile> pieces;
  for (const auto& taken : loot) {
    const auto* file = files.file_of(taken.message);
    if (!scenario.files.empty() && (file == nullptr || is_own(*this, file))) continue;
    const auto size = file != nullptr
                          ? file->bytes
                          : scenario.message_bytes - (scenario.is_signed() ? signature_bytes : 0);
    for (const auto index : taken.chunks) {
      const auto part =
          overlap_of(index, scenario.chunk_bytes(), file != nullptr ? file_header_bytes : 0, size);
      if (part.length == 0) continue;
      auto& piece =
          pieces[file != nullptr ? file->source.name
                                 : joined(values_of(scenario.attributes, taken.message), ",")];
      if (!piece.chunks.insert(index).second) continue;
      piece.bytes.resize(size, 0);
      piece.filled += part.length;
      const auto solved = solver.knowledge().solve({{taken.message, index}}).value();
      std::copy_n(&solved[part.in_chunk], part.length, &piece.bytes[part.in_content]);
    }
  }
  StolenFiles stolen;
  for (auto& [name, piece] : pieces) {
    stolen.emplace(piece.filled == piece.bytes.size() ? name : name + ".partial",
                   std::move(piece.bytes));
  }
  return stolen;
}

}  // namespace dapac
