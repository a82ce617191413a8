#include "cli/view_files.hpp"
#include <fmt/format.h>
#include "base/json.hpp"
#include "cli/options.hpp"
#include "cli/report/export/csv.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {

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
            files_[raw(observer)].write(dump(view_line(scenario_, sighting)) + "\n");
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
