#include "modes/factored_system.h"

#include <algorithm>
#include <numbers>

namespace qnmasym::inline modes {
namespace {

using std::numbers::pi;

}  // namespace

FactoredSystem::FactoredSystem(const Problem& problem) : problem_(problem) {
  const std::vector<Side>& sides = problem.model->sides;
  const int first = sides[0].boundary.point.position ? 0 : 1;
  if (!sides[first].boundary.point.position) obstacle_ = "both boundaries are at infinity";
  for (const int end : {0, 1}) {
    const int side = (first + end) % 2;
    if (obstacle_.empty()) obstacle_ = find_factor(sides[side], problem.selections[side], factors_[end]);
  }
  if (!obstacle_.empty()) return;
  degree_ += sides[first].chart.coefficients.degree();
  stretch_ = std::polar(2 * problem.layout.length, tilt()) * static_cast<double>(sides[first].chart.sign);
}

std::string FactoredSystem::find_factor(const Side& side, const Selection& selection, Factor& factor) {
  const std::vector<Branch>&low = selection.summit().branches, &high = selection.high().branches;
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
      factor = {&side, low[b], std::vector<Complex>(side.chart.size(), HUGE_VAL)};
      degree_ = std::max(degree_, family.exponents.degree());
    }
    const Complex offset = low[b].rates[0] - low[leader].rates[0];
    if (level_of_difference(high[b], high[leader]) > 0 ||
        std::abs(high[b].rates[0] - high[leader].rates[0] - offset) > 1e-6) {
      return "the solutions kept at a boundary have no common factor";
    }
    for (int i = 0; i < side.chart.size(); ++i) {
      const Complex power =
          offset + static_cast<double>(family.columns[solution.member.column].component_powers[i]);
      if (power.real() < factor.powers[i].real()) factor.powers[i] = power;
    }
  }
  return leader < 0 ? "a boundary keeps no solution" : "";
}

double FactoredSystem::tilt() const {
  const Side &near = *factors_[0].side, &far = *factors_[1].side;
  if (far.boundary.point.position || !far.irregular || far.boundary.condition == Condition::vanishing)
    return 0;
  double angle = pi / 4 / std::max<double>(1, std::ssize(factors_[1].branch.rates) - 1);
  // The ray may not sweep over a singular point.
  for (const Complex u : poles_at(near.chart.fixed_poles, problem_.evaluate, 0)) {
    const double direction = near.chart.inverted ? -std::arg(u) : std::arg(u);
    if (direction > 1e-6) angle = std::min(angle, 0.6 * direction);
  }
  return angle;
}

FactoredSystem::Node FactoredSystem::node_at(double s) const {
  const auto position = [&](int end) {
    return problem_.evaluate(factors_[end].side->chart.position, 0.0)[0];
  };
  if (!factors_[1].side->boundary.point.position) {
    return {s, position(0) + stretch_ * ((1 + s) / (1 - s)), stretch_ * (2 / ((1 - s) * (1 - s)))};
  }
  const Complex half = (position(1) - position(0)) / 2.0;
  return {s, position(0) + half * (1 + s), half};
}

Complex FactoredSystem::common_rate(const Node& node, Complex omega) const {
  Complex rate;
  for (const int end : {0, 1}) {
    const auto& [side, branch, powers] = factors_[end];
    const std::vector<Complex> exponents =
        problem_.evaluate(side->families[branch.family].exponents, omega, branch.roots);
    rate += exponents[0] / (node.s + (end == 0 ? 1 : -1));
    // At an irregular boundary the chart's u is 1/xi.
    const Complex u = side->chart.coordinate(node.r, problem_.evaluate);
    const Complex slope =
        node.slope * static_cast<double>(side->chart.sign) * (side->chart.inverted ? -u * u : 1.0);
    Complex term = slope / branch.roots.back();
    for (size_t k = 1; k < exponents.size(); ++k, term *= u / branch.roots.back()) {
      rate += static_cast<double>(k) * exponents[k] * term;
    }
  }
  return rate;
}

std::vector<Complex> FactoredSystem::equations(double s, Complex omega) const {
  const Node node = node_at(s);
  const Chart& chart = factors_[0].side->chart;
  const int n = chart.size();
  const std::vector<Complex> values = problem_.evaluate(chart.coefficients, omega);
  const Complex u = chart.coordinate(node.r, problem_.evaluate);
  const Complex slope = node.slope * static_cast<double>(chart.sign) * (chart.inverted ? -u * u : 1.0);
  const auto value = [&](const Chart::Entry& entry) {
    return horner(std::span(values).subspan(entry.first, entry.count), u);
  };
  const auto log_weight = [&](int i) {
    return factors_[0].powers[i] * std::log(1 + node.s) + factors_[1].powers[i] * std::log(1 - node.s);
  };
  const Complex rate = common_rate(node, omega);
  std::vector<Complex> result(n + n * n);
  for (int i = 0; i < n; ++i) {
    const Complex q = result[i * (n + 1)] = value(chart.rows[i].denominator);
    Complex* row = &result[i * (n + 1) + 1];
    row[i] = q * (rate + factors_[0].powers[i] / (s + 1) + factors_[1].powers[i] / (s - 1));
    for (const Chart::Entry& entry : chart.rows[i].entries) {
      row[entry.column] -= slope * value(entry) * std::exp(log_weight(entry.column) - log_weight(i));
    }
  }
  return result;
}

int FactoredSystem::degree_in_s() const {
  int degree = factors_[0].side->chart.depth + 4;
  for (const Factor& factor : factors_) {
    const auto [low, high] =
        std::ranges::minmax(factor.powers, {}, [](Complex power) { return power.real(); });
    degree += static_cast<int>(factor.branch.rates.size() + std::min(50.0, std::abs(high - low)));
  }
  return degree;
}

}  // namespace qnmasym::inline modes
