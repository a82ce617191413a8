#include "adversary/privacy/observer/guesser.hpp"
#include "base/portable_math.hpp"

namespace dapac {

namespace {

/// The logarithm of how many people have a policy that nobody is known to have. Proof outweighs it.
constexpr float nobody = -conclusive / 2;
/// A retry comes within so many idle retrievals' time.
constexpr double retry_patience = 4;

double real(Micros time) { return static_cast<double>(time.count()); }

}  // namespace

Guesser::Guesser(ObserverKnowledge knowledge, const Key& key)
    : knowledge_(std::move(knowledge)),
      blind_(knowledge_.population.get(), scheme_.shape(), knowledge_.known()),
      key_(key) {
  if (!knowledge_.client_is_sound) learned_.emplace(knowledge_, key);
  if (knowledge_.speeds && !times_.emplace(knowledge_, derive(key, "terms", {})).can_tell()) {
    times_.reset();
  }
}

Candidates Guesser::candidates_like(Policy first) {
  if (distances_.empty()) distances_ = scheme_.shape().all_like(Policy{0}, knowledge_.known());
  Candidates candidates{first, distances_, {}};
  const auto& population = knowledge_.population;
  if (!population) return candidates;
  auto& prior = priors_[first];
  while (prior.size() < candidates.size()) {
    const auto place = population->place_of(candidates[prior.size()]);
    prior.push_back(place ? static_cast<float>(portable_log(
                                static_cast<double>(population->entries()[*place].people)))
                          : nobody);
  }
  candidates.prior = prior;
  return candidates;
}

std::vector<Rows> Guesser::rows_of(const Retrieval& retrieval) {
  return transformed(retrieval.queries, [](const std::optional<SeenQuery>& query) {
    return query.value().frame ? decode_query(*query->frame).value().query.rows : Rows();
  });
}

std::optional<Guess> Guesser::see(const Sighting& sighting) {
  if (!sighting.retrieval) return std::nullopt;
  const auto [holder, sequence, route] = *sighting.retrieval;
  auto& record = records_[holder];
  auto& latest = record.latest;
  const auto place = index_of(knowledge_.watched, sighting.server).value();
  if (sighting.kind == Sighting::Kind::notice) {
    record.belief.doubt(scheme_.shape().combinations(hidden_));
    // The next gap spans the change, and says nothing of either policy.
    for (auto& query : latest.queries) {
      if (query) query->came.reset();
    }
    return std::nullopt;
  }
  if (sighting.kind == Sighting::Kind::query &&
      (latest.queries.empty() || sequence > latest.sequence)) {
    record.previous = latest.is_whole() ? std::optional(std::move(latest)) : std::nullopt;
    latest = {sequence, std::vector<std::optional<SeenQuery>>(knowledge_.watched.size())};
  }
  if (latest.queries.empty() || sequence != latest.sequence) return std::nullopt;
  auto& query = latest.queries[place];
  if (sighting.kind == Sighting::Kind::reply && query && !query->left) query->left = sighting.time;
  if (sighting.kind == Sighting::Kind::reply || query) return std::nullopt;
  query = {sighting.claimed, sighting.frame, sighting.time, sighting.replica};
  return latest.is_whole() ? std::optional(study(holder, record)) : std::nullopt;
}

void Guesser::study_gap(Record& record, Micros gap) {
  const auto& previous = record.previous.value();
  if (!times_ || raw(previous.sequence) + 1 != raw(record.latest.sequence)) return;
  std::vector<double> own_times;
  for (const auto& query : previous.queries) {
    if (!query.value().came || !query->left) return;
    own_times.push_back(real(*query->left - *query->came));
  }
  const auto rows = rows_of(previous);
  const auto candidates = candidates_like(record.known);
  const auto predicted =
      times_->predict({scheme_, knowledge_.watched, rows}, own_times, candidates);
  record.belief.add(LeakChannel::times,
                    gaps_.of(real(gap), predicted, candidates, record.retrievals == 2));
}

bool Guesser::study_return(Record& record) {
  const auto& previous = record.previous.value();
  const auto& earlier = previous.queries.front().value();
  const auto came = record.latest.queries.front().value().came;
  auto when = Return::at_once;
  if (came && earlier.came && knowledge_.speeds) {
    study_gap(record, *came - *earlier.came);
    if (real(*came - earlier.left.value_or(*earlier.came)) >
        retry_patience * knowledge_.speeds->slowest_retrieval) {
      when = Return::later;
    }
  }
  if (previous.spoilt.empty()) {
    returns_.note_return_without_cause(when);
    return false;
  }
  record.belief.add(LeakChannel::returns,
                    returns_.of(when, scheme_, previous.spoilt, candidates_like(record.known)));
  return when == Return::at_once;
}

void Guesser::study_rows(Record& record, bool may_be_a_retry) {
  auto& latest = record.latest;
  if (!latest.queries.front().value().frame) return;
  if (!rows_) rows_.emplace(knowledge_, derive(key_, "coins", {}));
  const bool reads_rows =
      rows_->can_tell() && !(learned_ && LearnedEvidence::learns_whole_policies(knowledge_));
  // Nobody retries twice.
  const bool may_retry = knowledge_.on_detect == OnDetect::retry && !may_be_a_retry;
  if (!reads_rows && !learned_ && !may_retry) return;
  const auto rows = rows_of(latest);
  if (learned_) {
    record.belief.add(LeakChannel::queries, learned_->of(rows, candidates_like(record.known)));
  }
  if (reads_rows) {
    record.belief.add(LeakChannel::queries, rows_->of({scheme_, knowledge_.watched, rows},
                                                      candidates_like(record.known)));
  }
  for (const auto& [server, liar] : knowledge_.liars) {
    const auto place = index_of(knowledge_.watched, server).value();
    const auto& query = latest.queries[place].value();
    if (!may_retry || !liar.lie.is_told_by(query.replica) ||
        !liar.lies_to(ticket_of(*query.frame)) ||
        (query.came && !liar.lie.is_told_at(*query.came))) {
      continue;
    }
    for (const auto& row : rows[place]) {
      const bool is_sound = row.stamp || scheme_.find_group(row.type) != nullptr;
      if (is_sound && liar.lie.hits(scheme_.shape(), row.type)) latest.spoilt.push_back(row.type);
    }
  }
}

void Guesser::keep_or_drop_frames(Holder holder, Retrieval& retrieval) {
  const auto drop = [](Retrieval& one) {
    for (auto& query : one.queries) {
      if (query) query->frame.reset();
    }
  };
  if (!times_ || !times_->uses_rows()) return drop(retrieval);
  auto& bytes =
      kept_frames_.emplace_back(RetrievalId{holder, retrieval.sequence}, sizeof(SeenQuery)).second;
  for (const auto& query : retrieval.queries) {
    bytes += query.value().frame ? query->frame->size() : 0;
  }
  for (kept_bytes_ += bytes; kept_bytes_ > most_kept_bytes; kept_frames_.pop_front()) {
    const auto [oldest, its_bytes] = kept_frames_.front();
    kept_bytes_ -= its_bytes;
    if (auto& latest = records_.at(oldest.holder).latest; latest.sequence == oldest.sequence) {
      drop(latest);
    }
  }
}

Guess Guesser::study(Holder holder, Record& record) {
  const auto& shape = scheme_.shape();
  Policy known{};
  for (std::size_t place = 0; place < knowledge_.watched.size(); ++place) {
    known = shape.with(known, scheme_.known_to(only(knowledge_.watched[place])),
                       record.latest.queries[place].value().claimed);
  }
  // Its belief was about other candidates.
  if (std::exchange(record.known, known) != known) {
    record.belief = {};
    record.previous.reset();
  }
  ++record.retrievals;
  const bool may_be_a_retry = record.previous && study_return(record);
  record.previous.reset();
  study_rows(record, may_be_a_retry);
  keep_or_drop_frames(holder, record.latest);
  const auto& spoilt = record.latest.spoilt;
  if (spoilt.empty()) returns_.note_without_cause();
  auto guess = blind_.about(known);
  if (!spoilt.empty() || !record.belief.is_blank()) {
    const auto candidates = candidates_like(known);
    guess = record.belief.guess(
        shape, hidden_, candidates,
        spoilt.empty() ? Evidence() : returns_.of(Return::never, scheme_, spoilt, candidates));
  }
  guess.retrievals = record.retrievals;
  return guess;
}

}  // namespace dapac
