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

  [[nodiscard]] std::string text() const {
    const auto part = [](const char* lead, const std::string& name) {
      return name.empty() ? name : lead + name;
    };
    const std::string deed = written ? " sends written queries" : " asks for its message";
    return user + (attack.empty() ? deed : " tries " + attack) + part(" with ", accomplice) +
           part(" on ", server) + part(", aiming at ", target);
  }
};

}  // namespace dapac
