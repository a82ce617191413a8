#include "base/machine/aes_libraries.hpp"
#include "base/text/wording.hpp"
#include "base/xor_fold.hpp"
#include "tests/support/world.hpp"

namespace dapac {
namespace {

TEST_CASE("Each XOR kernel equals a plain loop at every length and alignment", "[base]") {
  Bytes pool(40'000);
  fill_with_stream(Key{}, {}, pool);
  Random random(Key{});
  for (const std::size_t length :
       {0, 1, 7, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 511, 513, 4096, 4099}) {
    for (const std::size_t count : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 16, 17, 73, 74, 200}) {
      const auto offset = random.below(70);
      const auto start = random.below(64);
      std::vector<const std::uint8_t*> sources;
      Bytes expected(start + length + 64, 0xAA);
      auto actual = expected;
      std::fill_n(&expected[start], length, 0);
      while (sources.size() < count) {
        const auto* source = sources.emplace_back(&pool[random.below(30'000)]);
        for (std::size_t at = 0; at < length; ++at) expected[start + at] ^= source[offset + at];
      }
      xor_fold(ByteSpan(actual).subspan(start, length), sources, offset);
      CAPTURE(length, count);
      REQUIRE(hex(actual) == hex(expected));
      if (count == 0) continue;
      for (const auto kernel : xor_kernels()) {
        std::fill_n(&actual[start], length, 0x55);
        kernel(ByteSpan(actual).subspan(start, length), sources[0] + offset,
               Sources(sources).subspan(1), offset);
        REQUIRE(hex(actual) == hex(expected));
      }
    }
  }
}

TEST_CASE("HMAC and AES are called as the standards' test vectors require", "[base]") {
  // RFC 4231, case 2. HMAC pads a short key with zeros.
  Key key;
  std::ranges::copy(bytes_of("Jefe"), key.bytes.begin());
  CHECK(hex(authenticate(key, bytes_of("what do ya want for nothing?")).bytes) ==
        "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
  // AES-256 of the zero block under the zero key.
  Bytes stream(40'000);
  fill_with_stream(Key{}, {}, stream);
  CHECK(hex(ByteView(stream).first(16)) == "dc95c078a2408989ad48a21492842087");
  Bytes later(100);
  fill_with_stream(Key{}, {0, 16'368}, later);
  CHECK(hex(later) == hex(ByteView(stream).subspan(16'368, 100)));
}

TEST_CASE("Both libraries give the same streams, in any order of keys and places", "[base]") {
  Random random(Key{});
  Bytes plain(20'000);
  fill_with_stream(Key{}, {}, plain);
  for (int turn = 0; turn < 300; ++turn) {
    const auto key = derive(Key{}, "test", {random.below(2)});
    // Some streams carry out of the counter's lowest 32 bits, and most end inside a block.
    const StreamPosition position{
        random.below(UINT64_MAX),
        16 * (random.below(2) * UINT32_MAX / 1024 * 1024 + random.below(1024))};
    const auto in = ByteView(plain).first(1 + random.below(plain.size()));
    Bytes apart(in.size());
    Bytes in_place(in.begin(), in.end());
    encrypt_with(AesLibrary::libgcrypt, key, position, in, apart);
    encrypt_with(AesLibrary::openssl, key, position, in_place, in_place);
    REQUIRE(std::ranges::equal(apart, in_place));
  }
}

TEST_CASE("Large bounds are drawn uniformly too", "[base]") {
  Random random(Key{});
  for (const std::uint64_t third : {std::uint64_t{1} << 30, std::uint64_t{1} << 40}) {
    std::array<int, 3> counts{};
    for (int draw = 0; draw < 9000; ++draw) ++counts.at(random.below(3 * third) / third);
    for (const auto count : counts) CHECK(count == Approx(3000).margin(250));
  }
}

TEST_CASE("Amounts are shown briefly", "[base]") {
  CHECK(size_text(1023) == "1023 B");
  CHECK(size_text(1536) == "1.5 KiB");
  CHECK(duration_text(Micros(20'000)) == "20 ms");
  CHECK(count_text(1'234'567, "row") == "1,234,567 rows");
}

}  // namespace
}  // namespace dapac
