#include "boundary/monodromy.h"

#include "numeric/quick_roots.h"
#include "ode/stepper.h"
#include "system/dependence.h"

namespace qnmasym::inline boundary {
namespace {

constexpr long monodromy_bits = 140, equal_bits = 110;
constexpr double loop_share = 0.3;      // of the distance to any other singular point
constexpr double is_the_centre = 1e-6;  // of a typical distance: a multiple zero is known no better

/// The largest relative difference between the first two lanes of one solution.
template <class T>
Wide mismatch_of(const Solutions<T>& solution) {
  Wide worst = 0;
  for (const T& component : solution.columns.entries) {
    const Big first = Big(component.to_ball(0)) * solution.factor(0),
              second = Big(component.to_ball(1)) * solution.factor(1);
    const Wide miss = (first - second).size() / first.size();
    if (!(miss <= worst)) worst = miss;
  }
  return worst;
}

}  // namespace

bool MonodromyTest::is_trivial(double u, const Arguments& arguments, double share) const {
  using T = MultiDoubleLanes;
  const Effort effort{monodromy_bits};
  const Precision precision(effort.precision());
  const Batch<T> batch{effort, {arguments.begin(), arguments.end()}};
  const auto coefficients = source_.at(passage_.evaluate, batch);
  std::vector<Complex> poles = coefficients->moving_poles(0);
  poles.insert(poles.end(), poles_.begin(), poles_.end());
  std::erase_if(poles, [&](Complex pole) { return std::abs(pole - u) < is_the_centre * length_at(u); });
  const double radius = loop_share * std::min({distance_to(poles, u), std::abs(u - passage_.first),
                                               std::abs(u - passage_.last), share * length_at(u)});
  const Complex start = u - radius, end = u + radius, above(u, radius), below(u, -radius);
  if (!(radius > 0) || source_.tracker(passage_.evaluate).branches_within({start, above, end, below}))
    return false;
  poles.emplace_back(u);
  PerLane<T, Course> courses{Course{{start, above, end}, poles}, Course{{start, below, end}, poles}};
  Solutions<T> solution{Dense<T>(passage_.segment.system().size(), 1)};
  for (int i = 0; i < solution.columns.rows; ++i) solution.columns(i, 0) = std::polar(1.0, 0.47 + i);
  Stepper<T>(*coefficients, batch).carry(solution, courses, start, end);
  return solution.failure[0] == nullptr && solution.failure[1] == nullptr &&
         mismatch_of(solution) < Effort{equal_bits}.tolerance();
}

bool MonodromyTest::moving_points_are_apparent() const {
  constexpr double inwards = 0.37;
  if (source_.program().moving_divisors().empty()) return true;
  const System& system = passage_.segment.system();
  const std::vector<Symbol> symbols = arguments_of(system);
  const double u = passage_.last + std::copysign(inwards * std::min(std::abs(passage_.first - passage_.last),
                                                                    length_at(passage_.last)),
                                                 passage_.first - passage_.last);
  const Precision precision(2 * Effort::double_bits);
  Valuation values = passage_.evaluate.parameters();
  values.place(system.variable, passage_.segment.coordinate().variable(u, passage_.origin));
  for (size_t k = 0; k < symbols.size(); ++k) values.place(symbols[k], passage_.sample[k]);
  Denominator all;
  for (const Scalar& entry : system.matrix.entries()) all = lcm(all, entry.denominator());
  for (const auto& [divisor, power] : varying_factors(all, system.variable)) {
    const Scalar value(divisor->value);
    const auto held = std::ranges::find_if(
        symbols, [&](Symbol symbol) { return (value.indeterminates() & symbol.bit()) != 0; });
    if (held == symbols.end()) continue;
    const Polynomial polynomial(value, *held);
    std::vector<Complex> coefficients;
    for (const Scalar& c : polynomial.coefficients()) coefficients.push_back(values(c).to_complex());
    for (const Complex root : quick_roots(std::move(coefficients))) {
      Arguments arguments = passage_.sample;
      arguments[held - symbols.begin()] = root;
      // At a higher frequency the solutions outgrow each other sooner.
      if (!is_trivial(u, arguments, std::min(1.0, std::abs(passage_.sample[0] / arguments[0])))) return false;
    }
  }
  return true;
}

}  // namespace qnmasym::inline boundary
