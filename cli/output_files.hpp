#pragma once

#include <filesystem>
#include <map>

#include "cli/commands.hpp"
#include "cli/process/file_writing.hpp"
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

/// For an output that had nothing to hold. An older file at its path could be taken for it.
void warn_of_unwritten(const std::string& option, const std::string& path,
                       const std::string& reason);

/// Whether writing there would replace nothing, or only a file of one's own kind.
bool is_vacant_or_starts_with(const std::filesystem::path& path, std::string_view start);

bool is_vacant_or_a_log(const std::filesystem::path& path);

}  // namespace dapac
