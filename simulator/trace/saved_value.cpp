#include "simulator/trace/saved_value.hpp"

#include "base/text/wording.hpp"

namespace dapac {

Micros SavedValue::time() const {
  if (count() >> 62 != 0) refuse("is too large");
  return Micros(count());
}

std::vector<SavedValue> SavedValue::items() const {
  std::vector<SavedValue> all;
  for (const auto item : read<simdjson::dom::array>("a list")) all.emplace_back(item, key_);
  return all;
}

std::vector<SavedValue> SavedValue::entries() const {
  std::vector<SavedValue> all;
  for (const auto entry : read<simdjson::dom::object>("a map")) {
    all.emplace_back(entry.value, entry.key);
  }
  return all;
}

std::string SavedValue::text_at(std::string_view key) const {
  const auto value = find(key);
  return value && !value->is_null() ? value->text() : "";
}

std::vector<SavedValue> SavedValue::items_at(std::string_view key) const {
  const auto list = find(key);
  return list && !list->is_null() ? list->items() : std::vector<SavedValue>();
}

std::vector<std::string> SavedValue::texts_at(std::string_view key) const {
  return transformed(items_at(key), &SavedValue::text);
}

void SavedValue::refuse(std::string_view why) const {
  throw std::invalid_argument(in_quotes(key_) + " " + std::string(why));
}

}  // namespace dapac
