#include <cmath>

#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/system_options.hpp"
#include "simulator/sweep/calibration.hpp"

namespace dapac {

namespace {

std::string speed_text(double bytes_per_second) {
  return bytes_per_second < 1e9 ? fmt::format("{:.0f} MB/s", std::ceil(bytes_per_second / 1e6))
                                : fmt::format("{:.1f} GB/s", bytes_per_second / 1e9);
}

}  // namespace

ExitStatus calibrate_command(const Option& scheme) {
  FilePlan files;
  // These three differ most in what a term costs: a stored chunk, a pad or a lock.
  const auto choices = scheme ? std::vector{scheme_option("--scheme", *scheme, files)}
                              : std::vector<SchemeChoice>{SchemeKind::paper, SchemeKind::witnessed,
                                                          SchemeKind::sealed};
  open_outputs(files);
  ProgressBar progress;
  const auto phase = logging_phases(Logger::sweep, progress.hook());
  std::vector<ComputeSettings> timed;
  for (const auto& choice : choices) {
    if (phase) phase("timing servers under " + choice.name(), timed.size(), choices.size());
    timed.push_back(calibrate(scheme_to_time(choice)));
  }
  progress.clear();

  // The geometric middle is wrong by the same factor for the cheapest scheme and the dearest.
  const auto middle = [&](auto figure) {
    const auto [least, most] = std::ranges::minmax(transformed(
        timed, [&](const ComputeSettings& one) { return static_cast<double>(figure(one)); }));
    return std::sqrt(std::max(least, 1.0) * most);
  };
  auto out = stdout_text();
  out.line({"compute:"});
  out.line({"  speed: " + speed_text(middle([](const auto& one) { return *one.speed; }))});
  out.line({fmt::format("  per_term: {:.0f}ns",
                        middle([](const auto& one) { return one.per_term.count(); }))});
  out.line({fmt::format("  per_query: {:.0f}ns",
                        middle([](const auto& one) { return one.per_query.count(); }))});
  out.line({"  cores: 1"});
  for (std::size_t at = 0; at < timed.size(); ++at) {
    out.line(
        {{fmt::format("# Under {}, one core of this machine does {}, and takes {}ns for a term.",
                      choices[at].name(), speed_text(static_cast<double>(*timed[at].speed)),
                      timed[at].per_term.count()),
          Tone::faint}});
  }
  if (!scheme) {
    out.line(
        {{"# The section lies between these. `dapac calibrate --scheme NAME` fits one scheme "
          "closely.",
          Tone::faint}});
  }
  print(out.text());
  return ExitStatus::held;
}

}  // namespace dapac
