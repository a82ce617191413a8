#pragma once

#include "base/ids.hpp"
#include "base/json.hpp"

// Readings of a saved event's keys. They throw what `TraceReader` reports as a damaged event.
namespace dapac {

inline const std::string& text_in(const Json& event, const char* key) {
  return event.at(key).get_ref<const std::string&>();
}

inline std::uint64_t count_in(const Json& event, const char* key) {
  const auto& value = event.at(key);
  if (!value.is_number_unsigned()) {
    throw std::invalid_argument(std::string(key) + " is not a count");
  }
  return value.get<std::uint64_t>();
}

inline Micros time_in(const Json& event, const char* key = "t_us") {
  const auto micros = count_in(event, key);
  if (micros >> 62 != 0) throw std::invalid_argument(std::string(key) + " is too large");
  return Micros(micros);
}

template <Id T>
T keyword_in(const Json& event, const char* key) {
  constexpr auto valid = keywords(T{});
  const auto found = std::find(valid.begin(), valid.end(), text_in(event, key));
  if (found == valid.end()) throw std::invalid_argument(std::string("unknown ") + key);
  return static_cast<T>(found - valid.begin());
}

}  // namespace dapac
