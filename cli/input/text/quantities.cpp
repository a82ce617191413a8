#include "cli/input/text/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "base/text/units.hpp"

namespace dapac {
namespace {

constexpr auto bit_units = std::to_array<Unit>(
    {{"bit", 1}, {"kbit", kilo}, {"Mbit", kilo* kilo}, {"Gbit", kilo* kilo* kilo}});

/// Once either part of a decimal is past this, further places are dropped.
constexpr std::uint64_t full_precision = std::numeric_limits<std::uint64_t>::max() / 10 - 1;

[[noreturn]] void refuse(std::string_view text, std::string_view why) {
  throw BadValue(fmt::format("{} {}", in_quotes(text), why));
}

/// `digits` ÷ `scale`, and whatever follows it.
struct Decimal {
  std::string_view text;
  std::uint64_t digits = 0;
  std::uint64_t scale = 1;
  std::string_view rest;

  [[nodiscard]] std::uint64_t product(std::uint64_t one, std::uint64_t other) const {
    if (other != 0 && one > std::numeric_limits<std::uint64_t>::max() / other) {
      refuse(text, "is too large, or has too many digits");
    }
    return one * other;
  }

  /// Divides by ten. Digits beyond the nineteenth place are dropped, but never round to nothing.
  void shift_right() {
    if (scale <= std::numeric_limits<std::uint64_t>::max() / 10) {
      scale *= 10;
    } else {
      digits = digits / 10 + (digits % 10 != 0 && digits / 10 % 10 == 0 ? 1 : 0);
    }
  }

  /// Rounded down.
  [[nodiscard]] std::uint64_t times(std::uint64_t worth) const {
    const auto result = __uint128_t{digits} * worth / scale;
    if (result > std::numeric_limits<std::int64_t>::max()) refuse(text, "is too large");
    return static_cast<std::uint64_t>(result);
  }

  /// The number in units that are `worth` times smaller.
  [[nodiscard]] std::uint64_t whole(std::uint64_t worth, std::string_view what) const {
    // Cancelling first keeps the product from overflowing where the result would fit.
    const auto common = std::gcd(worth, scale);
    if (digits % (scale / common) != 0) refuse(text, fmt::format("is not a whole number{}", what));
    return product(digits / (scale / common), worth / common);
  }
};

void apply_exponent(Decimal& number) {
  auto rest = number.rest;
  if (!rest.starts_with('e') && !rest.starts_with('E')) return;
  rest.remove_prefix(rest.substr(1).starts_with('+') ? 2 : 1);
  std::int8_t exponent = 0;
  const auto [end, error] = std::from_chars(rest.begin(), rest.end(), exponent);
  if (error != std::errc{}) return;
  number.rest = {end, rest.end()};
  for (; exponent > 0; --exponent) number.digits = number.product(number.digits, 10);
  for (; exponent < 0; ++exponent) number.shift_right();
}

Decimal parse_decimal(std::string_view text) {
  Decimal number{text, 0, 1, trimmed(text)};
  auto& rest = number.rest;
  if (rest.starts_with('-')) refuse(text, "is negative");
  if (rest.starts_with('+')) rest.remove_prefix(1);
  bool after_point = false;
  bool has_digit = false;
  for (; !rest.empty(); rest.remove_prefix(1)) {
    const char next = rest.front();
    if (next == '.' && !after_point) {
      after_point = true;
    } else if (next >= '0' && next <= '9') {
      if (after_point && std::max(number.scale, number.digits) > full_precision) continue;
      const auto shifted = number.product(number.digits, 10);
      number.digits = shifted + static_cast<std::uint64_t>(next - '0');
      if (number.digits < shifted) refuse(text, "is too large");
      if (after_point) number.scale = number.product(number.scale, 10);
      has_digit = true;
    } else if (next != '_' || !has_digit) {
      break;
    }
  }
  if (!has_digit) refuse(text, "is not a number");
  if (rest.starts_with(',')) refuse(text, comma_advice);
  apply_exponent(number);
  rest = trimmed(rest);
  return number;
}

std::optional<std::uint64_t> worth_of(std::string_view name, std::span<const Unit> units) {
  const auto unit =
      std::ranges::find(units, lower_case(name), [](Unit one) { return lower_case(one.name); });
  return unit == units.end() ? std::nullopt : std::optional(unit->worth);
}

[[noreturn]] void refuse_unit(const Decimal& number, std::string_view examples) {
  refuse(number.text,
         fmt::format("{}; use one such as {}",
                     number.rest.empty() ? "needs a unit" : "has an unknown unit", examples));
}

constexpr std::uint64_t second_micros = kilo * kilo;
constexpr auto period_units = std::to_array<Unit>({{"s", second_micros},
                                                   {"sec", second_micros},
                                                   {"second", second_micros},
                                                   {"min", 60 * second_micros},
                                                   {"minute", 60 * second_micros},
                                                   {"h", 3600 * second_micros},
                                                   {"hour", 3600 * second_micros},
                                                   {"d", 86'400 * second_micros},
                                                   {"day", 86'400 * second_micros}});

/// What follows the slash of a rate, such as `h` or `10 minutes`, in microseconds.
std::uint64_t period_of(const Decimal& rate) {
  constexpr std::string_view examples = "/s, /min, /h, /day or /10min";
  if (!rate.rest.starts_with('/')) refuse_unit(rate, examples);
  const auto text = trimmed(rate.rest.substr(1));
  auto period =
      text.find_first_of("0123456789") == 0 ? parse_decimal(text) : Decimal{text, 1, 1, text};
  period.text = rate.text;
  auto worth = worth_of(period.rest, period_units);
  // A plural, but not `ms` or `ss`.
  if (!worth && period.rest.size() > 3 && lower_case(period.rest).ends_with('s')) {
    worth = worth_of(period.rest.substr(0, period.rest.size() - 1), period_units);
  }
  if (!worth) refuse_unit(rate, examples);
  if (period.digits == 0) refuse(rate.text, "has a period of 0");
  return period.whole(*worth, " of microseconds");
}

}  // namespace

std::uint64_t parse_count(std::string_view text, CountRange range) {
  const auto number = parse_decimal(text);
  if (!number.rest.empty()) refuse(text, "is not a whole number");
  // In much of the world 1.000 is a thousand.
  if (number.scale == kilo && text.find('.') != std::string_view::npos) {
    refuse(text, "is not a whole number; write thousands with nothing, as in 1000");
  }
  const auto count = number.whole(1, "");
  if (count < range.least || count > range.most) {
    refuse(text, fmt::format("is out of range; it must be from {} to {}", range.least, range.most));
  }
  return count;
}

CountRange parse_range(std::string_view text, CountRange allowed) {
  const auto dots = text.find("..");
  const auto last = dots == std::string_view::npos ? text : text.substr(dots + 2);
  const auto is_plain = [](std::string_view end) {
    return !end.empty() && end.find_first_of(".,-:") == std::string_view::npos;
  };
  if (!is_plain(text.substr(0, dots)) || !is_plain(last)) {
    refuse(text, "is not a range; write one like 2..6");
  }
  const CountRange range{parse_count(text.substr(0, dots), allowed), parse_count(last, allowed)};
  if (range.least > range.most) refuse(text, "is empty; put the smaller number first");
  return range;
}

std::uint64_t parse_size(std::string_view text) {
  const auto number = parse_decimal(text);
  if (number.rest.empty()) return parse_count(text);
  const auto worth = worth_of(number.rest, size_units);
  if (!worth) refuse_unit(number, "B, kB, KiB, MiB or GiB");
  // A size such as 1.1 GiB is no whole number of bytes, and means the next one.
  return number.times(*worth) + (__uint128_t{number.digits} * *worth % number.scale == 0 ? 0 : 1);
}

Micros parse_duration_up_to(std::string_view text, Micros most) {
  const auto number = parse_decimal(text);
  if (number.digits == 0 && number.rest.empty()) return {};
  const auto worth = worth_of(number.rest, time_units);
  if (!worth) refuse_unit(number, "us, ms, s, min, h or d");
  const auto micros = number.whole(*worth, " of microseconds");
  if (micros > static_cast<std::uint64_t>(most.count())) {
    const auto hours = std::chrono::floor<std::chrono::hours>(most).count();
    refuse(text, hours > 24 ? fmt::format("is too long; the limit is {} days", hours / 24)
                            : fmt::format("is too long; the limit is {} h", hours));
  }
  return Micros(micros);
}

Micros parse_duration(std::string_view text) { return parse_duration_up_to(text, max_duration); }

Micros parse_long_duration(std::string_view text) {
  return parse_duration_up_to(text, max_long_duration);
}

std::chrono::nanoseconds parse_nanoseconds(std::string_view text) {
  const auto number = parse_decimal(text);
  if (number.digits == 0 && number.rest.empty()) return {};
  const bool is_nanos = lower_case(number.rest) == "ns";
  const auto micros = worth_of(number.rest, time_units);
  if (!is_nanos && !micros) refuse_unit(number, "ns, us, ms or s");
  const auto nanos = number.whole(is_nanos ? 1 : kilo * *micros, " of nanoseconds");
  if (nanos > static_cast<std::uint64_t>(std::chrono::nanoseconds(max_duration).count())) {
    refuse(text, fmt::format("is too long; the limit is {} h", max_duration.count()));
  }
  return std::chrono::nanoseconds(nanos);
}

Fraction parse_rate(std::string_view text) {
  const auto number = parse_decimal(text);
  // Six places are kept, which bounds the numbers that times are made from.
  return {number.times(kilo * kilo), period_of(number)};
}

Fraction parse_exact_rate(std::string_view text) {
  const auto number = parse_decimal(text);
  const Fraction count(number.digits, number.scale);
  const Fraction periods(kilo * kilo, period_of(number));
  return {number.product(count.numerator(), periods.numerator()),
          number.product(count.denominator(), periods.denominator())};
}

std::optional<std::uint64_t> parse_speed(std::string_view text) {
  if (lower_case(trimmed(text)) == "unlimited") return std::nullopt;
  return parse_bytes_per_second(text);
}

std::uint64_t parse_bytes_per_second(std::string_view text) {
  const auto number = parse_decimal(text);
  if (number.rest.ends_with("Bps") ||
      (number.rest.ends_with("b/s") && lower_case(number.rest) != number.rest)) {
    refuse(text, "could mean bits or bytes; write Mbit/s or MB/s");
  }
  auto unit = lower_case(number.rest);
  if (unit.ends_with("bps")) unit.replace(unit.size() - 2, 2, "it/s");
  const auto amount = unit.ends_with("/s") ? unit.substr(0, unit.size() - 2) : "";
  const auto bytes = worth_of(amount, size_units);
  const auto bits = bytes ? 8 * *bytes : worth_of(amount, bit_units);
  if (!bits) refuse_unit(number, "kB/s, MiB/s, Mbit/s or Mbps");
  const auto per_second = number.times(*bits) / 8;
  if (per_second < 1 || per_second > kilo * kilo * kilo * kilo) {
    refuse(text, "is out of range; it must be from 1 B/s to 1 TB/s");
  }
  return per_second;
}

Fraction parse_fraction(std::string_view text) {
  auto number = parse_decimal(text);
  std::uint64_t divisor = 1;
  if (number.rest == "%") {
    number.shift_right();
    number.shift_right();
  } else if (number.rest.starts_with('/')) {
    divisor = parse_count(number.rest.substr(1), {.least = 1});
  } else if (!number.rest.empty()) {
    refuse(text, "is not a proportion; write one like 1/4, 0.25 or 25%");
  }
  return {number.digits, number.product(number.scale, divisor)};
}

Billionths parse_probability(std::string_view text) {
  const auto proportion = parse_fraction(text);
  if (proportion.numerator() > proportion.denominator()) {
    refuse(text, "is above 1; write a probability like 0.1 or 10%");
  }
  const auto billionths = static_cast<std::uint64_t>(
      __uint128_t{proportion.numerator()} * raw(Billionths::certain) / proportion.denominator());
  if (billionths == 0 && proportion.numerator() != 0) {
    refuse(text, "is below the least probability, 1e-9");
  }
  return as<Billionths>(billionths);
}

Bytes parse_hex(std::string_view text) {
  std::string digits(text.substr(text.starts_with("0x") ? 2 : 0));
  std::erase_if(digits, [](char letter) { return letter == ' ' || letter == '\n'; });
  auto bytes = from_hex(digits);
  if (!bytes) refuse(text, "is not hex with two digits for each byte, as in 00ff");
  return std::move(*bytes);
}

}  // namespace dapac
