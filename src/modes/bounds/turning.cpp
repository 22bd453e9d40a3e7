#include "modes/bounds/turning.h"

#include <numbers>

#include "boundary/continuation.h"

namespace qnmasym::inline modes {
namespace {

using Ladder = std::array<Complex, lane_count>;
constexpr int rung = 3,
              lowest_rung = -7;  // octaves: the ladder reaches far above its centre, to the power law
constexpr int leap = 6;          // octaves by which it moves when the root is off its end
constexpr double inflation = 4;  // in a good gauge the two roots differ by less
constexpr int farthest_octave = 200;
constexpr int least_bits = 24;      // that must be left of a determinant, whose entries are rounded too
constexpr double most_bent = 0.03;  // the top rungs must follow a whole power to this

/// How far each rung is from the power law of the top ones; none if there is no such law.
std::optional<std::array<double, lane_count>> deviations(const Ladder& logs, double& power) {
  constexpr double step = rung * std::numbers::ln2;
  power = std::round((logs[lane_count - 1] - logs[lane_count - 2]).real() / step);
  std::array<double, lane_count> result{};
  for (int j = 0; j < lane_count; ++j) {
    const Complex miss = wrapped(logs[j] - logs.back() + power * step * (lane_count - 1 - j));
    result[j] = std::expm1(std::min(std::abs(miss.real()), 50.0)) + std::abs(miss.imag());
  }
  return result[lane_count - 2] < most_bent ? std::optional(result) : std::nullopt;
}

/// The companion matrix, in u/length, of the scalar equation for a combination of the unknowns that is in no
/// special position. `loss` becomes the bits that cancel in each lane.
template <class T>
Dense<T> scalar_companion(LocalCoefficients<T>& coefficients, int n, Complex u, double length,
                          PerLane<T, double>& loss) {
  const std::span<const T> recurrence = coefficients.expand(T(u), T(length));
  Dense<T> derivatives(n + 1, n);  // of the combination, for each solution
  for (int column = 0; column < n; ++column) {
    std::vector<T> terms(2L * n * (n + 1));
    terms[column] = 1.0;
    double factorial = 1;
    for (int m = 0; m <= n; factorial *= ++m) {
      T* term = &terms[2L * n * m];
      for (int i = 0; i < n; ++i) {
        if (m > 0) term[n + i] = coefficients.stencil().apply(i, recurrence.data(), m, term);
        if (m > 0) term[i] = term[n + i] / static_cast<double>(m);
        // The weights vary with u, or two equal fields would leave the combination an equation of lower
        // order.
        derivatives(m, column) += term[i] * (factorial * std::sqrt(2.0 + i));
        if (m > 0) derivatives(m, column) += term[i - 2 * n] * (factorial * std::cos(1.0 + 2 * i));
      }
    }
  }
  Dense<T> lower(n, n), upper(n, n);
  for (int k = 0; k < n * n; ++k) {
    lower(k % n, k / n) = derivatives(k % n, k / n);
    upper(k % n, k / n) = derivatives(k % n + 1, k / n);
  }
  ColumnElimination<T> elimination;
  elimination(derivatives, n, n);
  for (int l = 0; l < T::width; ++l) loss[l] = elimination.loss(l);
  return upper * inverse(lower);
}

bool may_hold_frequency(const BoundaryAlgebra& side) {
  constexpr int largest_size = 6;  // the derivatives of a larger system cancel too much
  const System& system = side.local;
  if (system.size() > largest_size || side.segments.size() > 1 || side.segments[0].rational() == nullptr)
    return false;
  // In equations as they are usually written, it only multiplies lower derivatives, and at most as a square.
  for (int k = 0; k < system.size() * system.size(); ++k) {
    const int i = k / system.size(), j = k % system.size();
    const Scalar& entry = system.matrix(i, j);
    if (entry.depends_on(system.frequency) && (system.derivative_orders[i] <= system.derivative_orders[j] ||
                                               Polynomial(entry.numerator(), system.frequency).degree() > 2))
      return true;
  }
  return false;
}

}  // namespace

TurningFrequencies::TurningFrequencies(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                       const Arguments& usual)
    : side_(side),
      evaluate_(evaluate),
      usual_(usual),
      origin_(evaluate(side.coordinate.origin_value, usual)[0].real()),
      gauge_may_hold_frequency_(may_hold_frequency(side)) {
  for (const Segment& segment : side.segments) {
    if (segment.entry().size() > 0)
      breaks_.push_back(evaluate(segment.entry(), at_frequency(usual, {0.7, 0.3}))[0].real());
    for (const Complex u : segment.source().fixed_poles(evaluate)) {
      if (!side.coordinate.inverted || u != 0.0) poles_.push_back(side.coordinate.variable(u, origin_));
    }
  }
}

size_t TurningFrequencies::segment_of(double r) const {
  return std::ranges::count_if(breaks_, [&](double entry) { return side_.lower ? entry < r : entry > r; });
}

template <class T>
PerLane<T, Complex> TurningFrequencies::rungs(Relation relation, double r, double wave_number, int octave) {
  const Effort effort{bits_of_limbs(T::limb_count)};
  const Precision precision(effort.precision());
  std::unique_ptr<LocalCoefficients<T>>& coefficients = std::get<Bound<T>>(bound_)[{segment_of(r), octave}];
  if (!coefficients) {
    Batch<T> batch{effort, {usual_.begin(), usual_.end()}};
    for (int l = 0; l < T::width; ++l) {
      batch.arguments[0].set(l, Complex(0.8, 0.6) * std::ldexp(1.0, octave + lowest_rung + rung * l));
    }
    coefficients = side_.segments[segment_of(r)].source().at(evaluate_, batch);
  }
  const int n = side_.local.size();
  const Complex u = side_.coordinate(r, origin_);
  const double rate = wave_number / std::abs(side_.coordinate.slope(u));
  const bool is_scalar = relation == Relation::of_scalar;
  PerLane<T, double> loss{};
  Dense<T> matrix =
      is_scalar ? scalar_companion(*coefficients, n, u, 1 / rate, loss) : matrix_at(*coefficients, n, T(u));
  T shift(Complex(0, is_scalar ? 1 : rate));
  for (int i = 0; i < n && n > 1; ++i) shift += matrix(i, i) / static_cast<double>(n);
  for (int i = 0; i < n; ++i) matrix(i, i) = matrix(i, i) - shift;
  ColumnElimination<T> elimination;
  elimination(matrix, n, n);
  // Each pivot is of the size of a wave number, unless the unknowns have very different units.
  T product = T(1.0).scaled(elimination.sign() * elimination.row_sign());
  for (int c = 0; c < n; ++c)
    product = product * elimination.in_pivot_row(matrix, c, c) / (is_scalar ? 1 : rate);
  PerLane<T, Complex> logs;
  for (int l = 0; l < T::width; ++l) {
    logs[l] = {std::log(std::abs(product.to_complex(l))), std::arg(product.to_complex(l))};
    // Rounding scales with the rungs as exactly as a true power law does.
    if (elimination.loss(l) + loss[l] > static_cast<double>(effort.bits - least_bits)) logs[l] = NAN;
  }
  return logs;
}

template <class T>
TurningFrequencies::Ladder TurningFrequencies::ladder(Relation relation, double r, double wave_number,
                                                      int octave) {
  Ladder logs;
  for (int first = 0; first < lane_count; first += T::width)
    std::ranges::copy(rungs<T>(relation, r, wave_number, octave + rung * first), logs.begin() + first);
  return logs;
}

double TurningFrequencies::operator()(double r, double wave_number) {
  if (relation_) return root_of(*relation_, r, wave_number);
  const double plain = root_of(Relation::of_matrix, r, wave_number);
  if (!gauge_may_hold_frequency()) {
    relation_ = Relation::of_matrix;
    return plain;
  }
  const std::optional<int> octave = octave_;
  const bool was_flat = std::exchange(is_flat_, false);
  const double top_phase = top_phase_, power = top_power_,
               scalar = root_of(Relation::of_scalar, r, wave_number);
  const bool is_misled = scalar > 0 && (plain == 0 || top_power_ < power || inflation * scalar < plain);
  is_disputed_ = is_misled || scalar > frame_margin * plain;
  if (is_misled || plain > 0 || was_flat) relation_ = is_misled ? Relation::of_scalar : Relation::of_matrix;
  if (!is_misled) std::tie(octave_, is_flat_, top_phase_) = std::tuple(octave, was_flat, top_phase);
  if (!is_misled && plain > 0 && scalar > frame_margin * plain) doubt_ = frame_margin / 2;
  return is_misled ? scalar : plain;
}

double TurningFrequencies::cross_checked(double frequency, double r, double wave_number) {
  if (relation_ != Relation::of_matrix || !gauge_may_hold_frequency()) return frequency;
  const double scalar = root_of(Relation::of_scalar, r, wave_number);
  return scalar > 0 && inflation * scalar < frequency ? scalar : frequency;
}

Complex TurningFrequencies::log_under(double frequency, double r, double wave_number) {
  constexpr int octaves = 24;
  // Beside the far boundary, the denominators cancel to a high order.
  return rungs<MultiDoubleLanes>(Relation::of_matrix, r, wave_number, std::ilogb(frequency) - octaves)[0];
}

double TurningFrequencies::root_of(Relation relation, double r, double wave_number) {
  if (is_flat_) return {};
  const int start = octave_.value_or(std::ilogb(wave_number) / leap * leap);
  int octave = start, direction = 0;
  while (std::abs(octave - start) < farthest_octave) {
    double power = 0;
    const bool is_scalar = relation == Relation::of_scalar;
    Ladder logs = is_scalar ? ladder<DoubleDoubleLanes>(relation, r, wave_number, octave)
                            : ladder<DoubleLanes>(relation, r, wave_number, octave);
    auto deviation = deviations(logs, power);
    // In a gauge with nilpotent powers of the frequency, rounding hides the law.
    if (!deviation) {
      logs = is_scalar ? ladder<MultiDoubleLanes>(relation, r, wave_number, octave)
                       : ladder<DoubleDoubleLanes>(relation, r, wave_number, octave);
      deviation = deviations(logs, power);
    }
    int j = lane_count - 2;
    while (deviation && j >= 0 && !((*deviation)[j] > 1)) --j;
    if (deviation && j >= (direction > 0 ? 0 : 1)) {
      const double above = std::log((*deviation)[j]), below = std::log(std::max((*deviation)[j + 1], 1e-9));
      std::tie(octave_, top_phase_, top_power_) = std::tuple(octave, logs.back().imag(), power);
      return std::exp2(octave + lowest_rung + rung * (j + above / (above - below)));
    }
    // A pure power lies above the root. Below it all is flat, and beside it there is no law.
    const int wanted = deviation && (power != 0 || j == 0) ? -1 : std::isfinite(logs.back().real()) ? 1 : -1;
    if (direction == -wanted) return {};
    direction = wanted;
    octave += leap * direction;
  }
  is_flat_ = !octave_;
  return {};
}

std::vector<double> TurningFrequencies::static_rates(const std::vector<double>& radii) {
  constexpr double rounding = 1e-12;  // of the products in the trace
  const Precision precision(Effort::double_bits);
  const Arguments still = at_frequency(usual_, 0);
  const Batch<DoubleLanes> batch{{}, {still.begin(), still.end()}};
  const int n = side_.local.size();
  std::vector<double> rates;
  for (size_t first = 0; first < radii.size(); first += lane_count) {
    DoubleLanes u, mean, square;
    for (int l = 0; l < lane_count; ++l)
      u.set(l, side_.coordinate(radii[std::min(first + l, radii.size() - 1)], origin_));
    const auto coefficients = side_.segments[segment_of(radii[first])].source().at(evaluate_, batch);
    Dense<DoubleLanes> a = matrix_at(*coefficients, n, u);
    for (int i = 0; i < n; ++i) mean += a(i, i) / static_cast<double>(n);
    for (int i = 0; i < n; ++i) a(i, i) = a(i, i) - mean;
    Lanes gross;
    for (int k = 0; k < n * n; ++k) {
      square += a(k / n, k % n) * a(k % n, k / n);
      gross += a(k / n, k % n).size() * a(k % n, k / n).size();
    }
    for (int l = 0; l < lane_count; ++l) {
      const double size = std::abs(square.to_complex(l));
      rates.push_back(size < rounding * lane(gross, l) ? NAN
                                                       : std::sqrt(size / 2) * std::abs(u.to_complex(l)));
    }
  }
  rates.resize(radii.size());
  return rates;
}

}  // namespace qnmasym::inline modes
