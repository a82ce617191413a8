#pragma once

#include "protocol/scheme.hpp"

// A scheme in the notation of private retrieval. All of it is for LaTeX's mathematical mode.
namespace dapac {

/// Each term with its factor, and `0` for none.
std::string sum_math(const std::vector<std::pair<Factor, std::string>>& terms);
/// The share of the message with this policy. Shares are numbered through all groups.
std::string share_math(const Scheme& scheme, std::size_t group, std::size_t share,
                       const std::string& policy);
/// The coefficients that a server is sent. `type` stands before each random vector's number.
std::string ask_math(const Ask& ask, const std::string& type, bool is_wanted);
/// Servers or attributes, by their numbers from 1.
std::string set_math(ServerSet set);

/// The scheme's groups and what they serve, as paragraphs.
std::string scheme_latex(const Scheme& scheme, const std::vector<std::string>& names);
/// One retrieval with two values of each attribute, as in the paper's Tables I and II.
std::string retrieval_latex(const Scheme& scheme, const std::string& name);

}  // namespace dapac
