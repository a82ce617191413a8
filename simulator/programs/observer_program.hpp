#pragma once

#include "actors/outside.hpp"
#include "simulator/programs/program.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// A program as an observer.
class ObserverProgram final : public OutsideObserver {
 public:
  ObserverProgram(ProgramPool& pool, const Assignment& assignment, const Scenario& scenario,
                  ObserverId id, Transport transport);

  void see(const Sighting& sighting) override;
  /// Ends its view, and hands `take` each guess that it then makes.
  void collect_guesses(const std::function<void(const event::Guessed&)>& take);

  [[nodiscard]] ProgramUse use() const { return {ProgramRole::observer, program_.part(), named_}; }

 private:
  void start_if_needed();

  const Scenario& scenario_;
  ObserverId id_;
  Transport transport_;
  Program program_;
  /// The holders that it may still name, each with the number of its latest query.
  std::unordered_map<Holder, Sequence> seen_;
  std::uint64_t named_ = 0;
};

}  // namespace dapac
