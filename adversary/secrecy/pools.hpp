#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "base/ids.hpp"

namespace dapac {

/// Holders in pools of accomplices. Each pool has one `Shared`, which must be able to `absorb`
/// another.
template <class Shared>
class Pools {
 public:
  /// Starts a pool of one.
  void open(Holder holder, Shared shared) {
    pools_[holder] = std::make_shared<Pool>(Pool{std::move(shared), {holder}});
  }
  /// Forgets a holder, and its pool if it was the last there.
  void close(Holder holder) {
    std::erase(pools_.at(holder)->members, holder);
    pools_.erase(holder);
  }

  void join(Holder one, Holder other) {
    auto kept = pools_.at(one);
    auto emptied = pools_.at(other);
    if (kept == emptied) return;
    kept->shared.absorb(std::move(emptied->shared));
    // The pool with more members lives on, so that a long chain of joins moves each holder seldom.
    if (emptied->members.size() > kept->members.size()) {
      emptied->shared = std::move(kept->shared);
      std::swap(kept, emptied);
    }
    for (const auto member : emptied->members) {
      pools_.at(member) = kept;
      kept->members.push_back(member);
    }
  }

  [[nodiscard]] bool are_pooled(Holder one, Holder other) const {
    return pools_.at(one) == pools_.at(other);
  }
  Shared& of(Holder holder) { return pools_.at(holder)->shared; }
  [[nodiscard]] const Shared& of(Holder holder) const { return pools_.at(holder)->shared; }
  /// The holder and its accomplices.
  [[nodiscard]] const std::vector<Holder>& members(Holder holder) const {
    return pools_.at(holder)->members;
  }

 private:
  struct Pool {
    Shared shared;
    std::vector<Holder> members;
  };

  std::unordered_map<Holder, std::shared_ptr<Pool>> pools_;
};

}  // namespace dapac
