#include "adversary/liar.hpp"

#include "base/random.hpp"
#include "base/xor_fold.hpp"

namespace dapac {

bool Liar::lies_to(Ticket ticket) const {
  return Random(derive(key, "lie", {raw(ticket)})).below(raw(Billionths::certain)) <
         raw(lie.chance);
}

std::optional<SpoiltAnswer> Liar::spoil(const Shape& shape, const Rows& rows,
                                        const Frame& reply) const {
  const auto decoded = decode_reply(reply).value();
  const auto* answer = std::get_if<Answer>(&decoded.content);
  if (answer == nullptr) return std::nullopt;
  if (!lies_to(decoded.ticket)) return std::nullopt;
  const auto noise = derive(key, "lie", {raw(decoded.ticket)});
  SpoiltAnswer spoilt_answer;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (lie.hits(shape, rows[row].type)) spoilt_answer.rows.push_back(row);
  }
  const bool only_has_a_key = rows.empty() && !answer->key.empty() && lie.hits(shape, {});
  if (spoilt_answer.rows.empty() && !only_has_a_key) return std::nullopt;

  auto spoilt = *reply;
  const auto spoil_part = [&](ByteView honest, std::uint64_t stream) {
    const auto sent = ByteSpan(spoilt).subspan(
        static_cast<std::size_t>(honest.data() - reply->data()), honest.size());
    if (!lie.pattern.empty()) {
      return xor_onto(sent.first(std::min(lie.pattern.size(), sent.size())), lie.pattern);
    }
    fill_with_stream(noise, {stream, 0}, sent);
    // A short row could draw its honest bytes again.
    if (std::ranges::equal(sent, honest)) sent[0] ^= 1U;
  };
  // Stream 0 of `noise` decided whether to lie, so the rows take the streams from 1.
  for (const auto row : spoilt_answer.rows) spoil_part(answer->row(row), row + 1);
  if (only_has_a_key) spoil_part(answer->key, 1);
  spoilt_answer.reply = make_frame(std::move(spoilt));
  return spoilt_answer;
}

}  // namespace dapac
