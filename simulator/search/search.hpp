#pragma once

#include "base/progress.hpp"
#include "simulator/search/history.hpp"

namespace dapac {

struct SearchPlan {
  /// With none, as many as take a second or two.
  std::optional<std::uint64_t> histories;
  Seed seed{1};
  std::size_t jobs = 1;
};

/// It counts up to and with the first history that leaks.
struct SearchResult {
  std::uint64_t histories = 0;
  std::uint64_t answered_rows = 0;
  std::map<Refusal, std::uint64_t> refusals{};
  std::optional<History> leaking{};
  /// The first sign that servers are unlike their rules or their equations.
  std::optional<std::string> fault{};

  /// `later` was played after these, none of which leaked.
  void add(SearchResult later);
};

constexpr std::uint64_t usual_histories = 40'000;

/// The same description on few enough values to search thoroughly.
Scenario searchable_instance(const Scenario& base);

/// How a search divides its histories between the small instance and the audited base.
struct HistoryCounts {
  std::uint64_t small = 0;
  std::uint64_t large = 0;
};
/// Unless so many are `wanted`, a large system gets fewer than usual, or none.
HistoryCounts count_histories(const Scheme& small, const Scheme& audited,
                              std::optional<std::uint64_t> wanted);

/// Plays `count` random histories against real servers. The result does not depend on the jobs.
SearchResult search(const Scenario& base, const Deployment& deployment, Scale scale,
                    std::uint64_t count, const SearchPlan& plan, const ProgressHook& progress = {});

/// Plays the scripted histories, up to the first that leaks or shows a fault.
SearchResult play_scripts(const Deployment& deployment, Seed seed);

/// Cuts a history until no move, user, row or coefficient can go.
History shrink(const Scheme& scheme, History failing,
               const std::function<bool(const History&)>& still_fails);

}  // namespace dapac
