#pragma once

#include <string>
#include <vector>

#include "protocol/attributes.hpp"

// Replicas of a server never talk to each other. A retrieval's name includes its route, and a
// replica answers only routes that name it. So each name is still answered at most once for each
// attribute, which is all that secrecy needs.
namespace dapac {

constexpr std::size_t max_replicas = 64;
static_assert(Route::most_servers == max_attributes);

/// How many replicas each server has.
class Replicas {
 public:
  /// One each.
  explicit Replicas(std::size_t servers) : Replicas(std::vector<std::size_t>(servers, 1)) {}
  /// Throws `std::invalid_argument` for a count that is not from 1 to `max_replicas`.
  explicit Replicas(std::span<const std::size_t> counts);

  [[nodiscard]] std::size_t server_count() const { return firsts_.size() - 1; }
  [[nodiscard]] auto servers() const { return each<ServerId>(server_count()); }
  [[nodiscard]] std::size_t count(ServerId server) const {
    return firsts_[raw(server) + 1] - firsts_[raw(server)];
  }
  [[nodiscard]] auto of(ServerId server) const { return each<Replica>(count(server)); }
  [[nodiscard]] std::size_t total() const { return firsts_.back(); }
  /// The servers that have several.
  [[nodiscard]] ServerSet replicated() const;
  /// If no server has several, no frame has a route.
  [[nodiscard]] bool need_routes() const { return total() > server_count(); }
  /// Among the replicas of all servers.
  [[nodiscard]] std::size_t place_of(ServerId server, Replica replica) const {
    return firsts_[raw(server)] + raw(replica);
  }
  /// Through the first replica of each server, or no route if none is needed.
  [[nodiscard]] Route first_route() const;
  /// Whether it names one replica that exists for each server.
  [[nodiscard]] bool has(const Route& route) const;

 private:
  /// The place of each server's first replica, and then the total.
  boost::container::static_vector<std::size_t, max_attributes + 1> firsts_{0};
};

/// One of something for each replica of each server.
template <class T>
class ByReplica {
 public:
  explicit ByReplica(const Replicas& replicas) : replicas_(replicas), items_(replicas.total()) {}

  T& operator()(ServerId server, Replica replica) {
    return items_[replicas_.place_of(server, replica)];
  }
  const T& operator()(ServerId server, Replica replica) const {
    return items_[replicas_.place_of(server, replica)];
  }
  [[nodiscard]] const Replicas& replicas() const { return replicas_; }
  [[nodiscard]] const std::vector<T>& all() const { return items_; }

 private:
  Replicas replicas_;
  std::vector<T> items_;
};

/// `dept`, or `dept (replica 2)` if that server has several.
std::string replica_name(const Attributes& attributes, const Replicas& replicas, ServerId server,
                         Replica replica);
/// `2 of dept, 3 of site`.
std::string replicas_text(const Attributes& attributes, const Replicas& replicas);

}  // namespace dapac
