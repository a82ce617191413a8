#pragma once

#include <array>
#include <vector>

#include "protocol/shape.hpp"
#include "protocol/shares.hpp"

namespace dapac {

enum class SchemeKind : std::uint8_t { paper, naive, hardened };

constexpr auto keywords(SchemeKind /*tag*/) {
  return std::to_array<std::string_view>({"paper", "naive", "hardened"});
}

/// The messages that agree with `member` on the `fixed` attributes.
struct Type {
  ServerSet fixed{};
  Policy member{};
  auto operator<=>(const Type&) const = default;
};

/// Servers that together deliver one share of a message.
struct Group {
  /// Adjacent attributes that a type leaves open, counted as one.
  struct OpenRange {
    std::size_t size;
    std::size_t stride;
  };

  std::size_t number = 0;
  std::vector<ServerId> servers;
  ServerSet set{};
  std::size_t type_count = 0;
  std::size_t messages_per_type = 0;
  std::vector<OpenRange> open;

  /// Where `message` stands among the messages of its type.
  [[nodiscard]] std::size_t position_of(Policy message) const;
  [[nodiscard]] Policy message_at(Type type, std::size_t position) const;

  /// Calls `visit(position, message)` for each message of a type that `Scheme::type_of` spelled.
  template <class Visit>
  void for_each_message(Type type, Visit visit) const {
    const auto inner = open.back();
    for (std::size_t position = 0; position < messages_per_type; position += inner.size) {
      const auto first = raw(message_at(type, position));
      for (std::size_t step = 0; step < inner.size; ++step) {
        visit(position + step, as<Policy>(first + step * inner.stride));
      }
    }
  }
};

/// Algorithm 1: a scheme is its groups and what each group serves.
class Scheme {
 public:
  /// `collusion` matters to `hardened` alone, and must be from 1 to N−1.
  Scheme(SchemeKind kind, Shape shape, std::size_t collusion = 1);

  [[nodiscard]] SchemeKind kind() const { return kind_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] const ShareCode& code() const { return code_; }
  [[nodiscard]] std::size_t chunk_count() const { return code_.parity.size(); }
  /// How many servers may collude without learning anything.
  [[nodiscard]] std::size_t collusion() const { return groups_[0].servers.size() - 1; }
  /// Whether rows carry chunk indices. If not, group i serves share i.
  [[nodiscard]] bool users_pick_chunks() const { return kind_ == SchemeKind::paper; }

  /// Null for a type that the scheme lacks.
  [[nodiscard]] const Group* find_group(Type type) const;
  /// Throws for a type that the scheme lacks.
  [[nodiscard]] const Group& group_of(Type type) const;
  /// The group's type that holds `message`, in its one standard spelling.
  [[nodiscard]] Type type_of(const Group& group, Policy message) const {
    return {group.set, shape_.first_like(message, group.servers)};
  }
  /// The paper's U(k, j): the types that a user with this value asks for, by k and then j.
  [[nodiscard]] std::vector<Type> types_for(ServerId server, Value value) const;

  /// The size of an honest query to one server.
  struct Load {
    std::size_t rows = 0;
    std::size_t coefficients = 0;
  };
  [[nodiscard]] Load load(ServerId server) const;
  [[nodiscard]] Load total_load() const;

 private:
  SchemeKind kind_;
  Shape shape_;
  std::vector<Group> groups_;
  ShareCode code_;
};

}  // namespace dapac
