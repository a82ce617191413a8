#include "simulator/design/solver.hpp"

#include <cmath>
#include <memory>
#include <new>

#include <lpsolve/lp_lib.h>

namespace dapac {
namespace {

constexpr std::int64_t most_iterations = 20'000;

using Model = std::unique_ptr<lprec, void (*)(lprec*)>;

Model model_of(const Programme& programme) {
  Model model(make_lp(0, static_cast<int>(programme.costs.size())), delete_lp);
  if (!model) throw std::bad_alloc();
  set_verbose(model.get(), NEUTRAL);
  // lp_solve counts rows and columns from 1.
  const auto from_one = [](std::vector<double> row) {
    row.insert(row.begin(), 0);
    return row;
  };
  set_add_rowmode(model.get(), TRUE);
  set_obj_fn(model.get(), from_one(programme.costs).data());
  for (const auto& [factors, is_equation] : programme.constraints) {
    add_constraint(model.get(), from_one(factors).data(), is_equation ? EQ : GE, programme.need);
  }
  set_add_rowmode(model.get(), FALSE);
  return model;
}

}  // namespace

std::optional<Basis> propose_basis(const Programme& programme, Scaling scaling) {
  const auto model = model_of(programme);
  if (scaling == Scaling::none) set_scaling(model.get(), SCALE_NONE);
  // With costs that lie far apart, the solver can go round in circles.
  put_abortfunc(
      model.get(),
      [](lprec* solving, void* /*nothing*/) {
        return get_total_iter(solving) > most_iterations ? 1 : 0;
      },
      nullptr);
  if (solve(model.get()) != OPTIMAL) return std::nullopt;
  // The constraints' slacks are numbered first, from 1, and then the sizes. Each has a sign.
  const auto slacks = programme.constraints.size();
  std::vector<int> basic(1 + slacks);
  get_basis(model.get(), basic.data(), FALSE);
  std::vector<bool> is_basic(1 + slacks + programme.costs.size());
  for (const auto number : basic) is_basic.at(static_cast<std::size_t>(std::abs(number))) = true;
  Basis basis;
  for (std::size_t at = 0; at < slacks; ++at) {
    if (!is_basic[1 + at]) basis.constraints.push_back(at);
  }
  for (std::size_t at = 0; at < programme.costs.size(); ++at) {
    if (is_basic[1 + slacks + at]) basis.sizes.push_back(at);
  }
  return basis;
}

std::optional<std::vector<std::size_t>> propose_whole_sizes(const Programme& programme,
                                                            std::int64_t most_steps) {
  const auto model = model_of(programme);
  for (int column = 1; column <= get_Ncolumns(model.get()); ++column) {
    set_int(model.get(), column, TRUE);
  }
  set_scaling(model.get(), SCALE_NONE);
  set_break_at_first(model.get(), TRUE);
  // It counts steps and not seconds, so that every machine finds the same.
  put_abortfunc(
      model.get(),
      [](lprec* /*model*/, void* left) { return --*static_cast<std::int64_t*>(left) < 0 ? 1 : 0; },
      &most_steps);
  const auto status = solve(model.get());
  if (status != OPTIMAL && status != SUBOPTIMAL) return std::nullopt;
  std::vector<double> found(programme.costs.size());
  get_variables(model.get(), found.data());
  std::vector<std::size_t> sizes(found.size());
  for (std::size_t at = 0; at < found.size(); ++at) {
    sizes[at] = static_cast<std::size_t>(std::llround(std::max(found[at], 0.0)));
  }
  return sizes;
}

}  // namespace dapac
