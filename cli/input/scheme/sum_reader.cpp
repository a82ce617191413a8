#include "cli/input/scheme/sum_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace dapac {
namespace {

constexpr std::string_view spaces = " \t\n";

class SumReader {
 public:
  SumReader(const Node& node, Description& scheme)
      : node_(node), text_(read_text(node)), scheme_(scheme) {}

  std::optional<Share> read_share() {
    Share share;
    bool is_any = false;
    read_terms("w, w2 or key(c)", [&](std::string_view word, Factor factor, std::size_t start) {
      if (take("(")) return add(share.masks, {read_mask(word, start), factor}, start);
      if (lower_case(word) != "any") {
        return add(share.chunks, {read_chunk(word, start), factor}, start);
      }
      is_any = trimmed(text_) == word;
      if (!is_any) fail(start, "`any` must stand alone");
    });
    return is_any ? std::nullopt : std::optional(share);
  }

  Ask read_ask(std::size_t servers, std::size_t shares) {
    Ask ask;
    read_terms("r1 or e1", [&](std::string_view word, Factor factor, std::size_t start) {
      const auto random = number_after('r', word);
      const auto wanted = number_after('e', word);
      if (!random && !wanted) {
        fail(start, in_quotes(word) +
                        " is neither a random vector, such as r1, nor a wanted share, such as e1");
      }
      if (wanted && (*wanted < 1 || *wanted > shares)) {
        fail(start,
             fmt::format("there is no {}: the group serves {}", word, count_text(shares, "share")));
      }
      if (random && (*random < 1 || *random > servers)) {
        fail(start, fmt::format("there is no {}: a group of {} has r1 to r{}", word,
                                count_text(servers, "server"), servers));
      }
      add(random ? ask.randoms : ask.wanted, {random.value_or(wanted.value_or(0)) - 1, factor},
          start);
    });
    std::ranges::sort(ask.randoms);
    std::ranges::sort(ask.wanted);
    return ask;
  }

 private:
  /// Points inside the value, unless escapes or folding make it differ from what the file has.
  [[noreturn]] void fail(std::size_t at, std::string_view cause) const {
    auto place = node_.place;
    const auto start =
        std::string_view(place.source->text).substr(place.offset, text_.size() + 1).find(text_);
    if (start != std::string_view::npos) place.offset += start + at;
    place.fail(cause);
  }

  void read_terms(std::string_view examples, const auto& take_term) {
    for (std::size_t terms = 1;; ++terms) {
      skip_spaces();
      if (terms > max_terms) {
        fail(at_, fmt::format("a group may serve at most {} terms", max_terms));
      }
      const auto factor = take_factor();
      const auto start = at_;
      const auto word = take_word();
      if (word.empty()) fail(start, fmt::format("expected a term here, such as {}", examples));
      take_term(word, factor, start);
      if (at_ == text_.size()) return;
      if (!take("+") && !take("⊕") && !take("^")) fail(at_, "expected + between two terms");
    }
  }

  /// A number is a factor only before a space or a *, and a term. `2key(c)` and `2 (c)` are masks.
  Factor take_factor() {
    const auto start = at_;
    const auto word = take_word();
    const bool is_number =
        !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
    if (!is_number || at_ == text_.size() || text_[at_] == '(') {
      at_ = start;
      return Factor::one;
    }
    take("*");
    std::size_t factor = 0;
    std::from_chars(word.begin(), word.end(), factor);
    if (factor < 1 || factor >= scheme_.field.size()) {
      fail(start,
           fmt::format(
               "the factor {} is not in the field: with `field: {}`, factors go from 1 to {}", word,
               scheme_.field.size(), scheme_.field.size() - 1));
    }
    return as<Factor>(factor);
  }

  /// The number in a word such as `r2`, which is 1 for the letter alone.
  static std::optional<std::size_t> number_after(char letter, std::string_view word) {
    if (std::tolower(static_cast<unsigned char>(word[0])) != letter ||
        word.find_first_not_of("0123456789", 1) != std::string_view::npos) {
      return std::nullopt;
    }
    std::size_t number = word.size() == 1 ? 1 : 0;
    std::from_chars(word.begin() + 1, word.end(), number);
    return number;
  }

  void skip_spaces() { at_ = std::min(text_.find_first_not_of(spaces, at_), text_.size()); }

  bool take(std::string_view sign) {
    if (!text_.substr(at_).starts_with(sign)) return false;
    at_ += sign.size();
    skip_spaces();
    return true;
  }

  std::string_view take_word() {
    const auto start = at_;
    while (at_ < text_.size() && !text_.substr(at_).starts_with("⊕") &&
           (std::isalnum(static_cast<unsigned char>(text_[at_])) != 0 || text_[at_] == '_' ||
            static_cast<unsigned char>(text_[at_]) >= 0x80U)) {
      ++at_;
    }
    const auto word = text_.substr(start, at_ - start);
    skip_spaces();
    return word;
  }

  void add(Terms& terms, Term term, std::size_t start) const {
    if (index_of(terms, term.number, &Term::number)) {
      fail(start, "this term comes twice, so it would cancel");
    }
    terms.push_back(term);
  }

  [[nodiscard]] std::size_t read_chunk(std::string_view word, std::size_t start) const {
    const auto number = number_after('w', word);
    if (!number) {
      fail(start, fmt::format("{} is neither a chunk, such as w or w2, nor a mask, which lists its "
                              "attributes, as in key({})",
                              in_quotes(word), scheme_.attributes.back()));
    }
    if (*number < 1 || *number > scheme_.chunks) {
      fail(start, fmt::format("the chunk {} is out of range; they go from w1 to w{}",
                              in_quotes(word), scheme_.chunks));
    }
    return *number - 1;
  }

  ServerSet read_attribute(ServerSet earlier) {
    const auto start = at_;
    at_ = text_.find_first_of(",)", at_);
    if (at_ == std::string_view::npos) {
      fail(start,
           "this bracket is never closed; inside { }, put a `serve` that has a comma in quotes");
    }
    auto name = text_.substr(start, at_ - start);
    name = name.substr(0, name.find_last_not_of(spaces) + 1);
    if (name == "*") return first_servers(scheme_.attributes.size());
    const auto at = index_of(scheme_.attributes, name);
    if (!at) fail(start, unknown("attribute", name, views_of(scheme_.attributes)));
    const auto attribute = only(as<ServerId>(*at));
    if (contains(earlier, attribute)) fail(start, "duplicate attribute " + in_quotes(name));
    return attribute;
  }

  std::size_t read_mask(std::string_view name, std::size_t start) {
    if (number_after('w', name)) {
      fail(start, in_quotes(name) + " is a chunk, and takes no attributes");
    }
    if (name.size() > max_name_bytes) {
      fail(start, fmt::format("a name may be at most {} bytes long", max_name_bytes));
    }
    ServerSet attributes{};
    if (!take(")")) {
      do {
        attributes = attributes | read_attribute(attributes);
      } while (take(","));
      take(")");
    }
    auto& masks = scheme_.masks;
    const auto number = index_of(masks, name, &Mask::name).value_or(masks.size());
    if (number == max_masks) {
      fail(start, fmt::format("a scheme may have at most {} masks", max_masks));
    }
    if (number == masks.size()) masks.push_back({std::string(name), attributes});
    if (masks[number].attributes != attributes) {
      fail(start,
           fmt::format("the mask {} is used with two sets of attributes; at first it takes ({})",
                       in_quotes(name),
                       joined(named(masks[number].attributes, scheme_.attributes))));
    }
    return number;
  }

  const Node& node_;
  std::string_view text_;
  Description& scheme_;
  std::size_t at_ = 0;
};

}  // namespace

std::optional<Share> read_serve(const Node& node, Description& scheme) {
  return SumReader(node, scheme).read_share();
}

Ask read_ask(const Node& node, Description& scheme, std::size_t servers, std::size_t shares) {
  return SumReader(node, scheme).read_ask(servers, shares);
}

}  // namespace dapac
