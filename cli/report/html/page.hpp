#pragma once

#include <span>

#include "base/text/markup.hpp"
#include "base/text/terminal.hpp"
#include "cli/report/text/phrases.hpp"

// The parts that every HTML report is built from.
namespace dapac {

struct PageHeader {
  std::string title;
  std::string description;
  std::string facts;
  std::vector<Finding> cards;
  std::vector<std::string> failures;
  std::vector<std::string> warnings;
};

std::string page(const PageHeader& header, const Markup& body);
Markup section(std::string_view id, std::string_view title, std::string_view lead,
               const Markup& body);
Markup figure(std::string_view title, const Markup& picture, std::string_view caption = {});
Markup gallery(const Markup& figures);
/// A sentence, and any further lines as they are laid out.
Markup with_details(std::string_view text);
Markup note(std::string_view text);
/// The first row is the heading, unless `with_heading` is false. A short row's last cell spans the
/// rest.
Markup table(std::span<const Cells> rows, bool with_heading = true);

/// An inline picture that carries its own styles, so that it can be saved and used alone.
Markup svg(double width, double height, std::string_view label, const Markup& shapes);
/// Cuts a name to a width in letters, for a picture.
std::string shortened(std::string_view name, std::size_t letters);

}  // namespace dapac
