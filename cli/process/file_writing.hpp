#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <streambuf>
#include <vector>

namespace dapac {

/// A device, a pipe or an inherited file, which is written as it is.
bool is_special_file(const std::filesystem::path& path);
/// A file or folder that is there and is not empty.
bool has_content(const std::filesystem::path& path);
void make_folder(const std::filesystem::path& path);

/// Whether a symbolic link at the path is written through, or replaced.
enum class Links : std::uint8_t { follow, replace };

/// Where a file is or will be, once all links have been followed.
std::filesystem::path resolved(const std::filesystem::path& path);
/// Throws unless `replace_file` could write there. Leaves nothing behind.
void check_replaceable(const std::filesystem::path& path, Links links);

/// Writes beside `path` and then renames, so that a failure leaves what was there. A file that
/// cannot be replaced by one with the same owner, such as a bind mount, is written in place.
void replace_file(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write, Links links = Links::follow);

inline void replace_file(const std::filesystem::path& path, std::string_view content,
                         Links links = Links::follow) {
  replace_file(
      path, [&](std::ostream& out) { out << content; }, links);
}

/// A file written in place, so that what precedes a crash can be read. Errors name `shown`.
class OpenFile final : public std::streambuf {
 public:
  OpenFile(const std::filesystem::path& path, std::filesystem::path shown);
  void write(std::string_view text);
  void flush();
  /// Waits until a plain file is on the disk.
  void sync_to_disk();
  void close();

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override;
  int overflow(int letter) override;

  std::filesystem::path shown_;
  std::vector<char> buffer_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace dapac
