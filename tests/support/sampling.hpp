#pragma once

#include <cstddef>
#include <vector>

namespace dapac {

// Under the sanitizers a property gets few cases, so only the plain build checks their variety.
#ifdef DAPAC_SANITIZED
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

/// Under the sanitizers, only some of a large matrix of cases. The plain build tries them all.
template <class Case>
std::vector<Case> sampled(const std::vector<Case>& cases, std::size_t one_in) {
  std::vector<Case> sample;
  for (std::size_t at = 0; at < cases.size(); at += sanitized ? one_in : 1) {
    sample.push_back(cases[at]);
  }
  return sample;
}

}  // namespace dapac
