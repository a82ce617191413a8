#include <iostream>

#include "actors/trace/reader.hpp"
#include "base/text/wording.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/perfetto.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/trace_text.hpp"

namespace dapac {
namespace {

/// Reads the trace once, for the summary and for Perfetto if there is one.
TraceSummary read_trace(const std::string& path, std::istream& in, Perfetto* perfetto) {
  std::optional<TraceSummary> summary;
  TraceReader reader(path, [&](const SavedValue& event) {
    add_to_summary(summary, event);
    if (perfetto != nullptr) perfetto->add(event);
  });
  std::error_code unknown_size;
  const auto size = std::filesystem::file_size(path, unknown_size);
  ProgressBar progress;
  std::string block(std::size_t{1} << 16, '\0');
  for (std::uint64_t done = 0; in; done += block.size()) {
    in.read(block.data(), std::ssize(block));
    reader.feed({block.data(), static_cast<std::size_t>(in.gcount())});
    // Not before the first block: whatever feeds a pipe may be asking for a password.
    if (progress.is_due()) {
      progress.update("reading the trace, at " + size_text(done), done, unknown_size ? 0 : size);
    }
  }
  progress.clear();
  if (!in.eof()) {
    refuse_usage("cannot read " + path + ": " + std::generic_category().message(errno));
  }
  if (const auto warning = reader.finish()) warn(*warning);
  if (!summary) throw std::logic_error("a trace without a setup was accepted");
  return std::move(*summary);
}

}  // namespace

ExitStatus trace_command(const TraceArguments& arguments) {
  if (!arguments.path) refuse_usage("trace needs a FILE, which `dapac run --trace FILE` writes");
  const auto& path = *arguments.path;
  std::ifstream file;
  auto& in = path == "-" ? std::cin : file;
  if (&in == &file) file.open(path, std::ios::binary);
  if (!in) refuse_usage("cannot read " + path + ": " + std::generic_category().message(errno));
  FilePlan files;
  files.reads(&in == &file ? path : "/dev/stdin");
  files.writes("--report", arguments.report);
  files.writes("--perfetto", arguments.perfetto);
  open_outputs(files);

  const auto summarise = [&](Perfetto* perfetto) {
    const auto summary = read_trace(path, in, perfetto);
    auto out = stdout_text();
    describe_trace(out, summary);
    print(arguments.json ? trace_json(summary) + "\n" : out.text());
    if (arguments.report) replace_file(*arguments.report, run_page(summary));
  };
  if (!arguments.perfetto) {
    summarise(nullptr);
    return ExitStatus::held;
  }
  replace_file(*arguments.perfetto, [&](std::ostream& out) {
    Perfetto perfetto(out);
    summarise(&perfetto);
    perfetto.finish();
  });
  return ExitStatus::held;
}

}  // namespace dapac
