#include <fstream>
#include <iostream>

#include "base/text/wording.hpp"
#include "cli/event_listing.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/perfetto.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/trace_text.hpp"
#include "simulator/trace/reader.hpp"

namespace dapac {
namespace {

/// Reads the trace once, for the summary and for the other two if they are wanted.
std::optional<TraceSummary> read_trace(const std::string& path, std::istream& in,
                                       Perfetto* perfetto, EventListing* listing) {
  std::optional<TraceSummary> summary;
  TraceReader reader(path, [&](const SavedValue& event) {
    add_to_summary(summary, event);
    if (perfetto != nullptr) perfetto->add(event);
    if (listing != nullptr) listing->add(event, reader.line());
  });
  std::error_code unknown_size;
  const auto size = std::filesystem::file_size(path, unknown_size);
  ProgressBar progress;
  std::string block(std::size_t{1} << 16, '\0');
  for (std::uint64_t done = 0; in; done += block.size()) {
    in.read(block.data(), std::ssize(block));
    reader.feed({block.data(), static_cast<std::size_t>(in.gcount())});
    if (listing != nullptr) {
      // The lines show the progress, and nobody reads the rest of them after `| head`.
      listing->flush();
      if (print_failure()) return summary;
      continue;
    }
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
  log_info(Logger::cli, fmt::format("read {} from {}", count_text(summary->events, "event"), path));
  return summary;
}

}  // namespace

ExitStatus trace_command(const TraceArguments& arguments) {
  if (!arguments.path) refuse_usage("trace needs a FILE, which `dapac run --trace FILE` writes");
  const auto& path = *arguments.path;
  std::optional<EventListing> listing;
  if (arguments.events) {
    listing.emplace(arguments);
  } else if (arguments.user || arguments.server || arguments.step || !arguments.kinds.empty()) {
    refuse_usage("--user, --server, --step and --kind choose among events, so they need --events");
  }
  if (arguments.events && (arguments.report || arguments.perfetto)) {
    refuse_usage("--report and --perfetto show the whole trace, so they cannot go with --events");
  }
  std::ifstream file;
  auto& in = path == "-" ? std::cin : file;
  if (&in == &file) file.open(path, std::ios::binary);
  if (!in) refuse_usage("cannot read " + path + ": " + std::generic_category().message(errno));
  FilePlan files;
  files.reads(&in == &file ? path : "/dev/stdin");
  files.writes("--report", arguments.report);
  files.writes("--perfetto", arguments.perfetto);
  open_outputs(files);

  if (listing) {
    read_trace(path, in, nullptr, &*listing);
    if (!print_failure()) listing->finish();
    return ExitStatus::held;
  }
  const auto summarise = [&](Perfetto* perfetto) {
    const auto summary = read_trace(path, in, perfetto, nullptr).value();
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
