#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>

#include "cli/commands.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// An output may replace a scenario, a scheme, a key or a resume file only if that is its own kind.
enum class Output : std::uint8_t {
  report,
  /// It holds whatever the scenario's files do, so it may look like anything.
  message,
  resume_file,
  attack,
  shrunk,
  design,
};

/// The files that a command will read and write, checked before its work begins.
class FilePlan {
 public:
  void reads(const std::filesystem::path& path);
  /// The files that a scenario names.
  void reads(const Scenario& scenario);
  /// Refuses, as bad usage, a path that is an input or another output.
  void writes(std::string_view option, const Option& path, Output kind = Output::report);
  /// Throws unless every output can be written. Leaves nothing behind.
  void check_writable() const;

 private:
  std::map<std::string, std::string> role_by_identity_;
  std::vector<std::pair<std::filesystem::path, Output>> outputs_;
};

/// A device, a pipe or an inherited file, which is written as it is.
bool is_special_file(const std::filesystem::path& path);
/// A file or folder that is there and is not empty.
bool has_content(const std::filesystem::path& path);
void make_folder(const std::filesystem::path& path);

/// Whether a symbolic link at the path is written through, or replaced.
enum class Links : std::uint8_t { follow, replace };

/// Writes beside `path` and then renames, so that a failure leaves what was there.
void replace_file(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write, Links links = Links::follow);

inline void replace_file(const std::filesystem::path& path, std::string_view content,
                         Links links = Links::follow) {
  replace_file(
      path, [&](std::ostream& out) { out << content; }, links);
}

/// Whether writing there would replace nothing, or only a file of one's own kind.
bool is_vacant_or_starts_with(const std::filesystem::path& path, std::string_view start);

/// A file written in place, so that what precedes a crash can be read. Errors name `shown`.
class OpenFile final : public std::streambuf {
 public:
  OpenFile(const std::filesystem::path& path, std::filesystem::path shown);
  void write(std::string_view text);
  void flush();
  void close();

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override;
  int overflow(int letter) override;

  std::filesystem::path shown_;
  std::vector<char> buffer_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace dapac
