#pragma once

#include "cli/output_files.hpp"
#include "cli/view_files.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/trace/reader.hpp"
#include "simulator/trace/summary.hpp"

namespace dapac {

/// The outputs that belong to a single run: `--trace`, `--report`, `--views`, `--out` and `--loot`.
class RunOutputs {
 public:
  /// Checks the options and adds the outputs to `files`, but touches nothing.
  RunOutputs(const RunArguments& arguments, const Scenario& scenario, FilePlan& files);

  [[nodiscard]] bool traces_in_full() const { return level_ == TraceLevel::full; }
  void make_folders() const;
  /// Opens the trace, and has the run produce what the outputs need.
  void attach(RunOptions& options);
  void write(const RunResult& result);
  /// Closes the trace, whether or not the run ended.
  void finish();

 private:
  void write_messages(const RunResult& result, const std::filesystem::path& folder) const;
  void leave_no_message(const std::filesystem::path& path, bool was_asked) const;
  /// Writes the files into a folder of the user's, under names that cannot leave it.
  void write_folder(std::string_view option, const std::filesystem::path& folder,
                    const std::vector<std::pair<std::string, ByteView>>& files) const;
  void write_loot(const RunResult& result) const;

  const RunArguments& arguments_;
  const Scenario& scenario_;
  FilePlan& files_;
  /// By user.
  std::vector<std::string> file_names_;
  TraceLevel level_ = TraceLevel::summary;
  std::optional<OpenFile> trace_;
  std::optional<ViewFiles> views_;
  std::optional<TraceSummary> summary_;
  TraceReader reader_;
  bool written_ = false;
};

/// For a run that did not get to replace them.
void warn_of_old_outputs(const RunArguments& arguments);

}  // namespace dapac
