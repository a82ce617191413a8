#pragma once

#include "base/crypto.hpp"
#include "base/ids.hpp"

struct evp_pkey_st;

// The data's owner signs each message with its policy. Servers never have that key.
namespace dapac {

/// An Ed25519 signature takes the end of its message.
constexpr std::size_t signature_bytes = 64;

enum class Integrity : std::uint8_t { none, with_signatures };

constexpr auto keywords(Integrity /*tag*/) {
  return std::to_array<std::string_view>({"none", "signed"});
}

/// What a user does when a signature fails.
enum class OnDetect : std::uint8_t { give_up, retry };

constexpr auto keywords(OnDetect /*tag*/) {
  return std::to_array<std::string_view>({"give-up", "retry"});
}

/// How many retrievals a user makes before it gives up on a message that fails its check.
constexpr std::size_t tries_allowed(OnDetect reaction) {
  return reaction == OnDetect::retry ? 2 : 1;
}

struct OwnerKey {
  std::array<std::uint8_t, 32> bytes{};
};

class Owner {
 public:
  explicit Owner(const Key& secret);

  [[nodiscard]] OwnerKey public_key() const;
  /// May be called from several threads at once.
  void sign(Policy policy, ByteSpan message) const;

 private:
  std::shared_ptr<evp_pkey_st> key_;
};

[[nodiscard]] bool is_authentic(const OwnerKey& owner, Policy policy, ByteView message);

}  // namespace dapac
