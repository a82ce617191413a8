#pragma once

#include <variant>

#include "protocol/description.hpp"

namespace dapac {

/// Throws `std::invalid_argument` unless `collusion` is from 1 to N−1.
Description describe(SchemeKind kind, const Sizes& sizes, std::size_t collusion = 1);

/// A scheme before it has attributes: a built-in one, which fits any, or one from a file.
class SchemeChoice {
 public:
  SchemeChoice(SchemeKind kind) : source_(kind) {}
  /// The description of a built-in scheme stands for that scheme, on any attributes.
  SchemeChoice(const Description& scheme);

  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string summary() const;
  /// Null for a built-in scheme.
  [[nodiscard]] const Description* file() const { return std::get_if<Description>(&source_); }
  [[nodiscard]] bool takes_collusion() const;
  /// How many of N colluding servers it withstands, if `asked` to withstand so many.
  [[nodiscard]] std::size_t collusion(std::size_t attributes, std::size_t asked) const;
  /// Why it cannot be used on so many attributes, if so.
  [[nodiscard]] std::optional<std::string> why_unfit(std::size_t attributes) const;
  [[nodiscard]] Description describe(const Sizes& sizes, std::size_t collusion) const;

 private:
  std::variant<SchemeKind, Description> source_;
};

/// The names of the built-in schemes that take a number of colluding servers, as a phrase.
std::string schemes_that_take_collusion();

}  // namespace dapac
