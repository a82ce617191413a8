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
      return user + part(" changes to ", changes_to) + part(" is revoked at ", revoked_at);
    }
    std::string action = many ? " ask for their messages" : " asks for its message";
    if (written) action = many ? " send written queries" : " sends written queries";
    if (!attack.empty()) action = (many ? " try " : " tries ") + attack;
    return user + action + part(" with ", accomplice) + part(" on ", server) +
           part(", aiming at ", target);
  }
};

}  // namespace dapac
