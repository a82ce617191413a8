#include "simulator/scenario/bottleneck.hpp"
#include <fmt/format.h>
#include "base/text/wording.hpp"

namespace dapac {

std::string bottleneck_text(const Bottleneck& found, std::string_view server,
                            std::uint64_t longest_queue) {
  const auto busy = percent_text(found.busy.real());
  const auto wait = duration_text(found.mean_wait);
  if (found.resource == Resource::cores) {
    return fmt::format(
        "server {} was the bottleneck: it was busy {} of the time, and up to {} waited", server,
        busy, count_text(longest_queue, "query", "queries"));
  }
  if (found.resource == Resource::uplink) {
    return fmt::format(
        "the uplink of server {} was the bottleneck: it was busy {} of the time, and the mean wait "
        "for it was {}",
        server, busy, wait);
  }
  return fmt::format(
      "each user's {} was the bottleneck: it was busy for {} of a mean retrieval, which is {}",
      found.resource == Resource::downlink ? "downlink" : "uplink", busy, wait);
}

}  // namespace dapac
