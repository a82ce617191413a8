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
    RecordFile file(path);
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
    RecordFile::Damage damage;
  };
  /// Opens the file anew, reads it, and drops any damaged end.
  [[nodiscard]] Reading recover() const {
    RecordFile file(path);
    Reading found;
    found.damage = file.read(title.size(), [&](std::string_view record) {
      found.records.emplace_back(record);
      return true;
    });
    file.drop_damaged_end(found.damage);
    return found;
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("dapac-records-" + std::to_string(getpid()));
};

TEST_CASE("Records come back as they were appended, over several openings", "[simulator]") {
  const ThreeRecords stored;
  const std::string binary("\0\xff\n", 3);
  {
    RecordFile file(stored.path);
    file.append("");
    file.append(binary);
    CHECK(file.content().starts_with(ThreeRecords::title));
    CHECK(file.content().size() == ThreeRecords::start_of(3));
  }
  const auto found = stored.recover();
  CHECK(found.records == Records{"ant", "bee", "cat", "", binary});
  CHECK(found.damage.offsets.empty());
  CHECK(found.damage.bytes == 0);
}

TEST_CASE("Damage to any byte of a record loses that record alone", "[simulator]") {
  for (std::size_t at = 0; at < ThreeRecords::record_bytes; ++at) {
    CAPTURE(at);
    const ThreeRecords stored;
    stored.spoil(ThreeRecords::start_of(1) + at);
    const auto found = stored.recover();
    CHECK(found.records == Records{"ant", "cat"});
    CHECK(found.damage.offsets == std::vector{ThreeRecords::start_of(1)});
    CHECK(found.damage.bytes == ThreeRecords::record_bytes);
    CHECK_FALSE(found.damage.reaches_the_end);
    CHECK(std::filesystem::file_size(stored.path) == ThreeRecords::start_of(3));
  }
}

TEST_CASE("An end that was cut anywhere is dropped, and new records follow", "[simulator]") {
  for (std::size_t left = 1; left < ThreeRecords::record_bytes; ++left) {
    CAPTURE(left);
    const ThreeRecords stored;
    std::filesystem::resize_file(stored.path, ThreeRecords::start_of(2) + left);
    const auto cut = stored.recover();
    CHECK(cut.records == Records{"ant", "bee"});
    CHECK(cut.damage.bytes == left);
    CHECK(cut.damage.reaches_the_end);
    RecordFile(stored.path).append("dog");
    const auto mended = stored.recover();
    CHECK(mended.records == Records{"ant", "bee", "dog"});
    CHECK(mended.damage.bytes == 0);
  }
}

TEST_CASE("Dropping a damaged end keeps the records after earlier damage", "[simulator]") {
  const ThreeRecords stored;
  stored.spoil(ThreeRecords::start_of(0));
  stored.spoil(ThreeRecords::start_of(2));
  CHECK(stored.recover().damage.offsets ==
        std::vector{ThreeRecords::start_of(0), ThreeRecords::start_of(2)});
  CHECK(std::filesystem::file_size(stored.path) == ThreeRecords::start_of(2));
  CHECK(stored.recover().records == Records{"bee"});
}

TEST_CASE("A record that the reader turns down counts as damage", "[simulator]") {
  const ThreeRecords stored;
  const auto damage =
      RecordFile(stored.path).read(ThreeRecords::start_of(0), [](std::string_view record) {
        return record != "bee";
      });
  CHECK(damage.offsets == std::vector{ThreeRecords::start_of(1)});
  CHECK(damage.bytes == ThreeRecords::record_bytes);
  CHECK_FALSE(damage.reaches_the_end);
}

TEST_CASE("A record file is locked for as long as it is open", "[simulator]") {
  const ThreeRecords stored;
  {
    const RecordFile holder(stored.path);
    CHECK_THROWS_MATCHES(stored.recover(), InputError,
                         Catch::Matchers::Message("dapac: --resume: " + stored.path.string() +
                                                  " is in use by another dapac"));
  }
  CHECK(stored.recover().records == Records{"ant", "bee", "cat"});
}

}  // namespace
}  // namespace dapac
