#pragma once

#include "scenario/scenario.hpp"

namespace dapac {

/// Which file each message holds.
class FileMap {
 public:
  /// The scenario's patterns overlap only where one lies inside another, which then wins.
  explicit FileMap(const Scenario& scenario);

  /// Null for none. Entries with one path give one file.
  [[nodiscard]] const DataFile* file_of(Policy message) const {
    return numbers_.empty() || numbers_[raw(message)] == 0 ? nullptr
                                                           : &files_[numbers_[raw(message)] - 1];
  }

 private:
  std::span<const DataFile> files_;
  /// From 1.
  std::vector<std::uint32_t> numbers_;
};

}  // namespace dapac
