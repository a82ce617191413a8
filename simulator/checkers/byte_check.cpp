#include "simulator/checkers/byte_check.hpp"

namespace dapac {
namespace {

constexpr std::size_t range_bytes = 512;
constexpr std::size_t ranges_in_a_row = 8;
constexpr std::size_t sampled_row_bytes = range_bytes * ranges_in_a_row;
/// The plain code takes a few times as long over a row as a server does.
constexpr std::size_t usual_spacing = 64;

/// Work is counted in bytes. This much takes a few milliseconds.
constexpr double cheap_work = 16e6;
constexpr double checking_work_per_row = 4096;
constexpr double work_per_term = 128;
/// Checking a longer row takes about a second, so it is left to chance even in a first answer.
constexpr std::size_t most_coefficients_in_a_sure_row = std::size_t{1} << 18;

}  // namespace

ByteCheck::ByteCheck(const Deployment& deployment, Seed seed, bool exhaustive)
    : scheme_(deployment.scheme),
      row_bytes_(deployment.database.chunk_bytes()),
      exhaustive_(exhaustive),
      row_checker_(deployment) {
  for (const auto server : scheme_.shape().servers()) {
    samplers_.push_back({Random(seeded_key(seed, "byte check", raw(server))), std::nullopt});
  }
}

void ByteCheck::begin_step(const Step& step) {
  const auto load = scheme_.total_load();
  const auto is_cheap = [&](std::size_t bytes) {
    const auto work = static_cast<double>(load.rows) * checking_work_per_row +
                      static_cast<double>(load.rows + load.coefficients) *
                          (static_cast<double>(bytes) + work_per_term);
    return exhaustive_ ||
           (!step.is_crowd() && static_cast<double>(step.retrievals()) * work <= cheap_work);
  };
  whole_rows_ = row_bytes_ <= sampled_row_bytes || is_cheap(row_bytes_);
  const auto bytes = whole_rows_ ? row_bytes_ : sampled_row_bytes;
  spacing_ = is_cheap(bytes) ? 1 : (usual_spacing * bytes + row_bytes_ - 1) / row_bytes_;
  for (auto& sampler : samplers_) sampler.rows_to_skip.reset();
}

std::vector<ByteRange> ByteCheck::pick_ranges(Random& random) const {
  if (whole_rows_) return {{0, row_bytes_}};
  const auto last = (row_bytes_ - range_bytes) / 16;
  std::vector<ByteRange> ranges{{0, range_bytes}, {16 * last, row_bytes_ - 16 * last}};
  while (ranges.size() < ranges_in_a_row) {
    ranges.push_back({16 * random.below(last), range_bytes});
  }
  std::ranges::sort(ranges, {}, &ByteRange::offset);
  return ranges;
}

void ByteCheck::check(const ServedQuery& served, StepResult& result) {
  if (served.refusal) return;
  const auto& rows = served.query->rows;
  if (scheme_.has_locks() && !row_checker_.has_right_key(served, served.answer())) {
    ++result.checked_rows;
    if (result.wrong_rows++ == 0) result.first_wrong_row = {served.server, WrongByte::in_key, 0};
  }
  if (rows.empty()) return;
  auto& [random, rows_to_skip] = samplers_[raw(served.server)];
  const bool takes_one_for_sure = rows[0].coefficients.size() <= most_coefficients_in_a_sure_row;
  auto row = rows_to_skip
                 ? *rows_to_skip
                 : random.below(takes_one_for_sure ? std::min(rows.size(), spacing_) : spacing_);
  for (; row < rows.size(); row += 1 + random.below(2 * spacing_ - 1)) {
    const auto answer = served.answer();
    ++result.checked_rows;
    const auto offset =
        answer.payload.size() == rows.size() * row_bytes_ && answer.row_count == rows.size()
            ? row_checker_.first_difference(served, rows[row], answer.row(row), pick_ranges(random))
            : 0;
    if (!offset) continue;
    if (result.wrong_rows++ == 0) result.first_wrong_row = {served.server, row, *offset};
  }
  rows_to_skip = row - rows.size();
}

}  // namespace dapac
