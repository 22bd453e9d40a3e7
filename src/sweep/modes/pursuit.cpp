#include "sweep/modes/pursuit.h"

#include <fmt/format.h>

#include "algebra/function/atom.h"
#include "continuation/values/region.h"
#include "report/modes/mode_rows.h"
#include "support/errors.h"

namespace qnmasym::inline sweep {
namespace {

constexpr std::string_view afresh = ", so the search starts afresh";

}  // namespace

bool follows_one_mode(const ProblemFamily& family, const ModeRequest& request) {
  return request.near || !family.question().target.empty();
}

Spectrum picked_mode(const ModeProblem& problem, const ModeRequest& request) {
  Spectrum spectrum = problem.find(with_region(request, problem));
  if (spectrum.modes.empty() && request.near) std::swap(spectrum.modes, spectrum.degenerate);
  if (spectrum.modes.size() == 1) return spectrum;
  std::string cause = spectrum.missing.empty()
                          ? fmt::format("one mode is needed, and the search finds {}", spectrum.modes.size())
                          : spectrum.missing[0];
  add_remark(cause, on_cut_remark(spectrum, request.digits));
  throw ComputeError(cause);
}

bool Pursuit::starts_afresh(const std::string& note) { return note.find(afresh) != std::string::npos; }

void Pursuit::start(State& state, long index) const {
  state.failure.clear();
  try {
    const AtomScope atoms;
    const ParameterPoint point = family_.with_starts(grid_.point(index));
    const ModeProblem problem = family_.at(point);
    ModeRequest request = request_;
    request.digits_are_optional = true;
    const Spectrum spectrum = picked_mode(problem, request);
    if (family_.question().target.empty())
      return state.mode.emplace(family_, point, request_.digits).add(spectrum.modes[0]);
    if (!spectrum.missing.empty()) throw ComputeError(spectrum.missing[0]);
    state.solution.emplace(family_,
                           Iteration::located(family_, point, problem, spectrum.modes[0], request_.digits));
  } catch (const std::runtime_error& error) {
    state.failure = error.what();
  }
}

bool Pursuit::carry(State& state, long index, size_t axis) const {
  state.remark.clear();
  if (state.solution) {
    try {
      state.remark = state.solution->move_to(grid_.point(index));
      return true;
    } catch (const ComputeError& error) {
      state = {.remark = fmt::format("{}{}", error.what(), afresh)};
      return false;
    }
  }
  state.departure = {state.mode->point(), (*state.mode)[0].place};
  const int splits = (*state.mode)[0].splits;
  state.mode->move_to(grid_.point(index), [&] { return grid_.point(grid_.end_of_run(index, axis)); });
  return has_arrived(state, splits);
}

bool Pursuit::has_arrived(State& state, int splits) {
  const Branch branch = (*state.mode)[0];
  if (branch.splits > splits) state.remark = "the mode was multiple, and one of its parts is followed";
  for (const std::string& place : branch.crossings)
    add_remark(state.remark, crossing_remark(place, state.mode->resolved_digits()));
  if (!branch.ending) return true;
  // A parameter that must be whole has no continuation between its values.
  const Ending& ending = *branch.ending;
  if (ending.is_at_the_start &&
      (ending.cause == Ending::Cause::jump || ending.cause == Ending::Cause::no_function)) {
    state = {.remark = fmt::format("the mode {}{}", branch.loss, afresh)};
  } else {
    state = {.failure = fmt::format("the mode {}, and cannot be followed further", branch.whole_loss()),
             .is_over = true};
  }
  return false;
}

void Pursuit::step(State& state, long index, size_t axis) const {
  if ((state.mode || state.solution) && carry(state, index, axis)) return;
  if (!state.is_over) start(state, index);
}

void Pursuit::walk(State& state, long from, long to, size_t axis) const {
  const long stride = grid_.stride(axis);
  for (bool may_skip = true; from < to && !state.is_over;) {
    // The last step is always taken by itself, for its remark.
    const long far = std::min(grid_.end_of_run(from + stride, axis), to - stride);
    if (may_skip && far > from + stride && (state.mode || state.solution)) {
      State skipping = state;
      may_skip = carry(skipping, far, axis) || skipping.is_over;
      if (may_skip) std::tie(state, from) = std::pair(std::move(skipping), far);
      continue;
    }
    step(state, from += stride, axis);
  }
}

const Pursuit::State& Pursuit::retraced(long index) {
  constexpr double short_step = 1.0 / 32;
  at(index);
  const size_t axis = grid_.moving_axis(index);
  State& state = axes_.back()->second;
  if (!state.departure) return state;
  const auto [point, place] = *state.departure;
  state = {.mode = Branches(family_, point, request_.digits)};
  state.mode->options().largest_step = short_step;
  state.mode->add(place);
  state.mode->move_to(grid_.point(index));
  state.mode->options().largest_step = 1;
  if (!has_arrived(state, 0) && !state.is_over) start(state, index);
  for (size_t other = axis; other + 1 < axes_.size(); ++other) axes_[other] = axes_.back();
  return state;
}

const Pursuit::State& Pursuit::at(long index) {
  if (!first_) start(first_.emplace(State{}), 0);
  const State* state = &*first_;
  long reached = 0;
  for (size_t axis = 0; axis < axes_.size(); ++axis) {
    const long target = index - index % grid_.stride(axis);
    auto& known = axes_[axis];
    if (!known || known->first < reached || known->first > target) known.emplace(reached, *state);
    walk(known->second, std::exchange(known->first, target), target, axis);
    state = &known->second;
    reached = target;
  }
  return *state;
}

}  // namespace qnmasym::inline sweep
