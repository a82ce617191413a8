#pragma once

#include <filesystem>
#include <set>

#include "actors/network_settings.hpp"
#include "adversary/attacks.hpp"
#include "adversary/flaws.hpp"
#include "adversary/liar.hpp"
#include "audit/verdict.hpp"
#include "protocol/integrity.hpp"
#include "trace/names.hpp"

namespace dapac {

enum class UserId : std::uint32_t {};

struct NamedUser {
  std::string name;
  Policy policy{};
};

struct DataFile {
  Policy policy{};
  std::filesystem::path path;
  std::size_t bytes = 0;
  /// Set for a built-in scenario, whose files are built in too.
  std::optional<std::string_view> content;
};

struct Expectation {
  /// A key of a step's result, and its value as JSON.
  std::string key;
  std::string value;
};

struct Step {
  /// Nobody for a crowd.
  std::optional<UserId> user;
  /// Repeats, or the size of the crowd.
  std::size_t count = 1;
  std::size_t concurrency = 1;
  std::optional<Attack> attack;
  std::optional<Policy> target;
  ServerId server{};
  std::optional<UserId> accomplice;
  std::shared_ptr<const WrittenQueries> written;
  std::vector<Expectation> expectations;

  [[nodiscard]] bool is_honest() const { return !attack && !written; }
  [[nodiscard]] bool expects(std::initializer_list<std::string_view> keys) const {
    return std::ranges::find_first_of(expectations, keys, {}, &Expectation::key) !=
           expectations.end();
  }
};

/// A scenario that has been checked. docs/scenarios.md describes each part.
struct Scenario {
  Scenario(Attributes named, Scheme used) : attributes(std::move(named)), scheme(std::move(used)) {}

  [[nodiscard]] std::size_t chunk_bytes() const { return message_bytes / scheme.chunk_count(); }
  [[nodiscard]] bool is_signed() const { return integrity == Integrity::with_signatures; }
  [[nodiscard]] ServerSet lying_servers() const {
    ServerSet servers{};
    for (const auto& liar : liars) servers = servers | only(liar.first);
    return servers;
  }
  /// The longest frames that any of its steps needs.
  [[nodiscard]] FrameLimits frame_limits() const;
  /// Only users who might have something to solve keep their answers.
  [[nodiscard]] std::set<UserId> answer_keepers() const;

  Attributes attributes;
  Scheme scheme;
  std::string name;
  std::string description;
  Seed seed{1};
  /// L, after padding.
  std::size_t message_bytes = 0;
  /// If there are none, the messages are random.
  std::vector<DataFile> files;
  std::vector<NamedUser> users;
  std::vector<Observer> observers;
  std::map<ServerId, Lie> liars;
  Integrity integrity = Integrity::none;
  OnDetect on_detect = OnDetect::give_up;
  NetworkSettings network;
  std::vector<Flaw> flaws;
  Software software;
  std::vector<Step> steps;
  /// The settings given that real sockets cannot honour.
  std::vector<std::string> simulated_only;
  /// The files that were read to make it, other than itself and its messages.
  std::vector<std::filesystem::path> inputs;
  /// What its reader accepted, but the writer may not have meant.
  std::vector<std::string> warnings;
};

/// Why a scheme cannot be used on so many attributes, if so.
std::optional<std::string> why_unfit(const SchemeChoice& choice, std::size_t attributes);
/// Set where a scheme's attribute would stand for another than the one of its name.
std::optional<std::string> binding_warning(const SchemeChoice& choice,
                                           const Attributes& attributes);
/// Binds a scheme to attributes that it fits.
Scheme scheme_on(const Attributes& attributes, const SchemeChoice& choice, std::size_t collusion);

/// Attributes named a1, a2, … with the values 1, 2, …
Attributes numbered_attributes(std::span<const std::size_t> sizes);

}  // namespace dapac
