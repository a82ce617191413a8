#include "cli/input/text/quantities.hpp"

#include "tests/support/catch.hpp"

namespace dapac {
namespace {

TEST_CASE("Numbers are read as people write them", "[cli]") {
  for (const auto* ten : {"10", "010", "+10", " 10 ", "1_0", "1e1", "10.0"}) {
    CHECK(parse_count(ten) == 10);
  }
  CHECK(parse_count("18446744073709551615") == UINT64_MAX);
  for (const auto* size : {"3KiB", "3 KiB", "3 kib", "3072", "3072 B", "3072 bytes", "3.072 kB"}) {
    CHECK(parse_size(size) == 3072);
  }
  for (const auto* time : {"1500ms", "1.5 s", "1.5S", "0.025min", "1500000 µs"}) {
    CHECK(parse_duration(time) == Micros(1'500'000));
  }
  for (const auto* speed : {"1 MB/s", "1mb/s", "8 Mbit/s", "8Mbps", "8000 KBPS"}) {
    CHECK(parse_bytes_per_second(speed) == 1'000'000);
  }
  for (const auto* tenth : {"0.1", ".1", "10%", "10 %", "1/10", "1e-1"}) {
    CHECK(parse_probability(tenth) == Billionths{100'000'000});
  }
  CHECK(parse_probability("0.30000000000000004") == Billionths{300'000'000});
  CHECK(parse_fraction("2/6").text() == "1/3");
  CHECK(parse_range("2..6").count() == 5);
}

TEST_CASE("Numbers that could be misread are refused", "[cli]") {
  for (const auto* count : {"", "ten", "-1", "1.5", "1,000", "1.000", "0x10", "1 000",
                            "18446744073709551616", "1e30"}) {
    CHECK_THROWS_AS(parse_count(count), BadValue);
  }
  for (const auto* size : {"3 K", "3,5 KiB", "99999999999 TiB"}) {
    CHECK_THROWS_AS(parse_size(size), BadValue);
  }
  for (const auto* time : {"20", "20 m", "0.5us", "25h"}) {
    CHECK_THROWS_AS(parse_duration(time), BadValue);
  }
  for (const auto* speed : {"100", "1 MB", "1 Mb/s", "1 MBps", "0 B/s"}) {
    CHECK_THROWS_AS(parse_bytes_per_second(speed), BadValue);
  }
  for (const auto* proportion : {"10", "101%", "0,1", "1/0", "1e-12", "nan"}) {
    CHECK_THROWS_AS(parse_probability(proportion), BadValue);
  }
  for (const auto* range : {"6..2", "2..", "2-6", "1...5"}) {
    CHECK_THROWS_AS(parse_range(range), BadValue);
  }
}

}  // namespace
}  // namespace dapac
