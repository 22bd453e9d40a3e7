#include "spectral/factored_system.h"

#include <algorithm>
#include <numbers>

namespace qnmasym::inline spectral {
namespace {

using std::numbers::pi;

constexpr double fixed_offset = 1e-6;  // the rounding of a difference of two exponents at a large frequency
constexpr double off_the_axis = 1e-6;  // an angle that rounding does not give
constexpr double sweep_share = 0.6;    // of the angle to a singular point
constexpr double widest_powers = 50;   // no polynomial of a useful degree follows more

}  // namespace

FactoredSystem::FactoredSystem(const std::vector<BoundaryAlgebra>& sides,
                               const std::vector<Selection>& selections, const Evaluator& evaluate,
                               double length)
    : evaluate_(evaluate), size_(sides[0].local.size()) {
  const auto is_linear = [](const BoundaryAlgebra& side) {
    return side.boundary.condition == Condition::linear;
  };
  if (sides[0].segments.size() > 1 || sides[0].segments[0].rational() == nullptr ||
      arguments_of(sides[0].local).size() > 1 || std::ranges::any_of(sides, is_linear)) {
    obstacle_ = "it takes rational systems alone, without layers, separation constants or linear conditions";
  }
  const int first = sides[0].boundary.point.position ? 0 : 1;
  if (!sides[first].boundary.point.position) obstacle_ = "both boundaries are at infinity";
  for (const int end : {0, 1}) {
    const int side = (first + end) % 2;
    if (obstacle_.empty()) obstacle_ = find_factor(sides[side], selections[side], factors_[end]);
  }
  if (!obstacle_.empty()) return;
  degree_ += source().coefficients().degree();
  stretch_ = std::polar(2 * length, tilt()) * static_cast<double>(sides[first].coordinate.sign);
}

std::string FactoredSystem::find_factor(const BoundaryAlgebra& side, const Selection& selection,
                                        EndFactor& factor) {
  const std::vector<LocalBranch>&low = selection.summit().branches, &high = selection.high().branches;
  int leader = -1;
  for (const Selection::Solution& solution : selection.solutions()) {
    if (!solution.kept) continue;
    const int b = solution.member.branch;
    const LocalFamily& family = side.families[low[b].family];
    if (family.ramification > 1 || family.exponents.degree() < 0) {
      return "the factor at a boundary is no polynomial in the frequency, or is ramified";
    }
    if (leader < 0) {
      leader = b;
      factor = {&side, evaluate_(side.coordinate.origin_value, Arguments{0})[0].real(), low[b],
                std::vector<Complex>(side.local.size(), HUGE_VAL)};
      degree_ = std::max(degree_, family.exponents.degree());
    }
    const Complex offset = low[b].rates[0] - low[leader].rates[0];
    if (level_of_difference(high[b], high[leader]) > 0 ||
        std::abs(high[b].rates[0] - high[leader].rates[0] - offset) > fixed_offset) {
      return "the solutions kept at a boundary have no common factor";
    }
    for (int i = 0; i < side.local.size(); ++i) {
      const Complex power =
          offset + static_cast<double>(family.columns[solution.member.column].component_powers[i]);
      if (power.real() < factor.powers[i].real()) factor.powers[i] = power;
    }
  }
  return leader < 0 ? "a boundary keeps no solution" : "";
}

double FactoredSystem::tilt() const {
  const BoundaryAlgebra &near = *factors_[0].side, &far = *factors_[1].side;
  if (far.boundary.point.position || !far.irregular || far.boundary.condition == Condition::vanishing)
    return 0;
  double angle = pi / 4 / std::max<double>(1, std::ssize(factors_[1].branch.rates) - 1);
  // The ray may not sweep over a singular point.
  for (const Complex u : source().fixed_poles(evaluate_)) {
    const double direction = near.coordinate.inverted ? -std::arg(u) : std::arg(u);
    if (direction > off_the_axis) angle = std::min(angle, sweep_share * direction);
  }
  return angle;
}

FactoredSystem::Node FactoredSystem::node_at(double s) const {
  const auto position = [&](int end) { return Complex(factors_[end].origin); };
  if (!factors_[1].side->boundary.point.position) {
    return {s, position(0) + stretch_ * ((1 + s) / (1 - s)), stretch_ * (2 / ((1 - s) * (1 - s)))};
  }
  const Complex half = (position(1) - position(0)) / 2.0;
  return {s, position(0) + half * (1 + s), half};
}

Complex FactoredSystem::common_rate(const Node& node, Complex omega) const {
  Complex rate;
  for (const int end : {0, 1}) {
    const auto& [side, origin, branch, powers] = factors_[end];
    const std::vector<Complex> exponents =
        evaluate_(side->families[branch.family].exponents, Arguments{omega}, branch.roots);
    rate += exponents[0] / (node.s + (end == 0 ? 1 : -1));
    // At an irregular boundary the coordinate's u is 1/xi.
    const Complex u = side->coordinate(node.r, origin);
    const Complex slope = node.slope * side->coordinate.slope(u);
    Complex term = slope / branch.roots.back();
    for (size_t k = 1; k < exponents.size(); ++k, term *= u / branch.roots.back()) {
      rate += static_cast<double>(k) * exponents[k] * term;
    }
  }
  return rate;
}

std::vector<Complex> FactoredSystem::equations(double s, Complex omega) const {
  const Node node = node_at(s);
  const Coordinate& coordinate = factors_[0].side->coordinate;
  const int n = size_;
  const std::vector<Complex> values = evaluate_(source().coefficients(), Arguments{omega});
  const Complex u = coordinate(node.r, factors_[0].origin);
  const Complex slope = node.slope * coordinate.slope(u);
  const auto value = [&](const RationalSource::Entry& entry) {
    return horner(std::span(values).subspan(entry.first, entry.count), u);
  };
  const auto log_weight = [&](int i) {
    return factors_[0].powers[i] * std::log(1 + node.s) + factors_[1].powers[i] * std::log(1 - node.s);
  };
  const Complex rate = common_rate(node, omega);
  std::vector<Complex> result(n + n * n);
  for (int i = 0; i < n; ++i) {
    const Complex q = result[i * (n + 1)] = value(source().rows()[i].denominator);
    Complex* row = &result[i * (n + 1) + 1];
    row[i] = q * (rate + factors_[0].powers[i] / (s + 1) + factors_[1].powers[i] / (s - 1));
    for (const RationalSource::Entry& entry : source().rows()[i].entries) {
      row[entry.column] -= slope * value(entry) * std::exp(log_weight(entry.column) - log_weight(i));
    }
  }
  return result;
}

int FactoredSystem::degree_in_s() const {
  int degree = source().depth() + 1 + 4;
  for (const EndFactor& factor : factors_) {
    const auto [low, high] =
        std::ranges::minmax(factor.powers, {}, [](Complex power) { return power.real(); });
    degree += static_cast<int>(factor.branch.rates.size() + std::min(widest_powers, std::abs(high - low)));
  }
  return degree;
}

}  // namespace qnmasym::inline spectral
