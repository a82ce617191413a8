#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <thread>
#include <vector>

// Files that are only added to: a heading, and then records that each have a length and a checksum.
namespace dapac {

/// Where some bytes lie in a file.
struct FileRange {
  std::uint64_t offset = 0;
  std::uint64_t bytes = 0;

  bool operator==(const FileRange&) const = default;
  [[nodiscard]] std::uint64_t end() const { return offset + bytes; }
};

/// Reads through a small buffer, since the pages of a mapped file would count as memory in use.
class RecordReader {
 public:
  explicit RecordReader(std::filesystem::path path);

  /// As it was when it was opened.
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Fewer where the file ends. They last until the next call.
  std::string_view bytes_in(FileRange wanted);

  using Taker = std::function<bool(FileRange place, std::string_view record)>;
  /// Hands `take` each record that begins from `offset` and before `end`. Returns the damage, which
  /// is whatever lies between them, and any record that it turns down.
  std::vector<FileRange> read(std::uint64_t offset, const Taker& take,
                              std::uint64_t end = UINT64_MAX);

 private:
  std::optional<std::string_view> record_at(std::uint64_t offset);
  std::uint64_t checksum_of(FileRange range);

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t size_ = 0;
  std::string buffer_;
  std::uint64_t buffer_offset_ = 0;
};

class RecordWriter {
 public:
  /// Opens or makes the file, and locks it. Throws `InputError` if another process has it.
  explicit RecordWriter(std::filesystem::path path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Why the file could not be locked. Some shared file systems have no locks.
  [[nodiscard]] std::error_code lock_error() const { return lock_error_; }

  void truncate(std::uint64_t size);
  void append_bytes(std::string_view bytes);
  /// It reaches the disk within about a second. If that fails, a later call throws.
  void append(std::string_view record);
  /// Throws unless everything has reached the disk.
  void finish();
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  void sync_every_second(const std::stop_token& stop);

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::error_code lock_error_;
  std::atomic<bool> unsynced_ = false;
  /// The kernel reports a failed write only once.
  std::atomic<int> sync_errno_ = 0;
  std::jthread syncer_;
};

}  // namespace dapac
