#pragma once

#include <boost/multiprecision/cpp_int.hpp>

#include "base/fraction.hpp"
#include "protocol/shape.hpp"

namespace dapac {

constexpr std::size_t max_designed_attributes = 8;

// A cost can pass 64 bits. Without expression templates, `auto` holds a value.
using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;
using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;

inline Rational exact(Fraction fraction) {
  return Rational(fraction.numerator()) / fraction.denominator();
}

struct DesignProblem {
  Sizes sizes;
  std::size_t collusion = 1;
  ServerSet public_attributes{};

  [[nodiscard]] ServerSet hidden() const { return first_servers(sizes.size()) - public_attributes; }
  /// Among the hidden attributes, since the others' numbers of values cost nothing.
  [[nodiscard]] bool has_equal_sizes() const {
    const auto attributes = members(hidden());
    return std::ranges::all_of(
        attributes, [&](ServerId one) { return sizes[raw(one)] == sizes[raw(attributes[0])]; });
  }
};

/// One way to serve a share: by a group of more than T servers, or by a lone server.
struct ShareLine {
  ServerSet servers{};
  /// The hidden attributes on which its share depends. For a group that is all of them.
  ServerSet depends_on{};
  /// How many rows a user downloads for it.
  Integer cost;

  [[nodiscard]] bool is_lone() const { return std::has_single_bit(raw(servers)); }
  /// A server is sent a row for each choice of these hidden values, which it does not check itself.
  [[nodiscard]] ServerSet unchecked_by(ServerId server, const DesignProblem& problem) const {
    return ((is_lone() ? depends_on : servers) & problem.hidden()) - only(server);
  }
  /// Whether the share is neither known nor zero, to a cheater whose target differs in `set`.
  [[nodiscard]] bool guards(ServerSet set) const {
    return (servers & set) != ServerSet{} && contains(depends_on, set);
  }
};

/// Groups first, and small ones before large.
std::vector<ShareLine> every_line(const DesignProblem& problem);
/// The non-empty sets of hidden attributes, from the smallest.
std::vector<ServerSet> every_set(const DesignProblem& problem);

}  // namespace dapac
