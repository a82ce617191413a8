#include "cli/input/scenario/attribute_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace dapac {

namespace {

constexpr std::uint64_t max_range_end = 1'000'000'000'000'000'000;

std::optional<std::uint64_t> whole_number(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

/// `034.0` becomes `34`, as spreadsheets add and drop such zeros.
std::string loose_form(std::string_view written) {
  const auto seen = as_seen(written);
  const std::string_view text = seen;
  const auto point = std::min(text.find_first_of(".,"), text.size());
  const auto number = whole_number(text.substr(0, point));
  // More zeros after a comma would be thousands.
  const bool is_whole = text.find_first_not_of('0', point + 1) == std::string_view::npos &&
                        !text.substr(point).starts_with(",000");
  return number && is_whole ? std::to_string(*number) : caseless(text);
}

/// The `!` of `!Contractor`, or the `non` of `NonContractors`.
std::optional<std::string_view> negation_in(const std::string& text,
                                            const std::vector<std::string>& values) {
  const auto valid = views_of(values);
  const auto as_a_whole = lower_case(close_word(text, valid).value_or(""));
  for (const std::string_view negation :
       {"!=", "!", "<>", "≠", "~", "^", "-", "not", "non", "no", "except", "all but"}) {
    if (!lower_case(text).starts_with(negation) || as_a_whole.starts_with(negation)) continue;
    const auto rest = std::min(text.find_first_not_of(" _-(", negation.size()), text.size());
    if (close_word(text.substr(rest), valid)) return negation;
  }
  return std::nullopt;
}

/// `[1,2,3]` is three values, but `[1,000, 2,500]` was meant as two.
void refuse_split_numbers(const Node& list) {
  const auto follows_comma_and_space = [](const Node& item) {
    return std::string_view(item.place.source->text).substr(0, item.place.offset).ends_with(", ");
  };
  const auto split = std::ranges::find_if(list.items, follows_comma_in_number);
  if (split == list.items.end() || std::ranges::none_of(list.items, follows_comma_and_space)) {
    return;
  }
  split->fail("this comma starts a new value; put a space after it, or the value in quotes");
}

}  // namespace

AttributeNames::AttributeNames(const Node& attributes, Mistakes& mistakes) {
  const auto entries = read_entries(attributes, "degree: [MSc, PhD]");
  if (entries.size() < 2 || entries.size() > max_attributes) {
    attributes.fail("a scenario needs at least two attributes, and at most {}; this has {}",
                    max_attributes, entries.size());
  }
  std::size_t policies = 1;
  bool sound = true;
  for (const auto& [name, values] : entries) {
    if (!mistakes.attempt([&] { define_attribute(name, values); })) {
      sound = false;
      continue;
    }
    policies *= attributes_.back().values.size();
    if (policies > max_policies) {
      values.fail("too many policies: the limit is {}", count_text(max_policies, ""));
    }
  }
  if (!sound) mistakes.raise();
}

void AttributeNames::define_attribute(const Node& name, const Node& values) {
  servers_.add(read_name(name), name.place);
  auto& names = attributes_.emplace_back(Attribute{name.text, {}}).values;
  auto& index = values_.emplace_back(name.text + " value");
  if (values.kind == Node::Kind::list) {
    refuse_split_numbers(values);
    for (const auto& value : values.items) {
      index.add(names.emplace_back(read_name(value)), value.place);
    }
  } else if (values.text.find("..") != std::string::npos) {
    const auto range = read_with(values, [](std::string_view text) {
      return parse_range(text, {0, max_range_end});
    });
    // 01..12 keeps its zeros.
    const auto width = values.text.starts_with('0') ? values.text.find_first_of(" .") : 0;
    for (auto number = range.least; number <= range.most && names.size() <= max_values; ++number) {
      index.add(names.emplace_back(fmt::format("{:0{}}", number, std::max<std::size_t>(width, 1))),
                values.place);
    }
  } else if (values.text.find_first_of("0123456789+-") == 0) {
    const std::size_t count = read_count(values, {0, max_values});
    names = numbered_attributes({&count, 1}).front().values;
    for (const auto& value : names) index.add(value, values.place);
  }
  if (names.size() < 2 || names.size() > max_values) {
    values.fail(
        "an attribute needs at least two values, and at most {}: a list such as [MSc, "
        "PhD], a range such as 18..65, or their number",
        max_values);
  }
}

std::vector<const Node*> AttributeNames::by_attribute(const Node& node) const {
  std::vector<const Node*> values;
  if (node.kind == Node::Kind::map) {
    values.resize(attributes_.size());
    for (const auto& [name, value] : read_entries(node, "degree: MSc")) {
      values[servers_.find(name)] = &value;
    }
  } else {
    for (const auto& value : read_list(node)) values.push_back(&value);
  }
  if (values.size() != attributes_.size()) {
    node.fail("a policy needs a list of {} values, one for each attribute; this has {}",
              attributes_.size(), values.size());
  }
  if (node.kind == Node::Kind::list) doubt_order(node);
  return values;
}

void AttributeNames::doubt_order(const Node& list) const {
  if (order_warning_ || !trimmed(list.place.source->text).starts_with('{')) return;
  const auto fits = [&](std::size_t value, std::size_t attribute) {
    return values_[attribute].look_up(list.items[value].text).has_value();
  };
  for (std::size_t one = 0; one < attributes_.size(); ++one) {
    for (std::size_t other = one + 1; other < attributes_.size(); ++other) {
      const auto& first = list.items[one].text;
      const auto& second = list.items[other].text;
      if (first == second || !fits(one, other) || !fits(other, one)) continue;
      order_warning_ = fmt::format(
          "Attributes: a list was read as {{{}: {}, {}: {}}}, but sorting this file's keys can "
          "swap the two; write policies as maps.",
          attributes_[one].name, first, attributes_[other].name, second);
      return;
    }
  }
}

Value AttributeNames::value(ServerId attribute, const Node& name) const {
  const auto& index = values_[raw(attribute)];
  if (const auto known = index.look_up(read_text(name))) return as<Value>(*known);
  // The nearest spelling would be a bad hint for these.
  const auto& [attribute_name, values] = attributes_[raw(attribute)];
  if (const auto negation = negation_in(name.text, values)) {
    name.fail(
        "unknown {} value {}; `{}` does not mean \"all but\" here, so list the "
        "values that you want",
        attribute_name, in_quotes(name.text), *negation);
  }
  if (std::ranges::all_of(values,
                          [](const std::string& one) { return whole_number(one).has_value(); }) &&
      std::ranges::count(values, loose_form(name.text), loose_form) == 0) {
    const auto [least, most] = std::ranges::minmax(values, {}, whole_number);
    const bool is_bound = name.text.find_first_of("<>") == 0 || name.text.ends_with('+');
    name.fail("unknown {0} value {1}; {0} has {2} from {3} to {4}{5}", attribute_name,
              in_quotes(name.text), count_text(values.size(), "value"), least, most,
              is_bound
                  ? fmt::format(", and a pattern writes a range as `{}..` or `..{}`", least, most)
                  : "");
  }
  return as<Value>(index.find(name));
}

Policy AttributeNames::policy_as_exported(std::span<const Node> cells) const {
  loose_values_.resize(attributes_.size());
  std::size_t rank = 0;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    const auto& names = attributes_[at].values;
    auto found = values_[at].look_up(cells[at].text);
    if (!found) {
      auto& loose = loose_values_[at];
      for (auto next = loose.size(); next < names.size(); ++next) {
        loose.emplace(loose_form(names[next]), as<Value>(next));
      }
      const auto [first, end] = loose.equal_range(loose_form(cells[at].text));
      if (std::distance(first, end) > 1) {
        cells[at].fail("{} fits both {} and {}; write it just as one of them{}",
                       in_quotes(cells[at].text), in_quotes(names[raw(first->second)]),
                       in_quotes(names[raw(std::next(first)->second)]),
                       invisible_note(cells[at].text));
      }
      found = raw(first != end ? first->second : value(as<ServerId>(at), cells[at]));
    }
    rank = rank * names.size() + *found;
  }
  return as<Policy>(rank);
}

Policy AttributeNames::policy(const Node& node) const {
  const auto given = by_attribute(node);
  std::size_t rank = 0;
  for (std::size_t at = 0; at < given.size(); ++at) {
    if (given[at] == nullptr) {
      node.fail("this policy has no value for {}", in_quotes(attributes_[at].name));
    }
    rank = rank * attributes_[at].values.size() + raw(value(as<ServerId>(at), *given[at]));
  }
  return as<Policy>(rank);
}

/// A value's own name comes before what it might otherwise mean.
std::vector<Value> AttributeNames::values_in(ServerId attribute, const Node& node) const {
  const auto& index = values_[raw(attribute)];
  const auto& names = attributes_[raw(attribute)].values;
  const std::string_view text = read_text(node);
  const auto dots = text.find("..");
  if (index.look_up(node.text) || (text != "*" && dots == std::string_view::npos)) {
    return {value(attribute, node)};
  }
  std::vector<Value> values;
  // A range may be open at either end, and `*` is open at both.
  const std::string from(text == "*" ? "" : trimmed(text.substr(0, dots)));
  const std::string to(text == "*" ? "" : trimmed(text.substr(dots + 2)));
  const auto least = from.empty() ? 0 : whole_number(from);
  const auto most = to.empty() ? UINT64_MAX : whole_number(to);
  if (least && most && !(from + to).empty()) {
    for (const auto one : each<Value>(names.size())) {
      const auto number = whole_number(names[raw(one)]);
      if (number >= least && number <= most) values.push_back(one);
    }
  } else {
    const auto place_of = [&](const std::string& name, std::size_t if_open) {
      return name.empty() ? if_open : raw(value(attribute, {Node::Kind::text, node.place, name}));
    };
    for (auto at = place_of(from, 0), last = place_of(to, names.size() - 1); at <= last; ++at) {
      values.push_back(as<Value>(at));
    }
  }
  if (values.empty()) {
    node.fail("no value of {} lies in this range", in_quotes(attributes_[raw(attribute)].name));
  }
  return values;
}

Pattern AttributeNames::pattern(const Node& node) const {
  std::vector<std::vector<Value>> values(attributes_.size());
  const auto listed = node.text == "*" ? std::vector<const Node*>() : by_attribute(node);
  for (const auto attribute : each<ServerId>(listed.size())) {
    const auto* given = listed[raw(attribute)];
    if (given == nullptr) continue;
    if (read_list(*given).empty()) {
      given->fail("a value is missing here; for any value, leave the attribute out or write '*'");
    }
    for (const auto& part : read_list(*given)) {
      std::ranges::copy(values_in(attribute, part), std::back_inserter(values[raw(attribute)]));
    }
  }
  return {shape_of(attributes_), std::move(values)};
}

Type AttributeNames::type(const Node& node) const {
  const auto shape = shape_of(attributes_);
  Type type;
  for (const auto& [name, given] : read_entries(node, "degree: MSc")) {
    const auto attribute = server(name);
    type.fixed = type.fixed | only(attribute);
    type.member = shape.with(type.member, attribute, value(attribute, given));
  }
  return type;
}

}  // namespace dapac
