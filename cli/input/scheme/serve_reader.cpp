#include "cli/input/scheme/serve_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace dapac {
namespace {

constexpr std::string_view spaces = " \t\n";

class ServeReader {
 public:
  ServeReader(const Node& node, Description& scheme)
      : node_(node), text_(read_text(node)), scheme_(scheme) {}

  std::optional<Share> read() {
    for (std::size_t terms = 1;; ++terms) {
      skip_spaces();
      if (terms > max_terms) {
        fail(at_, fmt::format("a group may serve at most {} terms", max_terms));
      }
      const auto start = at_;
      const auto word = take_word();
      if (word.empty()) fail(start, "expected a term here, such as w, w2 or key(c)");
      if (take("(")) {
        add(share_.masks, read_mask(word, start), start);
      } else if (lower_case(word) != "any") {
        add(share_.chunks, read_chunk(word, start), start);
      } else if (terms == 1 && at_ == text_.size()) {
        return std::nullopt;
      } else {
        fail(start, "`any` must stand alone");
      }
      if (at_ == text_.size()) return share_;
      if (!take("+") && !take("⊕") && !take("^")) fail(at_, "expected + between two terms");
    }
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

  template <class Term>
  void add(std::vector<Term>& terms, Term term, std::size_t start) const {
    if (std::ranges::count(terms, term) > 0) {
      fail(start, "this term comes twice, so it would cancel");
    }
    terms.push_back(term);
  }

  static bool names_a_chunk(std::string_view word) {
    return (word[0] == 'w' || word[0] == 'W') &&
           word.find_first_not_of("0123456789", 1) == std::string_view::npos;
  }

  [[nodiscard]] ChunkIndex read_chunk(std::string_view word, std::size_t start) const {
    if (!names_a_chunk(word)) {
      fail(start, fmt::format("{} is neither a chunk, such as w or w2, nor a mask, which lists its "
                              "attributes, as in key({})",
                              in_quotes(word), scheme_.attributes.back()));
    }
    std::size_t number = word.size() == 1 ? 1 : 0;
    std::from_chars(word.begin() + 1, word.end(), number);
    if (number < 1 || number > scheme_.chunks) {
      fail(start, fmt::format("the chunk {} is out of range; they go from w1 to w{}",
                              in_quotes(word), scheme_.chunks));
    }
    return as<ChunkIndex>(number - 1);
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
    if (names_a_chunk(name)) fail(start, in_quotes(name) + " is a chunk, and takes no attributes");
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
  Share share_;
};

}  // namespace

std::optional<Share> read_serve(const Node& node, Description& scheme) {
  return ServeReader(node, scheme).read();
}

}  // namespace dapac
