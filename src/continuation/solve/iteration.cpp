#include "continuation/solve/iteration.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "continuation/features/step_bound.h"
#include "continuation/values/reports.h"
#include "modes/determinant/determinant.h"
#include "support/errors.h"

namespace qnmasym::inline continuation {
namespace {

constexpr int rough_digits = 6;
constexpr int most_extra_digits = 120;
constexpr int zero_digits = 12;  // an unknown that is so many under its length and the digits asked for is 0

// In lengths.
constexpr Wide close_enough = 1e-4;  // a step after which the solution has the rough digits
constexpr Wide unfollowed = 1e-3;    // so far the modes stay where refinement finds them
constexpr Wide quadratic = 1e-2;     // a step that needs no test

constexpr double least_length = 1e-3;  // of the starting value
constexpr double farthest = 256;       // times the starting value, or 1
constexpr std::string_view unsettled = "the steps do not settle", neighbour = "its neighbour ";
constexpr std::string_view other_partner = "no meeting with the nearest neighbour was found; this is ";
constexpr int most_iterations = 60, most_losses = 12;

Ball part_of(const Ball& z, bool is_imaginary) {
  Ball part;
  arb_set(acb_realref(part.get()), is_imaginary ? acb_imagref(z.get()) : acb_realref(z.get()));
  return part;
}

/// Each number of a quadratic through a function of it and of its variables.
template <class Function>
Quadratic mapped(Quadratic quadratic, const std::vector<double>& strides, const Function& function) {
  quadratic.value = function(quadratic.value);
  for (size_t i = 0; i < strides.size(); ++i) {
    quadratic.gradient[i] = function(quadratic.gradient[i]) * strides[i];
    for (size_t j = 0; j < strides.size(); ++j)
      quadratic.hessian[i][j] = function(quadratic.hessian[i][j]) * strides[i] * strides[j];
  }
  return quadratic;
}

bool varies(const Quadratic& quadratic, bool is_imaginary) {
  const auto shows = [&](const Ball& z) { return !part_of(z, is_imaginary).contains_zero(); };
  return shows(quadratic.value) || std::ranges::any_of(quadratic.gradient, shows);
}

bool is_analytic(const Report* report) {
  return std::ranges::all_of(report->operands,
                             [](const Operand& one) { return one.kind == Operand::Kind::unknowns; });
}

long decade_of(Wide size) { return std::lround(std::floor(wide::log10(size))); }

const char* shape_remark(Curvature curvature) {
  if (curvature == Curvature::saddle) return "; the expression has the shape of a saddle";
  return curvature == Curvature::downwards ? "; the expression curves the other way" : "";
}

std::string counted(size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

Iteration::Iteration(const ProblemFamily& family, ParameterPoint start, const ModeProblem& problem,
                     const Mode& mode, int digits, int rank)
    : family_(&family),
      point_(std::move(start)),
      branches_(family, point_, digits),
      units_(target().unknowns().size()) {
  for (size_t i = 0; i < unknowns(); ++i) {
    units_[i] = std::abs(unknown(i).ball().to_complex());
    lengths_.push_back(units_[i] > 0 ? units_[i] : 1);
    units_[i] = lengths_[i];
  }
  branches_.options().ends_soon = true;
  branches_.options().keeps_identity = !merges();
  branches_.add(mode);
  branches_.look();
  if (merges() && !branches_[0].ending && branches_[0].place.group == 1) add_partner(problem, rank);
  for (size_t k = 0; k < branches_.size(); ++k) {
    if (branches_[k].ending) throw ComputeError("the mode " + branches_[k].whole_loss());
  }
  for (size_t i = 0; i < unknowns(); ++i) lengths_[i] = smooth_part(i, lengths_[i]);
  choose_components();
}

Iteration Iteration::located(const ProblemFamily& family, const ParameterPoint& start,
                             const ModeProblem& problem, const Mode& mode, int digits) {
  constexpr int neighbours = 3;
  const bool merges = family.question().target.merges;
  std::string failure;
  for (int rank = 0; rank < (merges ? neighbours : 1); ++rank) {
    std::string partner;
    try {
      Iteration iteration(family, start, problem, mode, digits, rank);
      if (iteration.branches_.size() > 1)
        partner = rough_text(iteration.branches_[1].place.zero.to_complex(), 4);
      if (rank > 0 && partner.empty()) break;
      iteration.locate();
      if (rank > 0) {
        iteration.remark_ = fmt::format("{}the one with the mode from {}", other_partner, partner);
      } else if (merges && start.back().im.is_zero() && !iteration.point_.back().im.is_zero()) {
        iteration.remark_ = fmt::format(
            "the meeting with the nearest neighbour{} lies at a complex value; for another partner, start "
            "nearer to that",
            partner.empty() ? "" : ", which starts at " + partner + ",");
      }
      return iteration;
    } catch (const ComputeError& error) {
      if (rank > 0) continue;
      failure = error.what() + (partner.empty() ? "" : "; the nearest neighbour starts at " + partner);
    }
    if (!merges || family.question().target.unknowns().size() > 1) continue;
    if (std::optional<Iteration> found = first_meeting(family, start, mode, digits)) return *std::move(found);
  }
  throw ComputeError(failure);
}

std::optional<Iteration> Iteration::first_meeting(const ProblemFamily& family, const ParameterPoint& start,
                                                  const Mode& mode, int digits) {
  constexpr int doublings = 6;  // nearly, so as to stop on no round number
  const ExactValue& value = start.back();
  Branches first(family, start, digits);
  first.options().ends_soon = true;
  first.add(mode);
  std::array<std::optional<Branches>, 2> sides{first, first};
  for (int k = 2; k < 2 * (doublings + 1); ++k) {
    std::optional<Branches>& side = sides[k % 2];
    if (!side) continue;
    const Rational factor = Rational(41, 21).pow(k / 2), sign = k % 2 == 0 ? 1 : -1;
    ParameterPoint point = start;
    point.back() = ExactValue::from(
        value.re.is_zero() ? sign * factor / 4 : value.re * factor.pow(sign.sign()), value.im);
    Branches moved = *side;
    moved.move_to(point);
    const std::optional<Ending> ending = moved[0].ending;
    if (ending && ending->cause == Ending::Cause::meeting) {
      try {
        point = Leg(side->point(), point).at(ending->t * Rational(1023, 1024));
        side->move_to(point);
        const AtomScope atoms;
        const ModeProblem problem = family.at(point);
        Iteration iteration(family, point, problem, refined_group(problem, (*side)[0].place, digits)[0],
                            digits, 0);
        iteration.locate();
        iteration.remark_ = fmt::format("{}the first that the mode runs into", other_partner);
        return iteration;
      } catch (const ComputeError&) {
        return {};
      }
    }
    side = ending ? std::nullopt : std::optional(std::move(moved));
  }
  return {};
}

void Iteration::add_partner(const ModeProblem& problem, int rank) {
  constexpr double widest_scales = 8;
  const Forecast own = branches_[0].place;
  const Complex omega = own.zero.to_complex();
  if (rank < std::ssize(own.others))
    branches_.add(Forecast{own.zero + own.others[rank], own.from + own.others[rank], own.error});
  const double widest = widest_scales * std::max(problem.determinant().scale(), std::abs(omega));
  ModeRequest request;
  for (double reach = 1.9 * own.radius; branches_.size() == 1; reach *= 1.9) {
    if (reach > widest) throw ComputeError("--merge: the mode has no neighbour");
    request.window = widened(point_at(omega), reach);
    std::vector<Mode> modes = problem.find(request).modes;
    const auto distance = [&](const Mode& mode) { return std::abs(mode.omega.to_complex() - omega); };
    std::erase_if(modes, [&](const Mode& mode) { return branches_[0].is(mode) || distance(mode) > reach; });
    std::ranges::stable_sort(modes, {}, distance);
    if (rank < std::ssize(modes)) branches_.add(modes[rank]);
  }
  branches_.look();
}

/// An equation whose sides are complex counts twice, unless the unknowns may turn complex.
void Iteration::choose_components() {
  constexpr int blind_digits = 30;
  const size_t wanted = target().solved_for.size();
  Model first = model(rough_digits);
  const bool may_be_complex = !is_at_a_meeting_ && target().objective.empty() &&
                              first.equations.size() == wanted &&
                              std::ranges::all_of(requested_by(family_->system(), "--solve"), is_analytic);
  is_complex_ = may_be_complex && merges() && wanted == 1;
  for (size_t i = 0; i < unknowns(); ++i)
    is_complex_ = is_complex_ || (may_be_complex && !unknown(i).im.is_zero());
  if (varies(first.objective, true)) {
    throw InputError(fmt::format("{}: {} is complex; take re(), im() or abs() of it", target().objective,
                                 requested_by(family_->system(), target().objective).at(0)->text));
  }
  while (!is_complex_) {
    components_.clear();
    for (size_t k = 0; k < 2 * first.equations.size(); ++k) {
      if (varies(first.equations[k / 2], k % 2 == 1)) components_.push_back({k / 2, k % 2 == 1});
    }
    if (components_.size() == wanted) return;
    is_complex_ = may_be_complex && components_.size() > wanted;
    if (components_.size() > wanted || extra_digits_ + blind_digits > most_extra_digits / 2) break;
    extra_digits_ += blind_digits;
    first = model(rough_digits);
  }
  if (is_complex_) return;
  const auto holds_anyway = [](const Quadratic& one) { return !varies(one, false) && !varies(one, true); };
  if (std::ranges::any_of(first.equations, holds_anyway))
    throw ComputeError(
        fmt::format("an equation holds at all values near {}, so it does not fix them", place()));
  throw InputError(fmt::format("the equations are {}, as a complex one counts twice, and --for names {}",
                               counted(components_.size(), "real condition"), counted(wanted, "parameter")));
}

std::vector<std::string> Iteration::remarks() const {
  std::vector<std::string> all;
  if (!remark_.empty()) all.push_back(remark_);
  if (!crossing_.empty())
    all.push_back("on the way, " + crossing_remark(crossing_, branches_.resolved_digits()));
  return all;
}

double Iteration::stride(size_t i) const {
  return std::max(std::abs(unknown(i).ball().to_complex()), units_[i]);
}

double Iteration::smooth_part(size_t i, double length) const {
  constexpr double radii = 16;  // to a length, since only small parts of one are taken on trust
  return radii * smooth_radius(*family_, point_, point_.size() - unknowns() + i, length / radii,
                               branches_[0].place.beside(), point_);
}

double Iteration::smooth_share(const Leg& leg, double from, double length) const {
  return smooth_length(*family_, leg, {Rational::from_double(from), length, branches_[0].place.beside(), 0});
}

Wide Iteration::size_of(const Balls& step) const {
  Wide size = 0;
  for (size_t i = 0; i < step.size(); ++i)
    size = std::max(size, step[i].is_finite() ? step[i].size() * stride(i) / lengths_[i] : wide::infinity);
  return size;
}

double Iteration::distance(const ParameterPoint& a, const ParameterPoint& b) const {
  double largest = 0;
  for (size_t i = 0, k = a.size() - unknowns(); i < unknowns(); ++i, ++k)
    largest =
        std::max(largest, std::abs(Ball(a[k].re - b[k].re, a[k].im - b[k].im).to_complex()) / lengths_[i]);
  return largest;
}

ParameterPoint Iteration::moved(const Balls& step, double share, int digits) const {
  constexpr int guard_digits = 3;
  const Precision precision(2 * bits_for(digits) + 64);
  ParameterPoint point = point_;
  for (size_t i = 0; i < unknowns(); ++i) {
    const Ball change = step[i] * (share * stride(i));
    Ball value = unknown(i).ball() + change;
    // A real value stays so unless the step says otherwise.
    if (part_of(value, true).contains_zero()) value = part_of(value, false);
    point[point.size() - unknowns() + i] =
        ExactValue::rounded(value, decade_of(lengths_[i]) - digits - guard_digits);
  }
  return point;
}

std::string Iteration::place() const {
  return describe(*family_, point_, [&](size_t i) { return i >= point_.size() - unknowns(); });
}

Balls Iteration::components_of(const Balls& equations) const {
  if (is_complex_) return equations;
  Balls parts;
  for (const auto& [equation, is_imaginary] : components_)
    parts.push_back(part_of(equations[equation], is_imaginary));
  for (size_t k = 0; k < 2 * equations.size(); ++k) {
    const auto is_it = [k](const Component& one) {
      return one.equation == k / 2 && one.is_imaginary == (k % 2 == 1);
    };
    if (std::ranges::none_of(components_, is_it) && !part_of(equations[k / 2], k % 2 == 1).contains_zero())
      throw ComputeError("an equation turns complex");
  }
  return parts;
}

Model Iteration::model(int digits) {
  // Differences of second order need a step of half the digits, and cancel as many. The step alternates, so
  // that two models which agree share no truncation.
  const int step_digits = multiplicity_ > 2 ? digits + 3 : digits / 2 + 2;
  const bool needs_derivatives = !target().objective.empty() || is_complex_ || multiplicity_ > 1;
  std::vector<Rational> steps;
  for (const double length : lengths_)
    steps.push_back(Rational(10).pow(decade_of(length) - step_digits) * (models_ % 2 == 0 ? 1 : 2));
  ++models_;
  const int mode_digits = digits + 4 + (needs_derivatives ? step_digits : 0) + extra_digits_;
  Model found = residuals().model(point_, steps, mode_digits);
  for (size_t i = 0; i < unknowns() && digits == rough_digits; ++i) {
    lengths_[i] = std::max(std::abs(unknown(i).ball().to_complex()), least_length * units_[i]);
    if (unknown(i).ball().size() == 0) lengths_[i] = units_[i];
    for (const Quadratic& motion : found.motions)
      lengths_[i] = std::min(lengths_[i], static_cast<double>(1 / motion.gradient[i].size()));
    lengths_[i] = smooth_part(i, lengths_[i]);
  }
  return found;
}

Iteration::Step Iteration::step(int digits) {
  for (;;) {
    const Model found = model(digits);
    const Precision precision(2 * bits_for(2 * digits + extra_digits_) + 64);
    std::vector<double> strides;
    for (size_t i = 0; i < unknowns(); ++i) strides.push_back(stride(i));
    const auto part = [&](const Quadratic& whole, bool is_imaginary) {
      return mapped(whole, strides,
                    [&](const Ball& z) { return is_complex_ ? z : part_of(z, is_imaginary); });
    };
    Balls values;
    for (const Quadratic& equation : found.equations) values.push_back(equation.value);
    components_of(values);
    Step result;
    for (size_t k = 0; k < found.equations.size() && is_complex_; ++k)
      result.equations.push_back(part(found.equations[k], false));
    for (size_t k = 0; k < components_.size() && !is_complex_; ++k)
      result.equations.push_back(part(found.equations[components_[k].equation], components_[k].is_imaginary));
    const Quadratic objective = part(found.objective, false);
    orientation_ = target().objective.empty() && multiplicity_ == 1 ? orientation_of(result.equations) : 0;
    static_cast<NewtonStep&>(result) =
        newton_step(result.equations, target().objective.empty() ? nullptr : &objective,
                    std::pow(10.0, -std::min(digits / 2 + 2, 100)));
    result.objective = objective.value;
    Ball descent;
    for (size_t i = 0; i < unknowns(); ++i) descent += objective.gradient[i] * result.full[i];
    for (size_t k = 0; k < result.multipliers.size(); ++k)
      descent += -result.multipliers[k] * result.equations[k].value;
    result.descent = descent.to_complex().real();
    if (is_complex_ && unknowns() == 1) result.normal = result.full = {cauchy_step(result.equations[0])};
    Balls noise;
    for (Ball& change : result.full) {
      change = change * multiplicity_;
      noise.push_back(change.is_finite() ? from_size(radius_of(change)).to_ball() : change);
    }
    const Wide excess = 8 * size_of(noise) / std::max(size_of(result.full), wide::pow(Wide(10), -digits));
    const bool is_known = excess <= 1 && result.curvature != Curvature::flat;

    if (is_known || (extra_digits_ >= most_extra_digits / 4 && excess <= 1)) return result;
    if (extra_digits_ >= digits + (merges() ? most_extra_digits / 6 : most_extra_digits)) {
      throw ComputeError(fmt::format(
          "the equations do not fix the parameters at {}, as they do not change with each of "
          "them there; start from other values{}",
          place(),
          is_plain() && !merges()
              ? ". If the mode turns only where it meets another, start beyond that, or use --merge"
              : ""));
    }
    extra_digits_ += excess > 1 && wide::isfinite(excess) ? static_cast<int>(decade_of(excess)) + 2
                                                          : std::max(extra_digits_, 15);
  }
}

std::string Iteration::move_to(const ParameterPoint& point) {
  const ParameterPoint& anchor = branches_.point();
  const double way = distance(anchor, point);
  const bool is_swept =
      !std::equal(point.begin(), point.end() - static_cast<long>(unknowns()), anchor.begin());
  if (is_swept || way > unfollowed) {
    Branches moved = branches_;
    moved.options().first_step = is_swept ? 0x1.9p-10 : std::min(1.0, 0x1p-9 / way);
    moved.move_to(point);
    for (size_t k = 0; k < moved.size(); ++k) {
      if (!moved[k].ending) continue;
      lost_at_ = moved[k].ending->t.to_double();
      return std::string(k == 0 ? "the mode " : neighbour) + moved[k].whole_loss();
    }
    if (merges()) {
      const Forecast own = moved[0].place;
      if (own.group > 1 && moved.size() > 1) moved.remove(1);
      if (own.group == 1 && moved.size() == 1 && !own.others.empty()) {
        moved.add(Forecast{own.zero + own.others[0], own.from + own.others[0], own.error});
        moved.look();
      }
      if (own.group == 1 && (moved.size() == 1 || moved[1].ending || moved[0].is({moved[1].place.zero})))
        return "the mode passes its neighbour";
    }
    for (const std::string& place : moved[0].crossings) crossing_ = place;
    // On the way to a branch point the room may fall by decades, and the next differences must stay inside
    // it.
    constexpr double sudden = 1.0 / 64;
    const double squeeze = moved[0].place.room / branches_[0].place.room;
    for (double& length : lengths_) length *= std::min(1.0, squeeze / sudden);
    branches_ = std::move(moved);
  }
  point_ = point;
  return "";
}

/// For the equations this is Deuflhard's natural test, which no scaling of them changes.
bool Iteration::has_progressed(const Step& step, bool is_normal, double share) const {
  const Precision precision(256);
  const Sample sample = residuals().at(point_, rough_digits + 4 + extra_digits_);
  const Balls now = components_of(sample.equations);
  // Towards the nearer zero of a quadratic, the modulus is sure to fall only as 1 - share^2.
  const double gain = is_complex_ ? share * share / 4 : share / 4;
  if (is_normal && now.size() == 1)
    return std::abs((now[0] / step.equations[0].value).to_complex()) < 1 - gain;
  const Wide left = size_of(correction(step.equations, now));
  if (is_normal) return left < (1 - share / 4) * size_of(step.normal);
  Ball change = part_of(sample.objective, false) - step.objective;
  for (size_t k = 0; k < now.size(); ++k) change += step.multipliers[k] * (now[k] - step.equations[k].value);
  constexpr double least_gain = 0.05;  // Armijo's
  return change.to_complex().real() < least_gain * share * std::min(step.descent, 0.0) &&
         left < std::max(share * size_of(step.full) / 2, 2 * quadratic);
}

Iteration::Step Iteration::step_at_a_solution() const {
  Iteration closer = *this;
  Step next;
  for (const int digits : {2 * rough_digits, 3 * rough_digits}) {
    next = closer.step(digits);
    closer.point_ = closer.moved(next.normal, 1, digits);
  }
  return next;
}

void Iteration::require_independent_equations(const Step& step) const {
  for (const Quadratic& equation : step.equations) {
    Wide slope = 0, bend = 0;
    for (size_t i = 0; i < unknowns(); ++i) {
      const double own = lengths_[i] / stride(i);
      slope += equation.gradient[i].size() * own;
      for (size_t j = 0; j < unknowns(); ++j)
        bend += equation.hessian[i][j].size() * own * lengths_[j] / stride(j);
    }
    if (slope >= unfollowed * bend) continue;
    throw ComputeError(
        fmt::format("the steps lead to {}, where an equation no longer changes with any parameter, as a "
                    "growth rate at zero "
                    "wavenumber; to approach that limit, solve without {} in a sweep towards it",
                    place(), target().objective));
  }
}

void Iteration::require_extremum(const Step& step) const {
  if (!target().objective.empty()) require_independent_equations(step);
  const Curvature curvature = step.is_doubtful ? Curvature::flat : step.curvature;
  if (curvature == Curvature::upwards) return;
  const bool is_least = target().objective == "--minimise";
  throw ComputeError(
      fmt::format("the stationary point {} is no {}: {}", place(), is_least ? "minimum" : "maximum",
                  curvature == Curvature::saddle ? "it is a saddle"
                  : curvature == Curvature::flat ? "the expression is flat there, to second order"
                  : is_least                     ? "it is a maximum"
                                                 : "it is a minimum"));
}

std::string Iteration::descend(int iterations) {
  constexpr double least_share = 1e-4;  // of a step
  constexpr double smooth_lengths = 3, overshot_share = 0.1;
  double trust = 0.5;  // in strides
  Wide before = 0;
  int losses = 0, linear_steps = 0;
  bool may_meet = is_plain() && !merges();
  std::string loss;
  Curvature curvature = Curvature::upwards;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Step next = step(rough_digits);
    const bool is_normal =
        target().objective.empty() || size_of(next.normal) > (next.is_level ? close_enough : 2 * quadratic);
    if (!is_normal && curvature != Curvature::saddle) curvature = next.curvature;
    const Balls& change = is_normal && !target().objective.empty() ? next.normal : next.full;
    const Wide size = size_of(change);
    if (!is_normal && (size <= close_enough ? next.curvature != Curvature::upwards : next.is_level)) {
      const Step closer = step_at_a_solution();
      if (size <= close_enough || closer.is_level) require_extremum(closer);
    }
    Wide longest = 0;
    for (const Ball& part : change) longest = std::max(longest, part.size());
    // Towards a solution of multiplicity m, each of Newton's steps is 1 - 1/m of the last.
    const double order = static_cast<double>(before / (before - longest));
    const bool is_linear = target().objective.empty() && order > 1.5 && order < 4.5 &&
                           std::abs(order - std::round(order)) < 0.05;
    linear_steps = is_linear ? linear_steps + 1 : 0;
    if (linear_steps == 3 && multiplicity_ == 1) multiplicity_ = std::round(order);
    if (multiplicity_ > 1 && longest > 4 * multiplicity_ * before) multiplicity_ = 1;
    const bool closes_in = longest < 0.9 * std::exchange(before, longest) || iteration == 0;
    double whole = static_cast<double>(std::min(Wide(1), trust / longest));
    // Nor does a step go far past a feature of the equations, beyond which lie other solutions.
    if (size > quadratic)
      whole *=
          std::min(1.0, smooth_lengths * smooth_share({point_, moved(change, whole, rough_digits)}, 0, 1));
    const bool is_safe =
        size <= close_enough || (size <= quadratic && !is_normal && next.curvature == Curvature::upwards);
    double share = whole;
    const int earlier_losses = losses;
    for (double cut = 1;; share *= cut) {
      if (share < least_share * whole || losses > most_losses)
        return (loss.empty() ? fmt::format("the steps make no progress at {}", place()) : loss) +
               shape_remark(curvature);
      Iteration trial = *this;
      std::string fault = trial.move_to(moved(change, share, rough_digits));
      try {
        if (fault.empty() && (is_safe || trial.has_progressed(next, is_normal, share))) {
          *this = std::move(trial);
          break;
        }
      } catch (const std::runtime_error& error) {
        fault = fmt::format("at {}, {}", trial.place(), error.what());
      }
      // A solution may lie just short of where the mode is lost.
      cut = trial.lost_at_ > 0 ? 0.9 * trial.lost_at_ : 1.0 / 3;
      // There is no meeting with a neighbour that keeps being lost.
      losses += fault.empty() ? 0 : fault.starts_with(neighbour) ? most_losses / 2 : 1;
      if (!fault.empty()) loss = fault;
    }
    if (size <= close_enough) return "";
    // Beside a root or a meeting each step overshoots, and by a fixed factor if a solution lies short of it.
    const bool has_overshot = !merges() && losses > earlier_losses && share > overshot_share;
    if (has_overshot) losses = earlier_losses;
    if (has_overshot && branches_[0].place.group == 2 && std::exchange(may_meet, false) &&
        move_to_the_meeting())
      return "";
    trust = share == whole ? std::min(1.0, 2 * trust) : 2 * share * static_cast<double>(longest);
    for (size_t i = 0; i < unknowns(); ++i) {
      if (!closes_in && stride(i) > farthest * std::max(units_[i], 1.0))
        return fmt::format(
            "the steps run away, past {}{}; if a solution lies that far out, start nearer to it", place(),
            shape_remark(curvature));
    }
  }
  return fmt::format("{}, and end at {}{}{}{}", unsettled, place(), loss.empty() ? "" : "; ", loss,
                     shape_remark(curvature));
}

bool Iteration::move_to_the_meeting() {
  constexpr int iterations = 8, spare_digits = 2;
  Iteration meeting = *this;
  meeting.is_at_a_meeting_ = true;
  meeting.multiplicity_ = 1;
  meeting.branches_.options().keeps_identity = false;
  meeting.remark_ = "the equation holds where the mode meets another, and perhaps beyond";
  try {
    meeting.choose_components();
    if (!meeting.descend(iterations).empty()) return false;
    meeting.polish(meeting.branches_.options().digits + spare_digits);
  } catch (const std::runtime_error&) {
    return false;
  }
  *this = std::move(meeting);
  return true;
}

void Iteration::require_equation_at_the_meeting(Wide error, int digits) const {
  const Precision precision(2 * bits_for(digits) + 64);
  const auto residual = [&](const ParameterPoint& point) {
    return residuals().at(point, digits).implied.at(0);
  };
  const Ball here = residual(point_),
             beside = residual(moved({from_size(error / stride(0)).to_ball()}, 1, 2 * digits + zero_digits));
  if (!(here.size() <= (beside - here).size() + 2 * (radius_of(here) + radius_of(beside))))
    throw ComputeError(
        fmt::format("the equation no longer holds where the mode meets another, at {}", place()));
}

bool Iteration::find_sign_change() {
  constexpr double first_share = 1.0 / 64, last_share = 4;  // of the starting value
  constexpr int most_edge_steps = 5;
  const auto residual_of = [](const Iteration& one) {
    return one.components_of(
        one.residuals().at(one.point_, rough_digits + 4 + one.extra_digits_).equations)[0];
  };
  struct Side {
    Iteration iteration;
    double reached = 0, edge = HUGE_VAL;  // in shares; the mode does not get to the second
    int edge_steps = 0;
  };
  const int sign = residual_of(*this).real().sign(), outwards = unknown(0).re.sign();
  std::array sides{Side{*this}, Side{*this}};
  for (bool is_open = true; std::exchange(is_open, false);) {
    for (const int k : {0, 1}) {
      Side& side = sides[k];
      const double share =
          std::isinf(side.edge) ? std::max(first_share, 1.9 * side.reached) : (side.reached + side.edge) / 2;
      if (share > last_share || (std::isfinite(side.edge) && ++side.edge_steps > most_edge_steps)) continue;
      is_open = true;
      // Many problems change their nature at 0, so the way there slows down.
      const double step =
          outwards == 0 ? (k == 0 ? share : -share) : outwards * (k == 0 ? share : 1 / (1 + share) - 1);
      Ball residual;
      try {
        if (!side.iteration.move_to(moved({Ball(step)}, 1, rough_digits)).empty()) throw ComputeError("");
        residual = residual_of(side.iteration);
        side.reached = share;
      } catch (const std::runtime_error&) {
        side.edge = share;
      }
      if (residual.contains_zero() || residual.real().sign() == sign) continue;
      *this = side.iteration;
      return true;
    }
  }
  return false;
}

void Iteration::locate() {
  constexpr int hopeful_iterations = 10;
  Iteration start = *this;
  const auto attempt = [&](int iterations) -> std::string {
    try {
      return descend(iterations);
    } catch (const ComputeError& error) {
      if (!is_plain()) throw;
      return error.what();
    }
  };
  std::string failure = attempt(is_plain() ? hopeful_iterations : most_iterations);
  if (!failure.empty() && is_plain()) {
    // The steps lead away from a solution that lies beyond a hump.
    const bool has_a_change = start.find_sign_change();
    if (has_a_change) *this = start;
    if (has_a_change || failure.starts_with(unsettled)) failure = attempt(most_iterations);
  }
  if (failure.empty()) return;
  const std::string& objective = target().objective;
  throw ComputeError(fmt::format("no {} was found near the starting values: {}",
                                 objective.empty()           ? "solution"
                                 : objective == "--minimise" ? "minimum"
                                                             : "maximum",
                                 failure));
}

bool Iteration::correct(const ParameterPoint& prediction, double reach) {
  try {
    if (!move_to(prediction).empty()) return false;
    for (Wide allowed = reach;;) {
      const Step next = step(rough_digits);
      const Wide size = size_of(next.full);
      if (size > allowed || next.curvature != Curvature::upwards ||
          !move_to(moved(next.full, 1, rough_digits)).empty())
        return false;
      if (size <= close_enough) return true;
      allowed = size / 3;
    }
  } catch (const std::runtime_error&) {
    return false;
  }
}

std::vector<Wide> Iteration::polish(int digits) {
  constexpr int most_rounds = 30;
  constexpr Wide safety = 4;
  int known = 0;  // one more cheap step saves a costly one
  for (int round = 0; round < most_rounds; ++round) {
    int wanted = digits;  // in lengths
    for (size_t i = 0; i < unknowns(); ++i) {
      const Wide size = std::max(unknown(i).ball().size(),
                                 lengths_[i] * wide::pow(Wide(10), -std::min(known, digits + zero_digits)));
      wanted = std::max(wanted, digits + 1 + static_cast<int>(decade_of(lengths_[i] / size)));
    }
    wanted = std::min(wanted, 2 * digits + zero_digits);
    const int working = std::max(std::min(wanted + 1, 2 * known + 2), rough_digits + 1);
    const Step next = step(working);
    const Wide size = size_of(next.full);
    if (!target().objective.empty()) require_independent_equations(next);
    if (next.is_doubtful || next.curvature != Curvature::upwards) require_extremum(step_at_a_solution());
    if (size > quadratic || !move_to(moved(next.full, 1, working)).empty()) break;
    known = size > 0 ? std::min<long>(working + 2, -2 * decade_of(size) - 2) : working;
    if (working <= wanted || size * safety > wide::pow(Wide(10), -wanted)) continue;
    std::vector<Wide> errors;
    for (size_t i = 0; i < unknowns(); ++i) {
      const Wide change = (next.full[i].size() + radius_of(next.full[i])) * stride(i);
      errors.push_back(safety * change + lengths_[i] * wide::pow(Wide(10), -working - 1));
    }
    if (is_at_a_meeting_) require_equation_at_the_meeting(errors[0], digits);
    return errors;
  }
  throw ComputeError(fmt::format("the solution near {} does not settle to so many digits", place()));
}

}  // namespace qnmasym::inline continuation
