#include "adversary/secrecy/measures/independence.hpp"

#include "base/machine/cores.hpp"
#include "base/machine/xor_sum.hpp"
#include "protocol/common_randomness.hpp"
#include "protocol/locks.hpp"
#include "protocol/witness.hpp"

namespace dapac {

namespace {

constexpr RetrievalId checked_retrieval{Holder{0x243f'6a88'85a3'08d3}, Sequence{1}};
constexpr std::size_t secrets_per_task = 8192;

/// The secrets that differ from `first` only in their values, number and link. It counts through
/// them by itself, and so shares no numbering with the servers.
struct Family {
  Secret first;
  std::uint64_t numbers = 1;
  std::uint64_t links = 1;

  [[nodiscard]] std::uint64_t size(const Shape& shape) const {
    return shape.combinations(first.attributes) * numbers * links;
  }

  [[nodiscard]] Secret at(const Shape& shape, std::uint64_t index) const {
    auto secret = first;
    secret.link = index % links;
    secret.number = index / links % numbers;
    index /= links * numbers;
    for (const auto attribute : members(first.attributes) | std::views::reverse) {
      secret.values =
          as<Policy>(raw(secret.values) + index % shape.size(attribute) * shape.stride(attribute));
      index /= shape.size(attribute);
    }
    return secret;
  }
};

std::vector<Family> families_of(const Scheme& scheme, bool has_pads) {
  using Kind = Secret::Kind;
  std::vector<Family> families;
  const auto add_each_value = [&](Kind kind, std::size_t owner, ServerSet attributes) {
    for (const auto attribute : members(attributes)) {
      families.push_back({{kind, owner, only(attribute)}});
    }
  };
  for (const auto& group : scheme.groups()) {
    const auto shifts = std::uint64_t{1} << group.shift_bits;
    if (has_pads && group.random_count() > 0) {
      families.push_back({{Kind::pad, group.number, group.fixed}, shifts, group.random_count()});
    }
    visit_cases(
        group.guard, [](Unguarded) {},
        [&](Witness) {
          families.push_back({{Kind::stamp}, shifts});
          add_each_value(Kind::gate, 0, group.gated);
        },
        [&](Lock) {
          families.push_back(
              {{Kind::lock, group.number, scheme.shape().all()}, 1, group.shares.size()});
        });
  }
  for (std::size_t mask = 0; mask < scheme.mask_count(); ++mask) {
    families.push_back({{Kind::mask, mask, scheme.mask(mask).attributes}});
  }
  add_each_value(Kind::lock_key, 0, scheme.lockers());
  add_each_value(Kind::credential, 0, scheme.shape().all());
  add_each_value(Kind::credential, 1, scheme.shape().all());
  return families;
}

using Opening = std::array<std::uint8_t, 16>;

/// Makes a secret's bytes with the functions that servers call. It is for one thread.
class SecretMaker {
 public:
  explicit SecretMaker(const Deployment& deployment)
      : deployment_(deployment),
        scheme_(deployment.scheme),
        mask_name_(deployment.safeguards.name_masks(checked_retrieval).value()),
        masks_(retrieval_key(deployment.common_key, mask_name_)),
        pads_(retrieval_key(
            deployment.common_key,
            deployment.safeguards.name_pads(checked_retrieval).value_or(mask_name_))) {}

  Opening opening_of(const Secret& secret) {
    const auto& shape = scheme_.shape();
    const auto attribute =
        secret.attributes == ServerSet{} ? ServerId{} : members(secret.attributes).front();
    const auto value = shape.value(secret.values, attribute);
    switch (secret.kind) {
      case Secret::Kind::pad:
        return stream(pads_, pad_stream_of(secret));
      case Secret::Kind::mask:
        return stream(masks_, mask_stream(scheme_, secret.values, secret.owner));
      case Secret::Kind::stamp:
        return stream(masks_, stamp_stream(as<Stamp>(secret.number)));
      case Secret::Kind::gate:
        return stream(masks_, gate_stream(attribute, value));
      case Secret::Kind::lock_key:
        return start_of(key_for(attribute, value));
      case Secret::Kind::lock:
        return stream(lock_key(shape, scheme_.groups()[secret.owner], secret.values,
                               [this](ServerId locker, Value its) { return key_for(locker, its); }),
                      secret.link);
      case Secret::Kind::credential:
        break;
    }
    const auto holder = as<Holder>(raw(checked_retrieval.holder) + secret.owner);
    return start_of(deployment_.issuers[raw(attribute)].issue(holder, value).key.bytes);
  }

 private:
  [[nodiscard]] std::uint64_t pad_stream_of(const Secret& pad) const {
    const auto& group = scheme_.groups()[pad.owner];
    const auto shift = group.has<Witness>() ? std::optional(as<Shift>(pad.number)) : std::nullopt;
    return pad_stream(group, scheme_.type_of(group, pad.values), shift, pad.link);
  }

  ByteView key_for(ServerId attribute, Value value) {
    const auto [known, is_new] = value_keys_.try_emplace({attribute, value});
    if (is_new) known->second = value_key(deployment_.common_key, mask_name_, attribute, value);
    return known->second.bytes;
  }

  Opening stream(const Key& key, std::uint64_t number) {
    Opening opening{};
    sum_.add(key, number);
    sum_.write_to(opening, 1);
    return opening;
  }

  static Opening start_of(ByteView key) {
    Opening opening{};
    std::ranges::copy(key.first(opening.size()), opening.begin());
    return opening;
  }

  const Deployment& deployment_;
  const Scheme& scheme_;
  RetrievalId mask_name_;
  Key masks_;
  Key pads_;
  std::map<std::pair<ServerId, Value>, Key> value_keys_;
  XorSum sum_;
};

struct Sampled {
  Opening opening{};
  std::uint32_t family = 0;
  std::uint64_t index = 0;
};

/// A quarter are the family's first and a quarter its last, among which near ones meet. The others
/// are drawn one from each stretch of the rest, where two that are far apart meet by chance.
void add_sample(std::uint32_t family, std::uint64_t size, std::uint64_t wanted, Random& random,
                std::vector<Sampled>& sample) {
  const auto ends = wanted / 4;
  const auto drawn = wanted - 2 * ends;
  for (std::uint64_t at = 0; at < ends; ++at) {
    sample.push_back({{}, family, at});
    sample.push_back({{}, family, size - 1 - at});
  }
  const auto stretch = [&](std::uint64_t at) { return ends + (size - 2 * ends) * at / drawn; };
  for (std::uint64_t at = 0; at < drawn; ++at) {
    sample.push_back({{}, family, stretch(at) + random.below(stretch(at + 1) - stretch(at))});
  }
}

}  // namespace

Independence check_independence(const Deployment& deployment, std::size_t threads,
                                const ProgressHook& progress, std::uint64_t most) {
  const auto& shape = deployment.scheme.shape();
  auto families = families_of(deployment.scheme,
                              deployment.safeguards.name_pads(checked_retrieval).has_value());
  // Small families go first and whole, and leave their room to the large ones.
  std::ranges::stable_sort(families, {}, [&](const Family& family) { return family.size(shape); });
  Independence found;
  std::vector<Sampled> sample;
  Random random(seeded_key(Seed{}, "sampled secrets"));
  for (std::uint32_t at = 0; at < families.size(); ++at) {
    const auto size = families[at].size(shape);
    found.total += size;
    add_sample(at, size, std::min(size, (most - sample.size()) / (families.size() - at)), random,
               sample);
  }
  found.compared = sample.size();

  const auto secret_of = [&](const Sampled& one) {
    return families[one.family].at(shape, one.index);
  };
  const auto tasks = (sample.size() + secrets_per_task - 1) / secrets_per_task;
  parallel_for(
      tasks, threads,
      [&](std::size_t task) {
        SecretMaker maker(deployment);
        for (auto& one : std::span(sample).subspan(task * secrets_per_task) |
                             std::views::take(secrets_per_task)) {
          one.opening = maker.opening_of(secret_of(one));
        }
      },
      [&](std::size_t done) {
        if (progress) progress("comparing the servers' secrets", done, tasks);
      });
  std::ranges::sort(
      sample, {}, [](const Sampled& one) { return std::tie(one.opening, one.family, one.index); });
  if (const auto twin = std::ranges::adjacent_find(sample, {}, &Sampled::opening);
      twin != sample.end()) {
    found.coincidence = {secret_of(twin[0]), secret_of(twin[1])};
  }
  return found;
}

}  // namespace dapac
