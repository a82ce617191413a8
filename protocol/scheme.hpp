#pragma once

#include <algorithm>

#include "base/bits.hpp"
#include "protocol/built_in.hpp"
#include "protocol/decoder.hpp"

namespace dapac {

/// A group's number from 1. A type has one only where another group fixes the same attributes.
enum class GroupName : std::uint16_t { none = 0 };

/// The messages that agree with `member` on the `fixed` attributes.
struct Type {
  ServerSet fixed{};
  Policy member{};
  GroupName group = GroupName::none;
  auto operator<=>(const Type&) const = default;
};

/// One share of a message that a row picks, and the message's place among those of the row's type.
struct Pick {
  std::uint32_t position = 0;
  Policy message{};
  std::uint32_t share = 0;
};

/// Servers that together deliver some shares of a message, on attributes of known sizes.
struct Group : Description::Group, LinearGroup {
  /// Adjacent attributes that a type leaves open, counted as one.
  struct OpenRange {
    std::size_t size;
    std::size_t stride;
  };

  std::size_t number = 0;
  GroupName name = GroupName::none;
  ServerSet server_set = set_of(servers);
  /// What its servers know and, for a lone one, all that its share depends on. Where it reads all,
  /// just the public attributes.
  ServerSet fixed{};
  std::size_t type_count = 0;
  /// In each type, for a group that takes coefficients.
  std::size_t message_count = 0;
  /// In each row: one for each share of each message of the type, or none for a lone server.
  std::size_t coefficient_count = 0;
  std::vector<OpenRange> open{};
  /// With a witness: the attributes that have gates, and how many bits a shift or a stamp has.
  ServerSet gated{};
  std::size_t shift_bits = 0;
  /// How many terms the guard adds to each share that a row picks.
  std::size_t guard_terms = 0;
  /// The servers that each answer one row for the guard.
  ServerSet guard_rows{};

  [[nodiscard]] bool is_lone() const { return servers.size() == 1; }
  /// Where `message` stands among the messages of its type.
  [[nodiscard]] std::size_t position_of(Policy message) const;
  [[nodiscard]] Policy message_at(Type type, std::size_t position) const;

  [[nodiscard]] std::size_t coefficient_of(Policy message, std::size_t share) const {
    return position_of(message) * shares.size() + share;
  }
  /// The place among `asks` of a member's row.
  [[nodiscard]] std::size_t ask_of(ServerId server, Part part) const {
    return static_cast<std::size_t>(std::popcount(raw(server_set & first_servers(raw(server))))) *
               part_count() +
           raw(part);
  }

  /// The first of the smallest sets of its servers that see the e, among those that `counts`
  /// accepts.
  [[nodiscard]] std::optional<ServerSet> smallest_exposed_set(
      const std::function<bool(ServerSet)>& counts) const;

  /// Sets `picked` to the shares whose coefficient is 1, or to a lone server's one share.
  void list_picked(Type type, Part part, const Bits& coefficients, std::vector<Pick>& picked) const;
  /// Calls `visit(position, message)` for each message of a type that `Scheme::type_of` spelled.
  template <class Visit>
  void for_each_message(Type type, Visit visit) const {
    const auto inner = open.back();
    for (std::size_t position = 0; position < message_count; position += inner.size) {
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
  /// Throws `BrokenRule` or `Undecodable`. The description has as many attributes as the shape.
  Scheme(Description description, Shape shape);
  Scheme(SchemeKind kind, const Shape& shape, std::size_t collusion = 1)
      : Scheme(describe(kind, shape.sizes(), collusion), shape) {}

  [[nodiscard]] const Description& description() const { return description_; }
  [[nodiscard]] const std::string& name() const { return description_.name; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  /// The engine's chunks and masks are the parts of the description's.
  [[nodiscard]] std::size_t parts() const { return description_.field.parts(); }
  [[nodiscard]] std::size_t chunk_count() const { return description_.chunks * parts(); }
  [[nodiscard]] std::size_t mask_count() const { return description_.masks.size() * parts(); }
  [[nodiscard]] const Mask& mask(std::size_t number) const {
    return description_.masks[number / parts()];
  }
  /// The servers without any one of which a user still decodes.
  [[nodiscard]] ServerSet spare_servers() const;
  /// Gates, stamps and the keys of locks are masks too.
  [[nodiscard]] bool has_masks() const {
    return !description_.masks.empty() || witnessed_ || has_locks();
  }
  [[nodiscard]] bool has_locks() const { return lockers_ != ServerSet{}; }
  /// The servers that send a key with each answer.
  [[nodiscard]] ServerSet lockers() const { return lockers_; }
  /// The one group that has a witness, or null.
  [[nodiscard]] const Group* witnessed() const {
    return witnessed_ ? &groups_[*witnessed_] : nullptr;
  }
  [[nodiscard]] bool is_witness(ServerId server) const {
    return witnessed_ && contains(servers_of(witnessed()->guard), server);
  }
  /// How many bits a row's shift or stamp has.
  [[nodiscard]] std::size_t shift_bits() const { return witnessed_ ? witnessed()->shift_bits : 0; }
  [[nodiscard]] bool has_pads() const { return !std::ranges::all_of(groups_, &Group::is_lone); }
  /// Whether rows carry chunk indices. If not, each group serves its own share.
  [[nodiscard]] bool users_pick_chunks() const { return description_.users_pick_chunks; }
  /// The attributes that these servers verify between them.
  [[nodiscard]] ServerSet known_to(ServerSet servers) const {
    return servers | description_.public_attributes;
  }
  /// The servers that are in some group, or witness or lock one. No other is ever asked.
  [[nodiscard]] ServerSet asked() const { return asked_; }
  /// The servers that read messages whatever value they verified.
  [[nodiscard]] ServerSet readers_of_all() const;
  /// The attributes in which every message that the server reads has the verified value.
  [[nodiscard]] ServerSet bound_attributes(ServerId server) const;
  /// How many servers may collude without seeing where any group's e is.
  [[nodiscard]] std::size_t collusion() const;

  /// Null for a type that the scheme lacks.
  [[nodiscard]] const Group* find_group(Type type) const;
  /// Throws for a type that the scheme lacks.
  [[nodiscard]] const Group& group_of(Type type) const;
  /// The group's type that holds `message`, in its one standard spelling.
  [[nodiscard]] Type type_of(const Group& group, Policy message) const {
    return {group.fixed, shape_.first_like(message, group.fixed), group.name};
  }
  /// The paper's U(k, j): the types that this user asks a server for, by k and then j.
  [[nodiscard]] std::vector<Type> types_for(ServerId server, Policy user) const;

  /// The size of an honest user's queries to some servers.
  struct Load {
    std::size_t rows = 0;
    std::size_t coefficients = 0;
    /// Of shifts and stamps.
    std::size_t shift_bits = 0;
    /// What answering takes at most, if every coefficient is 1.
    std::size_t most_terms = 0;
  };
  [[nodiscard]] Load load(ServerSet servers) const;
  [[nodiscard]] Load load(ServerId server) const { return load(only(server)); }
  [[nodiscard]] Load total_load() const { return load(shape_.all()); }

 private:
  /// How many rows of a group a user sends this server.
  [[nodiscard]] std::size_t rows_of(const Group& group, ServerId server) const;

  Description description_;
  Shape shape_;
  std::vector<Group> groups_;
  Decoder decoder_;
  ServerSet asked_{};
  ServerSet lockers_{};
  std::optional<std::size_t> witnessed_;
};

}  // namespace dapac
