#pragma once

#include "cli/input/scenario/attribute_names.hpp"
#include "cli/input/text/file_lookup.hpp"

namespace dapac {

/// A scenario's named users, as they stand after the steps that have been read.
class UserList {
 public:
  struct Standing {
    Policy policy{};
    ServerSet revoked{};
    /// The policies that it had before.
    std::vector<Policy> past{};
    /// False if its policy had a mistake, so that nothing follows from it.
    bool known = false;
  };

  /// Reads `users`, which is a map or names a CSV file, and that file's `columns`.
  void read(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
            Mistakes& mistakes, Scenario& scenario);

  [[nodiscard]] UserId user(const Node& name) const { return as<UserId>(index_.find(name)); }
  /// A name, `*`, a list of names, or a pattern. There is at least one.
  [[nodiscard]] std::vector<UserId> select(const Node& node, const AttributeNames& names) const;
  Standing& standing(UserId user) { return standings_[raw(user)]; }

 private:
  NameIndex index_{"user"};
  std::vector<Standing> standings_;
};

}  // namespace dapac
