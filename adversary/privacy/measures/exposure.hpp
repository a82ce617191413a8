#pragma once

#include <boost/container/flat_map.hpp>
#include <map>
#include "adversary/privacy/measures/privacy.hpp"
#include "adversary/privacy/population.hpp"
#include "base/fraction.hpp"

namespace dapac {

// What servers can tell of the people of a population. A *class* is all who look the same to them.

struct ClassMembers {
  /// The class's entries of the population, in rising order.
  std::span<const Population::Entry> entries;
  std::uint64_t people = 0;

  /// How many of them have each value of the attribute that any has.
  [[nodiscard]] boost::container::flat_map<Value, std::uint64_t> count_values(
      const Shape& shape, ServerId attribute) const;
};

void for_each_class(const Population& population, const ClassOf& class_of,
                    const std::function<void(const ClassMembers&)>& visit);

/// How many people a best guess gets right, and for how many it cannot be wrong.
struct Guessable {
  std::uint64_t right = 0;
  std::uint64_t certain = 0;

  bool operator==(const Guessable&) const = default;
};

struct ExposedClass {
  /// Its commonest policy, and who has that.
  Population::Entry commonest;
  std::uint64_t people = 0;

  /// The surer guess first, and then the smaller class.
  [[nodiscard]] bool is_worse_than(const ExposedClass& other) const {
    return std::tuple(Fraction(commonest.people, people), other.people, other.commonest.policy) >
           std::tuple(Fraction(other.commonest.people, other.people), people, commonest.policy);
  }
};

struct Exposure {
  static constexpr std::size_t most_classes_kept = 20;

  /// Of all hidden attributes at once.
  Guessable whole;
  /// The people in a class of one.
  std::uint64_t alone = 0;
  std::map<ServerId, Guessable> attributes;
  /// With the worst first.
  std::vector<ExposedClass> worst_classes;
};

Exposure exposure_of(const Population& population, const Shape& shape, ServerSet hidden,
                     const ClassOf& class_of);

/// How often the best guess from the `known` attributes is right. A null population is uniform.
Fraction chance_of_guessing(const Population* population, const Shape& shape, ServerSet known);

}  // namespace dapac
