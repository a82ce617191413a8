#pragma once

#include <deque>
#include "cli/output_files.hpp"
#include "cli/process/file_writing.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {

/// `--views`: each observer's view as JSON lines, and the truth in a file of its own.
class ViewFiles {
 public:
  /// Adds the outputs to `files`, but touches nothing.
  ViewFiles(std::filesystem::path folder, const Scenario& scenario, FilePlan& files);

  void make_folder() const { dapac::make_folder(folder_); }
  /// Opens the files. They are written in place, as a trace is.
  ViewRequest open();
  void close();

 private:
  std::filesystem::path folder_;
  const Scenario& scenario_;
  /// Those of the observers, and then that of the truth.
  std::vector<std::filesystem::path> paths_;
  std::deque<OpenFile> files_;
};

}  // namespace dapac
