#include "simulator/programs/observer_program.hpp"

#include "base/json.hpp"
#include "simulator/programs/line_readers.hpp"
#include "simulator/programs/system_record.hpp"
#include "simulator/trace/network_record.hpp"
#include "simulator/trace/scheme_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

/// What dapac's own observer knows beforehand. The steps and the seed are not among it.
Json observer_init(const Scenario& scenario, const Observer& observer, Transport transport) {
  const auto& attributes = scenario.attributes;
  auto init = init_json(ProgramRole::observer, scenario, scenario.message_bytes);
  init["name"] = observer.name;
  init["watches"] = names_of(attributes, set_of(observer.watches));
  if (observer.sees_queries) init["sees"].push_back("queries");
  if (observer.sees_times) init["sees"].push_back("times");
  init["population"] = nullptr;
  if (const auto population = scenario.observers_population()) {
    init["population"] = transformed(population->entries(), [&](Population::Entry entry) {
      return Json{{"policy", values_of(attributes, entry.policy)}, {"count", entry.people}};
    });
  }
  init["network"] =
      transport == Transport::sim ? speeds_json(attributes, scenario.network) : Json();
  init["flaws"] = transformed(scenario.flaws, keyword<Flaw>);
  init["on_detect"] = keyword(scenario.on_detect);
  init["lies"] = Json::object();
  for (const auto& [server, lie] : scenario.liars) {
    if (!contains(set_of(observer.watches), server)) continue;
    init["lies"][attributes[raw(server)].name]["rows"] = type_json(attributes, lie.rows);
  }
  return init;
}

}  // namespace

ObserverProgram::ObserverProgram(ProgramPool& pool, const Assignment& assignment,
                                 const Scenario& scenario, ObserverId id, Transport transport)
    : scenario_(scenario),
      id_(id),
      transport_(transport),
      program_(pool, assignment, "observer " + scenario.observers[raw(id)].name) {}

void ObserverProgram::start_if_needed() {
  if (program_.is_ready()) return;
  program_.start([&] {
    program_.send(dump(observer_init(scenario_, scenario_.observers[raw(id_)], transport_)) + "\n");
  });
}

void ObserverProgram::see(const Sighting& sighting) {
  start_if_needed();
  if (sighting.kind == Sighting::Kind::query && sighting.retrieval) {
    seen_[sighting.retrieval->holder] = sighting.retrieval->sequence;
  }
  program_.send(dump(view_line(scenario_, sighting)) + "\n");
}

void ObserverProgram::collect_guesses(const std::function<void(const event::Guessed&)>& take) {
  start_if_needed();
  program_.send("{\"type\":\"end\"}\n");
  // None counts unless the program gets to `done`.
  std::vector<event::Guessed> guesses;
  bool is_done = false;
  const auto read = [&](std::string_view line) {
    const auto named = read_guess_line(line, scenario_.attributes, scenario_.scheme.shape());
    is_done = !named;
    if (is_done) return;
    const auto seen = seen_.extract(named->holder);
    if (!seen) {
      throw std::invalid_argument("it saw no query of this holder, or has named it before");
    }
    guesses.push_back({{},
                       id_,
                       {named->holder, seen.mapped()},
                       {named->policy, named->probability, named->policy}});
  };
  while (!is_done) program_.receive("guess` or `done", 0, read);
  named_ = guesses.size();
  std::ranges::for_each(guesses, take);
}

}  // namespace dapac
