#include <sstream>

#include "base/input_error.hpp"
#include "report/export/perfetto.hpp"
#include "report/export/records.hpp"
#include "report/html/html.hpp"
#include "report/text/digest_text.hpp"
#include "trace/reader.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<Digest> digest;
  std::ostringstream timeline;
  Perfetto perfetto(timeline);
  TraceReader reader("fuzz.jsonl", [&](const Saved& event) {
    digest_event(digest, event);
    perfetto.add(event);
  });
  try {
    reader.feed(text_of({data, size}));
    std::ignore = reader.finish();
  } catch (const InputError&) {
    return 0;
  }
  Terminal out(true);
  describe_digest(out, digest.value());
  digest_json(digest.value());
  run_page(digest.value());
  return 0;
}
