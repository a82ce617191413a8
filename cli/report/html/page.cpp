#include "cli/report/html/page.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace dapac {
namespace {

constexpr std::size_t most_sentences = 20;

constexpr std::string_view page_style = R"(
*{box-sizing:border-box}
body{margin:0;background:#f5f6f8;color:#1c2430;font:16px/1.5 system-ui,sans-serif}
main{max-width:1080px;margin:auto;padding:32px 16px 48px;overflow-wrap:break-word}
h1{margin:0 0 6px;font-size:2rem;line-height:1.2}
h2{margin:40px 0 4px;font-size:1.3rem}
h3{margin:0 0 8px;font-size:.95rem}
p{margin:4px 0 12px;max-width:76ch}
.brand{margin:0;color:#0b62a4;font-size:.8rem;font-weight:700;letter-spacing:.08em}
.faint,.lead,figcaption{color:#566170}
figcaption{margin-top:8px;font-size:.85rem}
.cards,.gallery{display:grid;gap:14px;align-items:start}
.cards{grid-template-columns:repeat(auto-fit,minmax(220px,1fr));margin-top:20px;align-items:stretch}
.card:nth-child(n+4){grid-column:1/-1}.cards:has(.card:nth-child(4)){grid-template-columns:repeat(auto-fit,minmax(max(220px,30%),1fr))}
.gallery{grid-template-columns:repeat(auto-fit,minmax(min(400px,100%),1fr))}
.card,figure,.note{margin:0;min-width:0;padding:14px 16px;background:#fff;border:1px solid #dde1e7;border-radius:10px}
section>figure+*,section>.gallery+*{margin-top:14px}
.card{border-top:4px solid currentColor}
.card h2{margin:0;color:#566170;font-size:.8rem;letter-spacing:.06em;text-transform:uppercase}
.card strong{font-size:1.25rem}
.card p{margin:4px 0 0;color:#1c2430;font-size:.9rem}
.good{color:#17703c}.bad{color:#b3261e}.warning{color:#8a5a00}
.note{max-width:none;border-style:dashed;color:#566170}
.failures,.warnings{margin:14px 0 0;padding:12px 16px 12px 32px;background:#fdeceb;border-radius:10px}
.warnings{background:#fdf3dc}
.steps{margin:0;padding-left:24px}.steps li{margin:4px 0}
.scroll{overflow-x:auto}
svg{display:block;margin:auto;height:auto}
table{width:100%;border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
th,td{padding:6px 10px;border-bottom:1px solid #e8ebef;text-align:left;white-space:nowrap}
tr:last-child>*{border:0}
#sequence .gallery:has(figure:nth-child(3)){display:block;columns:400px;margin-bottom:-14px}
#sequence .gallery:has(figure:nth-child(3)) figure{break-inside:avoid;margin-bottom:14px}
th{color:#566170;font-weight:600}
.totals td:last-child,#proof td,#exposure td,#cheapest td,#points td,#points th{white-space:normal}
#points td,#points th{padding:6px}
.rows td{font-family:Georgia,serif;font-size:1rem}
.rows small{display:block;color:#566170;font:.75rem system-ui,sans-serif}
.rows .shared{background:#e9f2fa}
.pad{padding:0 7px 3px;border-radius:9px;background:#0b62a4;color:#fff}
.term{white-space:nowrap}
.term>span{display:inline-block;vertical-align:middle;font:.62em/1.15 system-ui,sans-serif;margin-left:1px}
.sums{margin:10px 0 0;padding:0;list-style:none;font-size:.9rem;line-height:2}
figure h3:not(:first-child){margin-top:18px}
summary{padding:8px 0;cursor:pointer;font-weight:600}
@media(max-width:480px){
h1{font-size:1.5rem}figure{padding:12px 8px}
table,.sums{font-size:.75rem}th,td{padding:5px 4px}
.rows td{font-size:.85rem;white-space:normal}.rows small{font-size:.62rem;overflow-wrap:anywhere}
}
)";

constexpr std::string_view picture_style =
    ".picture text{font:12px system-ui,sans-serif;fill:#1c2430}"
    ".picture .minor{font-size:11px;fill:#566170}.picture .title{font-weight:600}"
    ".picture .alarm{font-size:11px;font-weight:600;fill:#b3261e}"
    ".picture .halo{paint-order:stroke;stroke:#fff;stroke-width:4px;stroke-linejoin:round}";

std::string_view class_of(Tone tone) {
  constexpr auto classes =
      std::to_array<std::string_view>({"plain", "strong", "faint", "good", "bad", "warning"});
  return classes.at(static_cast<std::size_t>(tone));
}

Markup sentence_list(std::string_view kind, const std::vector<std::string>& sentences) {
  Markup items;
  for (std::size_t at = 0; at < std::min(sentences.size(), most_sentences); ++at) {
    items += markup("<li>{}</li>", with_details(sentences[at]));
  }
  if (sentences.size() > most_sentences) {
    items += markup("<li>And {} more.</li>", sentences.size() - most_sentences);
  }
  return sentences.empty() ? items
                           : markup("<ul class='{0}' aria-label='{0}'>{1}</ul>", kind, items);
}

Markup card(const Finding& about) {
  const auto* sign = about.tone == Tone::good ? "✓" : (about.tone == Tone::bad ? "✗" : "–");
  return markup("<div class='card {}'><h2>{}</h2><strong>{} {}</strong><p>{}</p></div>",
                class_of(about.tone), about.guarantee, sign, about.verdict, about.detail);
}

}  // namespace

std::string page(const PageHeader& header, const Markup& body) {
  Markup cards;
  for (const auto& about : header.cards) cards += card(about);
  auto failures = sentence_list("failures", header.failures);
  failures += sentence_list("warnings", header.warnings);
  auto description = header.description;
  std::ranges::replace(description, '\n', ' ');
  return markup(R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none';style-src 'unsafe-inline';img-src data:">
<link rel="icon" href="data:,"><title>{0} · dapac</title><style>{1}</style></head>
<body><main><header><p class="brand">dapac report</p><h1>{0}</h1><p>{2}</p><p class="faint">{3}</p></header>
<div class="cards" id="verdict">{4}</div>{5}
{6}</main></body></html>
)",
                header.title, Markup{std::string(page_style)}, description, header.facts, cards,
                failures, body)
      .source;
}

Markup with_details(std::string_view text) {
  std::istringstream lines{std::string(text)};
  std::string sentence;
  std::getline(lines, sentence);
  Markup details;
  for (std::string line; std::getline(lines, line);) details += markup("{}\n", line);
  return details.source.empty() ? markup("{}", sentence)
                                : markup("{}<pre class='scroll'>{}</pre>", sentence, details);
}

Markup section(std::string_view id, std::string_view title, std::string_view lead,
               const Markup& body) {
  return markup("<section id='{}'><h2>{}</h2><p class='lead'>{}</p>\n{}</section>\n", id, title,
                lead, body);
}

Markup figure(std::string_view title, const Markup& picture, std::string_view caption) {
  return markup("<figure>{}{}{}</figure>\n",
                title.empty() ? Markup{} : markup("<h3>{}</h3>", title), picture,
                caption.empty() ? Markup{} : markup("<figcaption>{}</figcaption>", caption));
}

Markup gallery(const Markup& figures) { return markup("<div class='gallery'>{}</div>", figures); }

Markup note(std::string_view text) { return markup("<p class='note'>{}</p>", text); }

Markup table(std::span<const Cells> rows, bool with_heading) {
  Markup lines;
  for (const auto& row : rows) {
    Markup cells;
    for (const auto& cell : row) {
      const auto span = &cell == &row.back() ? rows.front().size() - row.size() + 1 : 1;
      cells += with_heading && &row == rows.data() ? markup("<th>{}</th>", cell.text)
                                                   : markup("<td class='{}' colspan='{}'>{}</td>",
                                                            class_of(cell.tone), span, cell.text);
    }
    lines += markup("<tr>{}</tr>\n", cells);
  }
  return markup("<div class='scroll'><table class='{}'>{}</table></div>",
                with_heading ? "list" : "totals", lines);
}

Markup svg(double width, double height, std::string_view label, const Markup& shapes) {
  // It shrinks a little to fit a phone, and scrolls rather than become unreadable.
  return markup(
      "<div class='scroll'><svg xmlns='http://www.w3.org/2000/svg' class='picture' role='img' "
      "aria-label='{0}' "
      "viewBox='0 0 {1} {2}' style='width:100%;min-width:{3}px;max-width:{4}px'><style>{5}</style>"
      "<rect width='100%' height='100%' fill='#fff'/>\n{6}</svg></div>",
      label, width, height, 0.7 * width, 1.15 * width, Markup{std::string(picture_style)}, shapes);
}

std::string shortened(std::string_view name, std::size_t letters) {
  const auto shown = printable(name);
  return display_width(shown) <= letters ? shown : fmt::format("{:.{}}…", shown, letters - 1);
}

}  // namespace dapac
