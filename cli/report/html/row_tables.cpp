#include <boost/algorithm/string/split.hpp>
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/text/phrases.hpp"
#include "protocol/linear_group.hpp"

namespace dapac {
namespace {

/// A message, with its chunk where the row names one, or its share where a group serves several.
struct RowTerm {
  Policy message{};
  std::optional<ChunkIndex> chunk;
  std::optional<ChunkIndex> share;

  auto operator<=>(const RowTerm&) const = default;
};

/// None for a scheme whose groups all have the usual rows, or that cannot be read.
std::vector<LinearGroup> general_groups(const TraceSetup& setup) {
  if (setup.general_scheme.empty()) return {};
  try {
    const auto scheme = read_scheme_file({"the trace", setup.general_scheme});
    return transformed(scheme.groups,
                       [&](const auto& group) { return LinearGroup(group, scheme.field); });
  } catch (const InputError&) {
    return {};
  }
}

/// Initials, as in the paper, where they tell every value apart.
std::string short_name(const Attributes& attributes, Policy policy) {
  auto values = values_of(attributes, policy);
  for (const auto& attribute : attributes) {
    std::set<char> initials;
    for (const auto& value : attribute.values) {
      if (value.empty() || value[0] <= ' ' || value[0] > '~' || !initials.insert(value[0]).second) {
        return shortened(joined(values, ","), 24);
      }
    }
  }
  for (auto& value : values) value.resize(1);
  return joined(values, "");
}

class RowTables {
 public:
  RowTables(const TraceSetup& setup, const Excerpt& excerpt)
      : setup_(setup), requests_(excerpt.requests), general_(general_groups(setup)) {
    std::ranges::stable_sort(requests_, {}, &Excerpt::Request::server);
    for (const auto& request : requests_) {
      if (!is_padded(request)) continue;
      for (const auto& row : request.rows) {
        if (row.stamp || group_size(row.type) == 1) continue;
        const auto [pad, is_new] =
            numbers_.try_emplace({request.pad_series, row.type, row.shift}, rows_by_pad_.size());
        if (is_new) rows_by_pad_.emplace_back();
        rows_by_pad_[pad->second].push_back({&request, &row});
      }
    }
  }

  [[nodiscard]] Markup draw() const {
    Markup sums;
    for (std::size_t pad = 0; pad < rows_by_pad_.size(); ++pad) {
      for (const auto& rows : cancelling_rows(pad)) sums += cancellation(pad, rows);
    }
    for (const auto& group : setup_.groups) {
      if (std::holds_alternative<Witness>(group.guard)) {
        sums += markup(
            "<li>Each <i>x</i> of the pair includes that message’s gates, and the stamp of its "
            "position ⊕ the shift.</li>");
      }
    }
    if (setup_.has_locks()) {
      sums += markup(
          "<li>What a locked group serves includes the message’s lock, which the servers’ keys "
          "take off.</li>");
    }
    const auto access = grid([&](const Excerpt::Request& /*request*/, const Row& row) {
      if (row.stamp) return markup("<small>as witness</small>stamp {}", raw(*row.stamp));
      if (const auto share = lone_share(row)) {
        return markup("<small>{}</small>{}", type_text(row.type), *share);
      }
      return markup("<small>{}</small>({})", type_text(row.type),
                    listed(terms_of(row, false), ", "));
    });
    const auto requests = grid(
        [&](const Excerpt::Request& request, const Row& row) { return equation(request, row); });
    return markup(
        "<h3>Access table (the paper’s Table I)</h3>{}<h3>Request table (the paper’s Table "
        "II)</h3>{}<ul class='sums'>{}</ul>",
        access, requests, sums);
  }

 private:
  struct PaddedRow {
    const Excerpt::Request* request = nullptr;
    const Row* row = nullptr;
  };

  static bool is_padded(const Excerpt::Request& request) {
    return request.pad_series.find_first_not_of('0') != std::string::npos;
  }

  [[nodiscard]] std::size_t group_size(Type type) const {
    const auto* group = setup_.group_of(type);
    return group != nullptr ? group->servers.size() : members(type.fixed).size();
  }

  /// What a lone server sends for a row, which has no coefficients.
  [[nodiscard]] std::optional<std::string> lone_share(const Row& row) const {
    const auto* group = setup_.group_of(row.type);
    if (group == nullptr || group->servers.size() > 1) return std::nullopt;
    std::vector<std::string> shares;
    boost::split(shares, group->serve, [](char c) { return c == ';'; });
    const auto share = shortened(shares[raw(row.part) / setup_.parts % shares.size()], 48);
    return setup_.parts == 1
               ? share
               : fmt::format("part {} of {}", raw(row.part) % setup_.parts + 1, share);
  }

  [[nodiscard]] const LinearGroup* general_group(Type type) const {
    const auto* group = setup_.group_of(type);
    if (group == nullptr || general_.size() != setup_.groups.size()) return nullptr;
    return &general_[static_cast<std::size_t>(group - setup_.groups.data())];
  }

  static bool is_for(const BinaryAsk& ask, const PaddedRow& padded) {
    return ask.server == padded.request->server && ask.part == padded.row->part;
  }

  /// The sets of a type's rows in which its pads cancel. Where a server has a row too many, as from
  /// a cheater, its last is the one summed.
  [[nodiscard]] std::vector<std::vector<PaddedRow>> cancelling_rows(std::size_t pad) const {
    const auto& padded = rows_by_pad_[pad];
    std::map<std::pair<ServerId, Part>, PaddedRow> last;
    ServerSet servers{};
    for (const auto& one : padded) {
      last[{one.request->server, one.row->part}] = one;
      servers = servers | only(one.request->server);
    }
    if (last.size() == 1 && padded.size() == 2) return {padded};
    const auto* group = general_group(padded[0].row->type);
    if (group == nullptr) {
      if (last.size() != group_size(padded[0].row->type)) return {};
      return {transformed(last, [](const auto& entry) { return entry.second; })};
    }
    std::vector<std::vector<PaddedRow>> sets;
    for (const auto& found : group->cancellations(servers)) {
      std::vector<PaddedRow> rows;
      for (const auto at : found.asks) {
        const auto row = last.find({group->asks[at].server, group->asks[at].part});
        if (row != last.end()) rows.push_back(row->second);
      }
      if (rows.size() == found.asks.size()) sets.push_back(std::move(rows));
    }
    return sets;
  }

  [[nodiscard]] bool cancels(std::size_t pad) const { return !cancelling_rows(pad).empty(); }

  [[nodiscard]] std::string type_text(Type type) const {
    auto values = values_of(setup_.attributes, type.member);
    for (const auto attribute : setup_.shape.servers()) {
      values[raw(attribute)] =
          contains(type.fixed, attribute) ? shortened(values[raw(attribute)], 16) : "any";
    }
    const auto* group = setup_.group_of(type);
    const bool numbered = group != nullptr && group->serve != "any";
    return (numbered ? fmt::format("group {}: ", group - setup_.groups.data() + 1) : "") +
           joined(values);
  }

  [[nodiscard]] std::vector<RowTerm> terms_of(const Row& row, bool only_chosen) const {
    std::vector<RowTerm> terms;
    const auto messages = setup_.shape.all_like(row.type.member, row.type.fixed);
    const auto* group = general_group(row.type);
    const auto shares = group != nullptr ? group->shares.size() : 1;
    for (std::size_t at = 0; at < std::min(messages.size() * shares, row.coefficients.size());
         ++at) {
      if (only_chosen && !row.coefficients[at]) continue;
      terms.push_back({messages[at / shares],
                       at < row.chunks.size() ? std::optional(row.chunks[at]) : std::nullopt,
                       shares > 1 ? std::optional(as<ChunkIndex>(at % shares)) : std::nullopt});
    }
    return terms;
  }

  [[nodiscard]] Markup listed(const std::vector<RowTerm>& terms, const char* separator) const {
    Markup list;
    for (const auto& [message, chunk, share] : terms) {
      const auto number = chunk ? chunk : share;
      list += markup("{}<span class='term' title='{}'><i>{}</i><span>{}<br>{}</span></span>",
                     list.source.empty() ? "" : separator,
                     shortened(policy_text(setup_.attributes, message), 80), chunk ? "w" : "x",
                     short_name(setup_.attributes, message),
                     number ? chunk_number(*number, setup_.parts) : "\u00A0");
    }
    return terms.empty() ? markup("0") : list;
  }

  /// In a pair both servers have the one pad. In a larger group each has its own part, named by the
  /// server's number. A general group has a pad for each r, and a row adds those of its own r's.
  [[nodiscard]] Markup pad_name(std::size_t pad, const PaddedRow& padded) const {
    const auto name = [&](bool is_one_of_several, std::size_t number) {
      return markup("<span class='{}'><i>s</i><sub>{}{}</sub></span>",
                    cancels(pad) ? "pad" : "lone", pad + 1,
                    is_one_of_several ? fmt::format(".{}", number + 1) : "");
    };
    const auto* group = general_group(padded.row->type);
    if (group == nullptr) {
      return name(group_size(padded.row->type) > 2, raw(padded.request->server));
    }
    Markup sum;
    for (const auto& ask : group->asks) {
      if (!is_for(ask, padded)) continue;
      for_each_one(ask.randoms, [&](std::size_t r) {
        sum += markup("{}{}", sum.source.empty() ? "" : " ⊕ ", name(group->random_count() > 1, r));
      });
    }
    return sum.source.empty() ? markup("0") : sum;
  }

  [[nodiscard]] std::optional<std::size_t> pad_of(const Excerpt::Request& request,
                                                  const Row& row) const {
    const auto found = numbers_.find({request.pad_series, row.type, row.shift});
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  /// What a witness, or one of its pair, adds for the value that it verified.
  [[nodiscard]] std::string own_gate(ServerId server) const {
    const auto pair = std::ranges::find_if(setup_.groups, [](const GroupOutline& group) {
      return std::holds_alternative<Witness>(group.guard);
    });
    if (pair == setup_.groups.end() || contains(pair->fixed, server)) return "";
    return " ⊕ gate(" + shortened(setup_.attributes[raw(server)].name, 16) + ")";
  }

  [[nodiscard]] Markup equation(const Excerpt::Request& request, const Row& row) const {
    if (row.stamp) {
      return markup("<small>no coefficients, no pad</small>stamp {}{}", raw(*row.stamp),
                    own_gate(request.server));
    }
    if (const auto share = lone_share(row)) {
      return markup("<small>no coefficients, no pad</small>{}", *share);
    }
    const auto pad = pad_of(request, row);
    return markup("<small>{}coefficients {}{}</small>{}{}{}",
                  setup_.parts > 1 ? fmt::format("part {}, ", raw(row.part) + 1) : "",
                  bits_text(row.coefficients),
                  row.shift ? fmt::format(", shift {}", raw(*row.shift)) : "",
                  listed(terms_of(row, true), " ⊕ "), row.shift ? own_gate(request.server) : "",
                  pad ? markup(" ⊕ {}", pad_name(*pad, {&request, &row})) : Markup{});
  }

  template <class Fill>
  [[nodiscard]] Markup grid(Fill fill) const {
    Markup cells;
    std::size_t height = 0;
    for (const auto& request : requests_) {
      cells += markup("<th>{}{}</th>", setup_.attributes[raw(request.server)].name,
                      request.pad_series.empty() ? " (refused)"
                      : request.rows.empty()     ? " (no rows)"
                                                 : "");
      height = std::max(height, request.rows.size());
    }
    auto lines = markup("<tr><th>row</th>{}</tr>\n", cells);
    for (std::size_t at = 0; at < height; ++at) {
      cells = {};
      for (const auto& request : requests_) {
        const auto* row = at < request.rows.size() ? &request.rows[at] : nullptr;
        const auto pad = row != nullptr ? pad_of(request, *row) : std::nullopt;
        cells += markup("<td class='{}'>{}</td>", pad && cancels(*pad) ? "shared" : "lone",
                        row != nullptr ? fill(request, *row) : Markup{});
      }
      lines += markup("<tr><th>{}</th>{}</tr>\n", at + 1, cells);
    }
    return markup("<div class='scroll'><table class='rows'>{}</table></div>", lines);
  }

  [[nodiscard]] Markup cancellation(std::size_t pad, const std::vector<PaddedRow>& padded) const {
    const bool one_server = padded.front().request->server == padded.back().request->server;
    std::vector<std::string> rows;
    std::vector<RowTerm> left;
    Markup pads;
    std::string gates;
    for (const auto& [request, row] : padded) {
      rows.push_back(fmt::format("{} row {}", setup_.attributes[raw(request->server)].name,
                                 row - request->rows.data() + 1));
      pads += markup("{}{}", pads.source.empty() ? "" : " ⊕ ", pad_name(pad, {request, row}));
      for (const auto& term : terms_of(*row, true)) left.push_back(term);
      if (row->shift && !one_server) gates += own_gate(request->server);
    }
    cancel_pairs(left);
    return markup("<li>{} = 0, so {} = {}{}</li>", pads, joined(rows, " ⊕ "), listed(left, " ⊕ "),
                  gates);
  }

  const TraceSetup& setup_;
  std::vector<Excerpt::Request> requests_;
  std::vector<LinearGroup> general_;
  std::map<std::tuple<std::string, Type, std::optional<Shift>>, std::size_t> numbers_;
  std::vector<std::vector<PaddedRow>> rows_by_pad_;
};

}  // namespace

Markup row_tables(const TraceSetup& setup, const Excerpt& excerpt) {
  return RowTables(setup, excerpt).draw();
}

}  // namespace dapac
