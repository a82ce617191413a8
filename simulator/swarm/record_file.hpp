#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <thread>
#include <vector>

namespace dapac {

/// A file that is only added to: a heading, and then records that each have a length and a
/// checksum.
class RecordFile {
 public:
  /// Opens or makes the file, and locks it. Throws `InputError` if another process has it.
  explicit RecordFile(std::filesystem::path path);
  ~RecordFile();

  /// As it was when it was opened.
  [[nodiscard]] std::string_view content() const { return content_; }

  struct Damage {
    /// Where each stretch begins that lies between records and is none.
    std::vector<std::size_t> offsets;
    std::size_t bytes = 0;
    bool reaches_the_end = false;
  };
  /// Hands `take` each record from `offset` on, and skips what is damaged. A record that it turns
  /// down counts as damage.
  Damage read(std::size_t offset, const std::function<bool(std::string_view)>& take) const;

  /// Cuts off damage that no record follows, as a kill in the middle of a write leaves.
  void drop_damaged_end(const Damage& damage);
  void append_bytes(std::string_view bytes);
  /// It reaches the disk within about a second.
  void append(std::string_view record);
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::string_view content_;
  std::atomic<bool> unsynced_ = false;
  std::jthread syncer_;
};

}  // namespace dapac
