#include "simulator/swarm/record_file.hpp"

#include <unistd.h>

#include <fstream>

#include "base/input_error.hpp"
#include "tests/support/catch.hpp"

namespace dapac {
namespace {

using Records = std::vector<std::string>;

/// A temporary file with a heading and three records.
struct ThreeRecords {
  static constexpr std::string_view title = "heading\n";
  /// A length and a checksum.
  static constexpr std::size_t head_bytes = 16;
  static constexpr std::size_t record_bytes = head_bytes + 3;
  static constexpr std::size_t start_of(std::size_t record) {
    return title.size() + record * record_bytes;
  }

  ThreeRecords() {
    std::filesystem::remove(path);
    RecordWriter file(path);
    file.append_bytes(title);
    for (const auto* record : {"ant", "bee", "cat"}) file.append(record);
  }
  ~ThreeRecords() {
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
  }

  void spoil(std::size_t offset) const {
    std::fstream(path, std::ios::in | std::ios::out | std::ios::binary)
        .seekp(static_cast<std::streamoff>(offset))
        .put('!');
  }

  struct Reading {
    Records records;
    std::vector<FileRange> damage;
  };
  [[nodiscard]] Reading read() const {
    Reading found;
    found.damage = RecordReader(path).read(title.size(), [&](FileRange, std::string_view record) {
      found.records.emplace_back(record);
      return record != "unwanted";
    });
    return found;
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("dapac-records-" + std::to_string(getpid()));
};

TEST_CASE("Records come back as they were appended, over several openings", "[simulator]") {
  const ThreeRecords stored;
  const Records more{"", std::string("\0\xff\n", 3), std::string(100'000, 'x'), "dog"};
  for (const auto& record : more) RecordWriter(stored.path).append(record);
  const auto found = stored.read();
  CHECK(found.records == Records{"ant", "bee", "cat", more[0], more[1], more[2], "dog"});
  CHECK(found.damage.empty());
}

TEST_CASE("Damage to any byte of a record loses that record alone", "[simulator]") {
  for (std::size_t at = 0; at < ThreeRecords::record_bytes; ++at) {
    CAPTURE(at);
    const ThreeRecords stored;
    stored.spoil(ThreeRecords::start_of(1) + at);
    const auto found = stored.read();
    CHECK(found.records == Records{"ant", "cat"});
    CHECK(found.damage ==
          std::vector{FileRange{ThreeRecords::start_of(1), ThreeRecords::record_bytes}});
  }
}

TEST_CASE("An end that was cut anywhere can be dropped, and new records follow", "[simulator]") {
  for (std::size_t left = 1; left < ThreeRecords::record_bytes; ++left) {
    CAPTURE(left);
    const ThreeRecords stored;
    std::filesystem::resize_file(stored.path, ThreeRecords::start_of(2) + left);
    REQUIRE(stored.read().damage == std::vector{FileRange{ThreeRecords::start_of(2), left}});
    RecordWriter file(stored.path);
    file.truncate(ThreeRecords::start_of(2));
    file.append("dog");
    CHECK(stored.read().records == Records{"ant", "bee", "dog"});
    CHECK(stored.read().damage.empty());
  }
}

TEST_CASE("A record that the reader turns down counts as damage", "[simulator]") {
  const ThreeRecords stored;
  RecordWriter(stored.path).append("unwanted");
  CHECK(stored.read().damage ==
        std::vector{FileRange{ThreeRecords::start_of(3), ThreeRecords::head_bytes + 8}});
}

TEST_CASE("A record file is locked for as long as it is open", "[simulator]") {
  const ThreeRecords stored;
  {
    const RecordWriter holder(stored.path);
    CHECK_THROWS_MATCHES(RecordWriter(stored.path), InputError,
                         Catch::Matchers::Message("dapac: --resume: " + stored.path.string() +
                                                  " is in use by another dapac"));
  }
  CHECK_NOTHROW(RecordWriter(stored.path));
}

}  // namespace
}  // namespace dapac
