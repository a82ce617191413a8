#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>

#include "cli/commands.hpp"
#include "runner/scenario/scenario.hpp"

namespace dapac {

/// The files that a command will read and write, checked before its work begins.
class FilePlan {
 public:
  void reads(const std::filesystem::path& path);
  /// The files that a scenario names.
  void reads(const Scenario& scenario);
  /// Refuses, as bad usage, a path that is an input or another output.
  void writes(std::string_view option, const Option& path);
  /// Throws unless every output can be written. Leaves nothing behind.
  void check_writable() const;

 private:
  std::map<std::string, std::string> role_by_identity_;
  std::vector<std::filesystem::path> outputs_;
};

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

/// A file written in place, line by line, so that what precedes a crash can be read.
class LineFile {
 public:
  explicit LineFile(std::filesystem::path path);
  void write(std::string_view line);
  void close();

 private:
  std::filesystem::path path_;
  std::vector<char> buffer_;
  std::ofstream out_;
};

}  // namespace dapac
