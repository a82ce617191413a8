#include "cli/report/html/page.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/text.hpp"

namespace dapac {
namespace {

TEST_CASE("Text is escaped once, and markup is left alone", "[cli]") {
  CHECK(note(R"(<b> & "it's")").source ==
        "<p class='note'>&#60;b&#62; &#38; &#34;it&#39;s&#34;</p>");
  CHECK(figure("a<b", Markup{"<hr>"}, "{c}&d").source ==
        "<figure><h3>a&#60;b</h3><hr><figcaption>{c}&#38;d</figcaption></figure>\n");
  CHECK(figure("", Markup{"<hr>"}).source == "<figure><hr></figure>\n");
  CHECK(section("a'b", "<", ">", Markup{"<hr>"}).source ==
        "<section id='a&#39;b'><h2>&#60;</h2><p class='lead'>&#62;</p>\n<hr></section>\n");
}

TEST_CASE("A page escapes every field of its header", "[cli]") {
  const auto html = page({.title = "<x>title",
                          .description = "<x>two\nlines",
                          .facts = "<x>facts",
                          .cards = {{"<x>guarantee", Tone::bad, "<x>verdict", "<x>detail"}},
                          .failures = {"<x>failure"},
                          .warnings = {"<x>warning"}},
                         Markup{"<hr>"});
  CHECK(occurrences(html, "<x>") == 0);
  for (const auto* part : {"<title>&#60;x&#62;title · dapac</title>", "<h1>&#60;x&#62;title</h1>",
                           "<p>&#60;x&#62;two lines</p>", "&#60;x&#62;facts",
                           "<div class='card bad'><h2>&#60;x&#62;guarantee</h2>",
                           "<strong>✗ &#60;x&#62;verdict</strong><p>&#60;x&#62;detail</p>",
                           "aria-label='failures'><li>&#60;x&#62;failure</li>",
                           "aria-label='warnings'><li>&#60;x&#62;warning</li>", "<hr></main>"}) {
    CAPTURE(part);
    CHECK(occurrences(html, part) == 1);
  }
}

TEST_CASE("A page lists twenty failures, and counts the rest", "[cli]") {
  const auto with_failures = [](std::size_t count) {
    PageHeader header;
    header.failures.assign(count, "Wrong.");
    return page(header, {});
  };
  CHECK(occurrences(with_failures(0), "<ul") == 0);
  CHECK(occurrences(with_failures(20), "<li>") == 20);
  CHECK(occurrences(with_failures(23), "<li>Wrong.</li>") == 20);
  CHECK(occurrences(with_failures(23), "<li>And 3 more.</li>") == 1);
}

TEST_CASE("A short row's last cell spans the rest of a table", "[cli]") {
  const std::vector<Cells> rows{heading({"a", "b", "c"}), {Cell("1"), Cell("<2", Tone::good)}};
  CHECK(table(rows).source ==
        "<div class='scroll'><table class='list'><tr><th>a</th><th>b</th><th>c</th></tr>\n"
        "<tr><td class='plain' colspan='1'>1</td><td class='good' colspan='2'>&#60;2</td></tr>\n"
        "</table></div>");
  CHECK(occurrences(table(rows, /*with_heading=*/false).source, "<th>") == 0);
}

TEST_CASE("A name is shortened by letters, not by bytes", "[cli]") {
  CHECK(shortened("Zürich", 6) == "Zürich");
  CHECK(shortened("Zürich", 4) == "Zür…");
}

}  // namespace
}  // namespace dapac
