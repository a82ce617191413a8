#pragma once

#include "adversary/flaws.hpp"
#include "protocol/attributes.hpp"
#include "protocol/deployment.hpp"

namespace dapac {

/// What is deployed, whoever uses it and however: named attributes, a scheme on them, and the code
/// that users and servers run.
struct System {
  System(Attributes named, Scheme used) : attributes(std::move(named)), scheme(std::move(used)) {}

  Attributes attributes;
  Scheme scheme;
  std::vector<Flaw> flaws;
  PublicCode code;
  Replicas replicas{attributes.size()};

  [[nodiscard]] std::string name_of(ServerId server, Replica replica) const {
    return replica_name(attributes, replicas, server, replica);
  }
  /// Its servers, with these messages and the keys of this seed.
  [[nodiscard]] Deployment deployed(const Database& database, Seed seed) const {
    return {scheme, database, code.safeguards, seed, replicas};
  }
};

/// Set where a scheme's attribute would stand for another than the one of its name.
std::optional<std::string> binding_warning(const SchemeChoice& choice,
                                           const Attributes& attributes);
/// Binds a scheme to attributes that it fits.
Scheme scheme_on(const Attributes& attributes, const SchemeChoice& choice, std::size_t collusion);

/// Attributes named a1, a2, … with the values 1, 2, …
Attributes numbered_attributes(std::span<const std::size_t> sizes);

/// The same, under the names that a scheme file gives them.
Attributes numbered_attributes(std::span<const std::size_t> sizes, const SchemeChoice& choice);

}  // namespace dapac
