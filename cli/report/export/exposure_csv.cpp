#include "cli/report/export/exposure_csv.hpp"
#include <fmt/format.h>
#include "cli/report/export/csv.hpp"
#include "cli/report/text/phrases.hpp"

namespace dapac {

namespace {

/// For each entry of a population: the size of its class, and how many in that share each of its
/// values.
class ClassCounts {
 public:
  ClassCounts(const Population& population, const Shape& shape, const ClassOf& class_of)
      : population_(population),
        width_(1 + shape.attribute_count()),
        counts_(population.entries().size() * width_) {
    for_each_class(population, class_of, [&](const ClassMembers& one) {
      const auto by_value = transformed(
          shape.servers(), [&](ServerId attribute) { return one.count_values(shape, attribute); });
      for (const auto& entry : one.entries) {
        const auto first = population.place_of(entry.policy).value() * width_;
        counts_[first] = one.people;
        for (const auto attribute : shape.servers()) {
          counts_[first + 1 + raw(attribute)] =
              by_value[raw(attribute)].at(shape.value(entry.policy, attribute));
        }
      }
    });
  }

  /// The class's size, and the probabilities of the whole policy and of each value.
  void append(std::string& line, std::size_t entry) const {
    const auto counts = std::span(counts_).subspan(entry * width_, width_);
    const auto probability = [&](std::uint64_t count) {
      return static_cast<double>(count) / static_cast<double>(counts[0]);
    };
    fmt::format_to(std::back_inserter(line), ",{},{}", counts[0],
                   probability(population_.entries()[entry].people));
    for (const auto count : counts.subspan(1)) {
      fmt::format_to(std::back_inserter(line), ",{}", probability(count));
    }
  }

 private:
  const Population& population_;
  std::size_t width_;
  std::vector<std::uint64_t> counts_;
};

std::string header(const Attributes& attributes) {
  std::string line = "row,name,count,policy,servers";
  for (const auto* kind : {"verified", "ever"}) {
    line += fmt::format(",{0}_class_size,{0}_policy", kind);
    for (const auto& attribute : attributes) {
      line += "," + csv_text(fmt::format("{}:{}", kind, attribute.name));
    }
  }
  return line + "\n";
}

}  // namespace

void write_exposure_csv(std::ostream& out, const System& system, const SchemeAudit& found) {
  const auto& population = *found.population;
  const auto& shape = system.scheme.shape();
  out << header(system.attributes);
  for (const auto& privacy : found.privacy) {
    const auto servers = csv_text(server_names(system.attributes, privacy.servers));
    const ClassCounts verified(population, shape,
                               class_verified(system.scheme, set_of(privacy.servers)));
    const ClassCounts ever(population, shape, privacy.class_ever);
    for (std::size_t row = 0; row < population.rows().size(); ++row) {
      const auto [policy, people] = population.rows()[row];
      if (people == 0) continue;
      auto line = fmt::format("{},{},{},{},{}", row + 1,
                              population.names().empty() ? "" : csv_text(population.names()[row]),
                              people, csv_text(policy_text(system.attributes, policy)), servers);
      const auto entry = population.place_of(policy).value();
      verified.append(line, entry);
      if (found.client_is_faulty) {
        line.append(2 + shape.attribute_count(), ',');
      } else {
        ever.append(line, entry);
      }
      out << line << '\n';
    }
  }
}

}  // namespace dapac
