#include "spectral/end_behaviour.h"

#include <algorithm>

#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include "support/errors.h"

namespace qnmasym::inline spectral {
namespace {

using Rates = std::vector<std::array<Ball, 2>>;

constexpr Wide equal_to_rounding = 1e-60;  // relative, at sampling_bits

bool agree(const Ball& a, const Ball& b, Wide size) { return (a - b).size() <= equal_to_rounding * size; }

/// The whole number by which the power in `a` exceeds that in `b`, if they differ in nothing else.
std::optional<int> whole_offset(const Rates& a, const Rates& b) {
  if (a.empty() || a.size() != b.size()) return std::nullopt;
  const double offset = std::round((a[0][0] - b[0][0]).to_complex().real());
  for (size_t k = 0; k < a.size(); ++k) {
    const Wide size = 1 + a[k][0].size() + a[k][1].size();
    if (!agree(a[k][0], b[k][0] + Ball(k == 0 ? offset : 0), size) || !agree(a[k][1], b[k][1], size))
      return std::nullopt;
  }
  return static_cast<int>(offset);
}

}  // namespace

EndBehaviour::EndBehaviour(const BoundaryAlgebra& side, const Selection& selection, const Evaluator& evaluate)
    : side_(side), selection_(selection), evaluate_(evaluate) {
  const Precision precision(sampling_bits);
  needs_rows_ = side.boundary.condition == Condition::linear && is_ordinary();
  const int size = side.local.size();
  const bool falls =
      side.irregular && kept_alone_fall(with_kept(side, selection.high(), selection.solutions()), 0);
  if (!needs_rows_ && (!falls || side.lets_waves_out())) factors_ = linear_factors();
  if (!factors_.empty()) return;
  if (!needs_rows_ && !falls && (!side.irregular || side.lets_waves_out()))
    throw ComputeError("the exponents at a boundary are not linear in the frequency");
  by_decay_ = !needs_rows_;
  factors_ = {{needs_rows_ ? size : selection.kept_count(), {}, std::vector<int>(size)}};
}

bool EndBehaviour::is_ordinary() const {
  if (side_.coordinate.far) return false;
  Valuation values = evaluate_.parameters();
  values.place(side_.local.frequency, selection_.summit().omega());
  values.place(side_.local.variable, values(side_.coordinate.origin));
  const auto is_finite = [&](const Scalar& entry) { return values(entry).is_finite(); };
  return std::ranges::all_of(side_.local.matrix.entries(), is_finite) &&
         std::ranges::all_of(side_.boundary.linear, [&](const LinearCondition& condition) {
           return std::ranges::all_of(condition.row, is_finite);
         });
}

std::vector<std::array<Ball, 2>> EndBehaviour::rates_of(int branch) const {
  const LocalFamily& family = side_.families[selection_.high().branches[branch].family];
  const int stride = side_.ramification / family.ramification;
  const auto rates_in = [&](const BranchSet& set) {
    const Batch<Big> batch{{sampling_bits}, {Big(set.omega())}};
    const Precision precision(batch.effort.precision());
    const std::vector<Big> roots = sharpened<Big>(family, {&set.branches[branch]}, evaluate_, batch);
    const std::vector<Big> exponents = evaluate_(family.exponents, batch, std::span(roots));
    std::vector<Ball> rates(set.branches[branch].rates.size());
    rates[0] = exponents[0].to_ball() * Ball(stride);
    for (int k = 1; k < std::ssize(exponents); ++k)
      rates[k * stride] = exponents[k].to_ball() / pow(roots.back().to_ball(), k);
    return rates;
  };
  const BranchSet &low = selection_.summit(), &high = selection_.high(), &higher = selection_.higher();
  const std::vector<Ball> first = rates_in(low), second = rates_in(high), third = rates_in(higher);
  Rates rates;
  for (size_t k = 0; k < first.size(); ++k) {
    const Ball slope = (second[k] - first[k]) / (Ball(high.omega()) - low.omega());
    const Ball constant = first[k] - slope * low.omega();
    if (!agree(constant + slope * higher.omega(), third[k], 1 + third[k].size())) return {};
    rates.push_back({constant.midpoint(), slope.midpoint()});
  }
  return rates;
}

std::vector<EndFactor> EndBehaviour::linear_factors() const {
  std::vector<EndFactor> factors;
  std::vector<Selection::Solution> solutions = selection_.solutions();
  std::ranges::stable_sort(solutions, std::greater(), &Selection::Solution::kept);
  for (const Selection::Solution& solution : solutions) {
    const Rates rates = rates_of(solution.member.branch);
    if (rates.empty() && solution.kept) return {};
    const LocalFamily& family = side_.families[selection_.high().branches[solution.member.branch].family];
    const LocalFamily::Column& column = family.columns[solution.member.column];
    std::vector<int> powers = column.component_powers;
    for (int& power : powers) power *= side_.ramification / family.ramification;
    const auto like = std::ranges::find_if(
        factors, [&](const EndFactor& factor) { return whole_offset(rates, factor.rates).has_value(); });
    if (like == factors.end()) {
      if (solution.kept) factors.push_back({1, rates, powers, side_.ramification});
      continue;
    }
    for (int& power : powers) power += whole_offset(rates, like->rates).value_or(0);
    if (solution.kept) {
      ++like->count;
      for (size_t i = 0; i < powers.size(); ++i) like->powers[i] = std::min(like->powers[i], powers[i]);
    } else if (column.log == 0 && std::ranges::equal(powers, like->powers, std::greater_equal())) {
      throw ComputeError("a solution that a boundary drops is as smooth as those that it keeps");
    }
  }
  if (factors.empty()) throw ComputeError("a boundary keeps no solution");
  return factors;
}

bool EndBehaviour::kept_alone_fall(const Kept& kept, double tilt) const {
  constexpr double rounding = 1e-12;
  for (size_t b = 0; b < kept.columns.size(); ++b) {
    const std::vector<Complex>& rates = kept.set.branches[b].rates;
    double growth = 0;
    for (size_t k = rates.size() - 1; k > 0 && growth == 0; --k) {
      const Complex rate = rates[k] * std::polar(1.0, tilt * static_cast<double>(k) / side_.ramification);
      if (std::abs(rate.real()) > rounding * std::abs(rate)) growth = rate.real();
    }
    if (kept.columns[b].empty() ? growth <= 0 : growth >= 0) return false;
  }
  return true;
}

double EndBehaviour::tilt(double start, int sign) const {
  constexpr double off_the_axis = 1e-6;  // an angle that rounding does not give
  constexpr double sweep_share = 0.6;    // of the angle to a singular point
  if (!side_.irregular || !side_.lets_waves_out()) return 0;
  const double order =
      static_cast<double>(selection_.high().branches[0].rates.size() - 1) / side_.ramification;
  // A Gaussian no longer falls off at pi/4.
  double angle = std::numbers::pi / (side_.segments[0].rational() != nullptr ? 4 : 8) / std::max(1.0, order);
  for (const Complex u : side_.segments[0].source().fixed_poles(evaluate_)) {
    const double direction = sign * std::arg(u - start);
    if (direction > off_the_axis && std::abs(u - start) > off_the_axis * std::abs(u))
      angle = std::min(angle, sweep_share * direction);
  }
  return sign * angle;
}

const char* EndBehaviour::doubt(Complex omega, double tilt) const {
  constexpr double near = 1e-4;
  constexpr auto other_sheet = "on a cut or on another sheet";
  if (needs_rows_) return nullptr;
  const KeptPtr kept = selection_.at({omega}, omega);
  if (!kept) return other_sheet;
  if (by_decay_) return kept_alone_fall(*kept, tilt) ? nullptr : other_sheet;
  const std::vector<LocalBranch> branches = branches_at(side_, evaluate_, {omega});
  const std::vector<LocalBranch>& high = selection_.high().branches;
  const std::vector<LocalBranch>& here = selection_.is_fixed() ? branches : kept->set.branches;
  for (const EndFactor& factor : factors_) {
    const auto has_rates = [&](const LocalBranch& branch) {
      for (size_t k = 0; k < factor.rates.size(); ++k) {
        const Complex rate = factor.rates[k][0].to_complex() + factor.rates[k][1].to_complex() * omega;
        const Complex difference = rate - branch.rates[k] * (k == 0 ? side_.ramification : 1.0);
        if (std::abs(difference - (k == 0 ? std::round(difference.real()) : 0)) > near * (1 + std::abs(rate)))
          return false;
      }
      return true;
    };
    const auto is_usual = [&](size_t b) {
      return whole_offset(rates_of(static_cast<int>(b)), factor.rates).has_value();
    };
    const Precision precision(sampling_bits);
    long usual = 0;
    for (size_t b = 0; b < high.size(); ++b) usual += is_usual(b) ? 1 : 0;
    if (std::ranges::count_if(here, has_rates) > usual) return "where two exponents differ by a whole number";
    bool is_kept = selection_.is_fixed();
    for (size_t b = 0; b < here.size(); ++b)
      is_kept = is_kept || (!kept->columns[b].empty() && has_rates(here[b]));
    if (!is_kept) return other_sheet;
  }
  for (const Contrast& contrast : kept->set.contrasts) {
    if (std::abs(contrast.phase + tilt * contrast.level / side_.ramification) >= std::numbers::pi)
      return other_sheet;
  }
  return nullptr;
}

}  // namespace qnmasym::inline spectral
