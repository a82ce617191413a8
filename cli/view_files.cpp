#include "cli/view_files.hpp"
#include <fmt/format.h>
#include "base/json.hpp"
#include "cli/options.hpp"
#include "cli/report/export/csv.hpp"
#include "simulator/runner/trace_events.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {

namespace {

std::string holder_text(Holder holder) { return fmt::format("{:016x}", raw(holder)); }

Json line_of(const System& system, const Sighting& sighting) {
  const auto& attributes = system.attributes;
  Json line = {
      {"type", keyword(sighting.kind)},
      {"t_us", sighting.time ? Json(sighting.time->count()) : Json()},
      {"server", attributes[raw(sighting.server)].name},
      {"holder", sighting.retrieval ? Json(holder_text(sighting.retrieval->holder)) : Json()}};
  if (sighting.kind == Sighting::Kind::notice) {
    line.update(notice_json(attributes, sighting.notice));
    return line;
  }
  line["sequence"] = sighting.retrieval ? Json(raw(sighting.retrieval->sequence)) : Json();
  if (sighting.kind == Sighting::Kind::query && sighting.retrieval) {
    line["values"] =
        type_json(attributes, {system.scheme.known_to(only(sighting.server)), sighting.claimed});
  }
  line["frame"] = sighting.frame ? Json(hex(*sighting.frame)) : Json();
  return line;
}

}  // namespace

ViewFiles::ViewFiles(std::filesystem::path folder, const Scenario& scenario, FilePlan& files)
    : folder_(std::move(folder)), scenario_(scenario) {
  if (scenario.observers.empty()) {
    refuse_usage("--views would have no effect: the scenario has no observer");
  }
  for (const auto& observer : scenario.observers) {
    if (observer.name.find_first_of(std::string_view("/\0", 2)) != std::string::npos) {
      refuse_usage("--views names a file after each observer, and {} cannot be a file's name",
                   in_quotes(observer.name));
    }
    paths_.push_back(folder_ / (observer.name + ".jsonl"));
  }
  paths_.push_back(folder_ / "truth.csv");
  for (const auto& path : paths_) files.writes("--views", path.string());
}

ViewRequest ViewFiles::open() {
  for (const auto& path : paths_) files_.emplace_back(path, path);
  const auto fields = [](const std::vector<std::string>& texts) {
    return joined(transformed(texts, csv_text), ",");
  };
  files_.back().write(
      fmt::format("holder,user,from_us,{}\n", fields(names_of(scenario_.attributes))));
  return {[this](ObserverId observer, const Sighting& sighting) {
            files_[raw(observer)].write(dump(line_of(scenario_, sighting)) + "\n");
          },
          [this, fields](Micros time, Holder holder, const std::string& user, Policy policy) {
            files_.back().write(fmt::format("{},{},{},{}\n", holder_text(holder), csv_text(user),
                                            time.count(),
                                            fields(values_of(scenario_.attributes, policy))));
          }};
}

void ViewFiles::close() {
  for (auto& file : files_) file.close();
}

}  // namespace dapac
