#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Each command's arguments as they were typed, and the function that carries it out.
namespace dapac {

enum class ExitStatus : std::uint8_t { held = 0, failed = 1, bad_input = 2, trouble = 3 };

using Option = std::optional<std::string>;
using Arguments = std::vector<std::string>;

/// Every command takes these.
struct LogArguments {
  std::size_t verbosity = 0;
  Arguments levels;
  Option file;
};

struct ProgramArguments {
  Arguments assignments;
  Option timeout;
};

struct RunArguments {
  std::string program;
  Arguments paths;
  Arguments examples;
  Arguments overrides;
  Option seed, seeds, jobs, transport, junit, trace, trace_level, report, max_memory, out, loot,
      views, resume, shard, listen, keys;
  ProgramArguments outside;
  bool json = false;
  bool strict = false;
  bool fail_fast = false;
};
ExitStatus run_command(const RunArguments& arguments);
ExitStatus shrink_command(const RunArguments& arguments);

struct MergeArguments {
  std::string program;
  Arguments paths;
  Option junit;
  bool json = false;
};
ExitStatus merge_command(const MergeArguments& arguments);

struct WorkerArguments {
  Option address, keys, jobs, max_memory;
};
ExitStatus worker_command(const WorkerArguments& arguments);

ExitStatus keys_command(const Option& folder);

ExitStatus examples_command(const Option& name, const Option& folder);

ExitStatus schema_command(const Option& kind);

struct SchemesArguments {
  Option name, n, k, collusion;
};
ExitStatus schemes_command(const SchemesArguments& arguments);

struct CheckArguments {
  Arguments paths;
  Arguments overrides;
};
ExitStatus check_command(const CheckArguments& arguments);

/// A scenario, a scheme file, or a built-in scheme on numbered attributes.
struct SystemArguments {
  Option path, n, k, scheme, collusion, replicas;
  Arguments overrides;
};
ExitStatus vectors_command(const SystemArguments& arguments);

struct AuditArguments : SystemArguments {
  Option histories, seed, jobs, attack, report, exposure, certificate, latex;
  ProgramArguments outside;
  Arguments flaws;
  Arguments coalitions;
  bool strict = false;
  bool json = false;
};
ExitStatus audit_command(const AuditArguments& arguments);

struct SweepArguments {
  Option path, n, k, schemes, collusion, message_size, max_memory, csv, latex, report;
  Arguments overrides;
  bool formulas = false;
  bool json = false;
};
ExitStatus sweep_command(const SweepArguments& arguments);

struct DesignArguments {
  Option path, n, k, collusion, public_attributes, out, histories, latex;
  Arguments overrides;
  bool bound_only = false;
  bool json = false;
};
ExitStatus design_command(const DesignArguments& arguments);

ExitStatus calibrate_command(const Option& scheme);

struct TraceArguments {
  Option path, report, perfetto, user, server, step;
  Arguments kinds;
  bool events = false;
  bool json = false;
};
ExitStatus trace_command(const TraceArguments& arguments);

}  // namespace dapac
