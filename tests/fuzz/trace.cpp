#include <sstream>

#include "base/input_error.hpp"
#include "cli/report/export/perfetto.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/trace_text.hpp"
#include "simulator/trace/reader.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<TraceSummary> summary;
  std::ostringstream timeline;
  Perfetto perfetto(timeline);
  TraceReader reader("fuzz.jsonl", [&](const SavedValue& event) {
    add_to_summary(summary, event);
    perfetto.add(event);
  });
  try {
    reader.feed(text_of({data, size}));
    std::ignore = reader.finish();
  } catch (const InputError&) {
    return 0;
  }
  Terminal out(true);
  describe_trace(out, summary.value());
  trace_json(summary.value());
  run_page(summary.value());
  return 0;
}
