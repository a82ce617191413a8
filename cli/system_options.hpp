#pragma once

#include "base/count_range.hpp"
#include "cli/output_files.hpp"
#include "simulator/scenario/scenario.hpp"

// The options that say which system `audit`, `design`, `sweep`, `schemes` and `vectors` are about.
namespace dapac {

/// A name or a file. A file is noted in `files` as an input.
SchemeChoice scheme_option(std::string_view option, const std::string& name, FilePlan& files);

/// FILE: a scenario, or else a scheme, which then stands for `--scheme FILE`.
std::optional<Scenario> scenario_or_scheme(const Option& path, const Arguments& overrides,
                                           Option& scheme, FilePlan& files);

/// From -n and -k, which may list a size for each attribute.
Sizes sizes_option(const Option& n, const std::string& k,
                   std::size_t most_attributes = max_attributes);

/// Each N with each K.
std::vector<Sizes> grid_of_systems(CountRange counts, CountRange values);

/// From -n and -k. A scheme file says what N is, and names the attributes.
Attributes numbered_system(const Option& n, const std::string& k, const SchemeChoice& choice);

/// `--collusion`, or `usual` if that is not given.
std::size_t collusion_option(const Option& collusion, const SchemeChoice& choice,
                             std::size_t attributes, std::size_t usual = 1);
[[noreturn]] void refuse_idle_collusion();
/// The T that a scenario sets, or else 1.
std::size_t collusion_in(const Scenario& scenario);

/// The file's scenario, or an empty one on numbered attributes, with the options' scheme.
Scenario scenario_of_options(const SystemArguments& arguments, FilePlan& files);

/// A list of servers, each by its name or by its number from 1.
ServerSet servers_option(std::string_view option, const std::string& list,
                         const std::vector<std::string>& names);

}  // namespace dapac
