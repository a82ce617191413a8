#pragma once

#include <map>
#include <memory>

#include "base/named_file.hpp"
#include "simulator/scenario/pattern.hpp"

namespace dapac {

/// One entry of a scenario's `files`.
struct DataFile {
  /// If its content is shorter than `bytes`, the rest is zeros.
  NamedFile source;
  std::size_t bytes = 0;
  Pattern policies;

  /// Entries are for one file if this is equal. It leaves out the scenario's folder, which a
  /// worker does not have.
  [[nodiscard]] std::filesystem::path normal_path() const {
    return std::filesystem::path(source.name).lexically_normal();
  }
};

/// What some messages hold. A bundle is each file's name and then its content, all after their
/// lengths.
struct MessageLayout {
  struct PlacedFile {
    /// The first entry with that file's path.
    std::size_t entry = 0;
    /// Of its content, in the message.
    std::size_t offset = 0;
  };

  std::vector<PlacedFile> files;
  std::size_t bytes = 0;
  /// The first policy whose message is like this.
  Policy first{};
};

/// Which files each message holds: all that match it, or without `bundles` that of the narrowest
/// pattern.
class FileMap {
 public:
  /// Two entries for different files that match a policy, with no narrower one to settle it.
  struct Ambiguity {
    std::size_t earlier = 0;
    std::size_t later = 0;
    Policy policy{};
  };

  FileMap() = default;
  FileMap(const Shape& shape, std::span<const DataFile> entries, bool bundles);

  [[nodiscard]] const std::optional<Ambiguity>& ambiguity() const { return ambiguity_; }
  /// The distinct messages, and the number of each policy's among them.
  [[nodiscard]] const std::vector<MessageLayout>& layouts() const { return layouts_; }
  [[nodiscard]] std::size_t longest_bytes() const {
    return std::ranges::max_element(layouts_, {}, &MessageLayout::bytes)->bytes;
  }
  [[nodiscard]] const std::shared_ptr<const std::vector<std::uint32_t>>& numbers() const {
    return numbers_;
  }
  [[nodiscard]] std::span<const MessageLayout::PlacedFile> files_of(Policy message) const {
    if (!numbers_) return {};
    return layouts_[(*numbers_)[raw(message)]].files;
  }
  /// The first entry of each path, by its normal form.
  [[nodiscard]] const std::map<std::filesystem::path, std::size_t>& by_path() const {
    return by_path_;
  }

 private:
  std::map<std::filesystem::path, std::size_t> by_path_;
  std::vector<MessageLayout> layouts_;
  std::shared_ptr<const std::vector<std::uint32_t>> numbers_;
  std::optional<Ambiguity> ambiguity_;
};

}  // namespace dapac
