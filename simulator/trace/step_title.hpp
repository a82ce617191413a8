#pragma once

#include <string>

namespace dapac {

/// The names in a named user's step. Those that it lacks are empty.
struct StepTitle {
  std::string user;
  std::string attack;
  std::string accomplice;
  std::string server;
  std::string target;
  bool written = false;
  /// Set where `user` is a number of users.
  bool many = false;
  std::string changes_to{};
  std::string revoked_at{};

  [[nodiscard]] std::string text() const {
    const auto part = [](const char* lead, const std::string& name) {
      return name.empty() ? name : lead + name;
    };
    if (!changes_to.empty() || !revoked_at.empty()) {
      return user + part(" gets the new attributes ", changes_to) +
             part(" loses the credential for ", revoked_at);
    }
    if (attack.empty() && !written) {
      return user + (many ? " make honest requests" : " makes an honest request") +
             part(", checked for a theft of ", target);
    }
    const std::string action =
        written ? (many ? " send the scenario's queries" : " sends the scenario's queries")
                : (many ? " try the " : " tries the ") + attack + " attack";
    return user + action + part(" on server ", server) + part(" to get ", target) +
           part(", with help from ", accomplice);
  }
};

}  // namespace dapac
