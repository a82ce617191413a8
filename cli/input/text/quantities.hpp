#pragma once

#include "base/bytes.hpp"
#include "base/count_range.hpp"
#include "base/fraction.hpp"
#include "cli/input/text/spelling.hpp"

// Numbers as people write them, in decimal and without rounding. Each parser throws `BadValue`.
namespace dapac {

/// For what one frame or one query takes.
constexpr auto max_duration = std::chrono::hours(24);
/// For the times of a schedule: a leap year.
constexpr auto max_long_duration = std::chrono::days(366);

constexpr std::string_view comma_advice =
    "has a comma; write decimals with a point, as in 0.5, and thousands with nothing, as in 1000";

std::uint64_t parse_count(std::string_view text, CountRange range = {});
/// `A..B` or one number.
CountRange parse_range(std::string_view text, CountRange allowed = {});
/// A bare number is bytes.
std::uint64_t parse_size(std::string_view text);
Micros parse_duration(std::string_view text);
Micros parse_long_duration(std::string_view text);
/// One that may be as long as `most`.
Micros parse_duration_up_to(std::string_view text, Micros most);
/// A duration that may also be in `ns`.
std::chrono::nanoseconds parse_nanoseconds(std::string_view text);
/// `5/s`, `30/min` or `100/h`, as a number a second.
Fraction parse_rate(std::string_view text);
/// The same, with no place dropped.
Fraction parse_exact_rate(std::string_view text);
/// Nothing for `unlimited`.
std::optional<std::uint64_t> parse_speed(std::string_view text);
std::uint64_t parse_bytes_per_second(std::string_view text);
/// `1/4`, `0.25` or `25%`.
Fraction parse_fraction(std::string_view text);
Billionths parse_probability(std::string_view text);
/// Two digits for each byte, with any spaces between.
Bytes parse_hex(std::string_view text);

}  // namespace dapac
