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
long double mismatch_of(const Solutions<T>& solution) {
  long double worst = 0;
  for (const T& component : solution.columns.entries) {
    const Big first = Big(component.to_ball(0)) * solution.factor(0),
              second = Big(component.to_ball(1)) * solution.factor(1);
    const long double miss = (first - second).size() / first.size();
    if (!(miss <= worst)) worst = miss;
  }
  return worst;
}

}  // namespace

MonodromyTest::MonodromyTest(const Coordinate& coordinate, const Segment& segment, const Evaluator& evaluate,
                             double first, double last, const std::vector<Complex>& poles, double length,
                             const Arguments& sample)
    : coordinate_(coordinate),
      segment_(segment),
      evaluate_(evaluate),
      first_(first),
      last_(last),
      poles_(poles),
      length_(length),
      sample_(sample) {}

bool MonodromyTest::is_trivial(double u, const Arguments& arguments, double share) const {
  using T = MultiDoubleLanes;
  const Effort effort{monodromy_bits};
  const Precision precision(effort.precision());
  const Batch<T> batch{effort, {arguments.begin(), arguments.end()}};
  const auto coefficients = segment_.source().at(evaluate_, batch);
  std::vector<Complex> poles = coefficients->moving_poles(0);
  poles.insert(poles.end(), poles_.begin(), poles_.end());
  std::erase_if(poles, [&](Complex pole) { return std::abs(pole - u) < is_the_centre * length_at(u); });
  const double radius = loop_share * std::min({distance_to(poles, u), std::abs(u - first_),
                                               std::abs(u - last_), share * length_at(u)});
  const Complex start = u - radius, end = u + radius, above(u, radius), below(u, -radius);
  if (!(radius > 0) || segment_.analytic()->tracker(evaluate_).branches_within({start, above, end, below}))
    return false;
  poles.emplace_back(u);
  PerLane<T, Course> courses{Course{{start, above, end}, poles}, Course{{start, below, end}, poles}};
  Solutions<T> solution{Dense<T>(segment_.system().size(), 1)};
  for (int i = 0; i < solution.columns.rows; ++i) solution.columns(i, 0) = std::polar(1.0, 0.47 + i);
  Stepper<T>(*coefficients, batch).carry(solution, courses, start, end);
  return solution.failure[0] == nullptr && solution.failure[1] == nullptr &&
         mismatch_of(solution) < Effort{equal_bits}.tolerance();
}

bool MonodromyTest::moving_points_are_apparent() const {
  constexpr double inwards = 0.37;
  if (segment_.analytic()->program().moving_divisors().empty()) return true;
  const System& system = segment_.system();
  const std::vector<Symbol> symbols = arguments_of(system);
  const double u =
      last_ + std::copysign(inwards * std::min(std::abs(first_ - last_), length_at(last_)), first_ - last_);
  const Precision precision(2 * Effort::double_bits);
  Valuation values = evaluate_.parameters();
  values.place(system.variable, coordinate_.variable(u, values(coordinate_.origin).to_complex().real()));
  for (size_t k = 0; k < symbols.size(); ++k) values.place(symbols[k], sample_[k]);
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
      Arguments arguments = sample_;
      arguments[held - symbols.begin()] = root;
      // At a higher frequency the solutions outgrow each other sooner.
      if (!is_trivial(u, arguments, std::min(1.0, std::abs(sample_[0] / arguments[0])))) return false;
    }
  }
  return true;
}

}  // namespace qnmasym::inline boundary
