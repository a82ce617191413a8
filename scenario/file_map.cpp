#include "scenario/file_map.hpp"

namespace dapac {

FileMap::FileMap(const Scenario& scenario) : files_(scenario.files) {
  if (files_.empty()) return;
  const auto& shape = scenario.scheme.shape();
  numbers_.resize(shape.policy_count());
  std::vector<const DataFile*> widest_first;
  for (const auto& file : files_) widest_first.push_back(&file);
  std::ranges::stable_sort(widest_first, std::greater{},
                           [](const DataFile* file) { return file->policies.policy_count(); });
  std::map<std::filesystem::path, std::uint32_t> by_path;
  for (const auto* file : widest_first) {
    const auto number =
        by_path.try_emplace(file->source.path.lexically_normal(), file - files_.data() + 1)
            .first->second;
    file->policies.for_each_policy(shape, [&](Policy policy) { numbers_[raw(policy)] = number; });
  }
}

}  // namespace dapac
