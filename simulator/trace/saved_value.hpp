#pragma once

#include <simdjson.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "base/ids.hpp"
#include "base/lists.hpp"

namespace dapac {

/// A saved event, or a value in one. It lasts until the next is read. A reading that does not fit
/// throws `std::invalid_argument`, in words that name the key.
class SavedValue {
 public:
  SavedValue(simdjson::dom::element value, std::string_view key) : value_(value), key_(key) {}

  [[nodiscard]] std::optional<SavedValue> find(std::string_view key) const {
    simdjson::dom::element found;
    if (read<simdjson::dom::object>("a map").at_key(key).get(found) != simdjson::SUCCESS) {
      return std::nullopt;
    }
    return SavedValue(found, key);
  }
  [[nodiscard]] bool has(std::string_view key) const { return find(key).has_value(); }
  SavedValue operator[](std::string_view key) const {
    const auto found = find(key);
    if (!found) SavedValue(value_, key).refuse("is missing");
    return *found;
  }

  /// What it stands under. For an event, that is its name.
  [[nodiscard]] std::string_view key() const { return key_; }
  [[nodiscard]] bool is_null() const { return value_.is_null(); }
  [[nodiscard]] bool is_list() const { return value_.is_array(); }
  [[nodiscard]] bool flag() const { return read<bool>("true or false"); }
  [[nodiscard]] std::uint64_t count() const { return read<std::uint64_t>("a count"); }
  [[nodiscard]] double real() const { return read<double>("a number"); }
  [[nodiscard]] std::string_view view() const { return read<std::string_view>("text"); }
  [[nodiscard]] std::string text() const { return std::string(view()); }
  [[nodiscard]] std::string json() const { return simdjson::minify(value_); }
  [[nodiscard]] Micros time() const;
  [[nodiscard]] std::vector<SavedValue> items() const;
  /// A map's values, each with its `key`.
  [[nodiscard]] std::vector<SavedValue> entries() const;

  template <Id T>
  [[nodiscard]] T keyword() const {
    static constexpr auto valid = keywords(T{});
    if (const auto at = index_of(valid, view())) return as<T>(*at);
    refuse("has an unknown value");
  }

  /// These are empty where the key is absent or null.
  [[nodiscard]] std::string text_at(std::string_view key) const;
  [[nodiscard]] std::vector<SavedValue> items_at(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> texts_at(std::string_view key) const;

  [[noreturn]] void refuse(std::string_view why) const;

 private:
  template <class T>
  T read(const char* kind) const {
    T result{};
    if (value_.get(result) != simdjson::SUCCESS) refuse(std::string("is not ") + kind);
    return result;
  }

  simdjson::dom::element value_;
  std::string_view key_;
};

}  // namespace dapac
