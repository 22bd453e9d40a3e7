#include "proof/kept_solutions.h"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "algebra/field/valuation.h"
#include "algebra/linear/linear.h"
#include "support/errors.h"
#include "system/dependence.h"

namespace qnmasym::inline proof {
namespace {

// These choose the path. No enclosure depends on them for its truth.
constexpr double arc_step = 0.5;           // radians
constexpr double clear_share = 0.85;       // of the way to the nearest singular point
constexpr double series_share = 0.4;       // by which a denominator may change under the series
constexpr double exponent_per_bit = 0.75;  // a divergent series gains one bit for about this much exponent
constexpr int most_retreats = 12;

/// A chord of an arc in 1/r reaches less far than this times its radius: 1/cos(arc_step/2) is 1.03.
constexpr double chord_margin = 1.1;

/// r as a function of t > 0, and the reverse.
Scalar position_of(const Scalar& t, const PosedBoundary& posed) {
  const std::optional<Scalar>& origin = posed.boundary.point.position;
  return origin ? *origin + (posed.is_lower ? t : -t) : (posed.is_lower ? -1 : 1) / t;
}

Scalar coordinate_of(const Scalar& r, const PosedBoundary& posed) {
  const std::optional<Scalar>& origin = posed.boundary.point.position;
  return origin ? (posed.is_lower ? r - *origin : *origin - r) : (posed.is_lower ? -1 : 1) / r;
}

Matrix changed_variable(const Matrix& matrix, Symbol variable, const Scalar& old) {
  return matrix.map([&](const Scalar& entry) { return substitute(entry, variable, old); }) *
         old.derivative(variable);
}

/// That of the unknowns themselves, without their derivatives.
Scalar power_of_unknowns(const FormalSolution& solution, const std::vector<int>& orders) {
  std::optional<Rational> lowest;
  for (size_t i = 0; i < solution.series.size(); ++i) {
    if (orders[i] == 0 && !solution.series[i].empty())
      lowest = std::min(lowest.value_or(solution.series[i][0].power), solution.series[i][0].power);
  }
  return solution.power + lowest.value_or(0);
}

TaylorModel value_at(const ModelPolynomial& polynomial, const Ball& x) {
  TaylorModel value;
  for (size_t k = polynomial.size(); k-- > 0;) value = value.scaled(x) + polynomial[k];
  return value;
}

}  // namespace

KeptSolutions::KeptSolutions(PosedBoundary posed, const System& system)
    : posed_(std::move(posed)), field_{system.variable, system.frequency, system.field} {
  const Boundary& boundary = posed_.boundary;
  const std::optional<Scalar>& origin = boundary.point.position;
  const int size = posed_.matrix.rows();
  if (origin) origin_ = Valuation()(*origin);
  if (boundary.condition == Condition::linear) {
    Matrix rows(static_cast<int>(boundary.linear.size()), size);
    for (int i = 0; i < rows.rows(); ++i) {
      for (int j = 0; j < size; ++j) rows(i, j) = boundary.linear[i].row[j];
    }
    const std::optional<Matrix> values = origin ? regular_value(rows, *origin, system) : std::nullopt;
    if (!values || !regular_value(posed_.matrix, *origin, system))
      throw ComputeError(
          "its condition is a limit at a singular point; 'vanishing' or 'keep' may say the same");
    basis_ = compiled(kernel(*values).basis, field_);
    return;
  }
  // Sizes compare u, t du/dt and so on.
  const Scalar t(system.variable);
  const Matrix local = changed_variable(posed_.matrix, system.variable, position_of(t, posed_));
  weights_ = Matrix(size, size);
  for (int i = 0; i < size; ++i) weights_(i, i) = t.pow(origin ? -posed_.orders[i] : posed_.orders[i]);
  const Matrix slope = weights_.map([&](const Scalar& entry) { return entry.derivative(system.variable); });
  formal_.emplace(inverse(weights_) * (local * weights_ - slope), system.variable, system.field);
  sheet_.emplace(field_, formal_->field());
  for (size_t k = 0; k < formal_->solutions().size(); ++k)
    behaviours_.push_back(
        compiled((formal_->rate(k) + Polynomial({formal_->solutions()[k].power})).coefficients(), field_));

  Denominator singular;
  for (const Scalar& entry : local.entries())
    singular = lcm(singular, depending_on(entry.denominator(), system.variable));
  for (const auto& entry : singular) {
    const Scalar factor(entry.first->value);
    if (factor != t)
      singular_factors_.push_back(compiled(Polynomial(factor, system.variable).coefficients(), field_));
  }
  if (is_pointwise()) return;
  const FrequencyDisc summit = sheet_->disc(posed_.summit, 0, {});
  roots_at_summit_ = sheet_->guesses(summit, 0);
  order_at_summit_ = smallest_first(summit);
  const Form& form = forms_.emplace(order_at_summit_, compile(order_at_summit_)).first->second;
  // The solutions are known by their ranks, so those must be clear, and agree with the list that is printed.
  const auto may_tie = [&](const FrequencyFunction& margin) {
    return arb_contains_zero(acb_realref(margin(summit).range().get())) != 0;
  };
  std::vector<Scalar> powers;
  for (size_t k = 0; k < order_at_summit_.size(); ++k) {
    const Scalar power = power_of_unknowns(formal_->solutions()[order_at_summit_[k]], posed_.orders);
    if (posed_.kept[k] && contains(system.field, power.field())) powers.push_back(origin ? power : -power);
  }
  if (std::ranges::any_of(form.margins, may_tie) || !std::ranges::is_permutation(powers, posed_.kept_powers))
    throw ComputeError("the kept solutions cannot be told from the dropped ones by their size");
}

/// This only names the solutions. That the kept ones are the smaller is checked on each disc.
KeptSolutions::Order KeptSolutions::smallest_first(const FrequencyDisc& disc) const {
  size_t length = 0;
  for (const FunctionList& behaviour : behaviours_) length = std::max(length, behaviour.size());
  std::vector<std::vector<double>> keys;
  for (size_t k = 0; k < behaviours_.size(); ++k) {
    std::vector<double>& key = keys.emplace_back(length);
    for (size_t m = 0; m < behaviours_[k].size(); ++m)
      key[length - 1 - m] = -behaviours_[k][m](disc)[0].to_complex().real();
    key.push_back(formal_->solutions()[k].log);
  }
  Order order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t k) { return keys[k]; });
  return order;
}

KeptSolutions::Form KeptSolutions::compile(const Order& order) const {
  const NormalForm exact = formal_->normal_form(order, posed_.kept);
  const Scalar t(field_.variable);
  const int size = exact.rest.rows();
  Form form{rational_matrix(exact.rest, field_),
            {},
            rational_matrix(weights_ * exact.gauge, field_),
            {exact.leading_determinant, field_},
            {},
            {},
            {},
            {}};
  Matrix whole = exact.rest;
  for (int j = 0; j < size; ++j) {
    whole(j, j) += formal_->rate(order[j])(1 / t);
    form.exponents.emplace_back(substitute(exact.rest(j, j), field_.variable, 0), field_);
    form.differences.emplace_back();
    for (int i = 0; i < size; ++i) {
      const Polynomial difference = formal_->rate(order[i]) - formal_->rate(order[j]);
      form.differences[j].push_back(compiled(difference.times_power(-1).coefficients(), field_));
      if (!posed_.kept[j] || posed_.kept[i]) continue;
      if (!difference.is_zero()) {
        form.contests.push_back({{-difference[difference.degree()], field_}, difference.degree()});
      } else if (!formal_->are_related(order[i], order[j])) {
        form.margins.emplace_back(formal_->solutions()[order[j]].power - formal_->solutions()[order[i]].power,
                                  field_);
      }
    }
  }
  form.matrix =
      rational_matrix(changed_variable(whole * (1 / t), field_.variable, coordinate_of(t, posed_)), field_);
  return form;
}

void KeptSolutions::prepare(const Ball& centre) {
  if (!formal_ || !is_pointwise()) return;
  const Order order = smallest_first(sheet_->disc(centre, 0, {}));
  if (!forms_.contains(order)) forms_.emplace(order, compile(order));
}

Ball KeptSolutions::position(const Ball& t) const {
  if (posed_.boundary.point.position) return posed_.is_lower ? origin_ + t : origin_ - t;
  return Ball(posed_.is_lower ? -1 : 1) / t;
}

std::vector<Complex> KeptSolutions::way_to(Complex omega) const {
  constexpr double pi = std::numbers::pi;
  if (posed_.cuts_hang) return {posed_.summit, {omega.real(), std::max(posed_.circle, omega.imag())}, omega};
  const Complex offset = omega - posed_.hub;
  const double radius = std::max(posed_.circle, std::abs(offset));
  const double turn = std::arg(offset * Complex(0, -1));  // from the upper imaginary axis
  const int corners = 1 + static_cast<int>(std::abs(turn) / arc_step);
  std::vector<Complex> way{posed_.summit};
  for (int k = 0; k <= corners; ++k)
    way.push_back(posed_.hub + std::polar(radius, pi / 2 + turn * k / corners));
  way.push_back(omega);
  return way;
}

/// Where the path leaves the real axis, it is shown that no singular point lies within chord_margin times the
/// radius. That holds the chords of the arc too, so the path could be bent back to the axis.
double KeptSolutions::clear_radius(const FrequencyDisc& disc, bool is_real_ray) const {
  double radius = posed_.room * chord_margin;
  const ModelMatrix factors = on_disc(singular_factors_, disc);
  for (const ModelPolynomial& factor : factors) radius = quiet_radius(factor, clear_share, radius);
  radius /= chord_margin;
  const auto is_clear = [&](const ModelPolynomial& factor) {
    const ModelPolynomial terms = rescaled(factor, Ball(radius) * chord_margin);
    Magnitude least = terms[0].least();
    for (size_t k = 1; k < terms.size(); ++k) least = least.lower_difference(terms[k].largest());
    return !least.is_zero();
  };
  if (radius == 0 || !(is_real_ray || std::ranges::all_of(factors, is_clear)))
    throw Unproved(Unproved::Cause::singular, "a singular point of the equations meets a boundary");
  return radius;
}

/// The kept solutions W at t, each without its factor exp(...) t^exponent.
std::optional<ModelMatrix> KeptSolutions::start(const Form& form, const SeriesEquation& rest,
                                                const FrequencyDisc& disc, const Ball& t, long bits) const {
  ModelMatrix columns(rest.size());
  for (size_t j = 0; j < rest.size(); ++j) {
    if (!posed_.kept[j]) continue;
    const TaylorModel exponent = form.exponents[j](disc);
    SeriesEquation equation = rest;
    double most_terms = 60.0 + 4.0 * static_cast<double>(bits) + 4 * exponent.largest().estimate();
    for (size_t i = 0; i < rest.size(); ++i) {
      SeriesRow& row = equation[i];
      for (ModelPolynomial& entry : row.n) {
        for (TaylorModel& term : entry) term = row.factor ? term * *row.factor : term;
      }
      row.factor.reset();
      row.n[i].resize(std::max(row.n[i].size(), row.q.size()));
      for (size_t m = 0; m < row.q.size(); ++m) row.n[i][m] = row.n[i][m] - exponent * row.q[m];
      if (i == j) row.n[i][0] = {};  // exactly, as the exponent is rest(0) there
      row.q = rescaled(std::move(row.q), t);
      for (ModelPolynomial& entry : row.n) entry = rescaled(std::move(entry), t);
      for (const FrequencyFunction& coefficient : form.differences[j][i])
        row.d.push_back(coefficient(disc).scaled(pow(Ball(1) / t, std::ssize(row.d) + 1)));
      // Past this, the terms of the divergent series grow again.
      if (!row.d.empty()) most_terms = std::min(most_terms, 8 + row.d.back().largest().estimate());
    }
    const auto values = series_solution(equation, j, bits, static_cast<int>(most_terms));
    if (!values) return std::nullopt;
    for (size_t i = 0; i < rest.size(); ++i) columns[i].push_back((*values)[i]);
  }
  return columns;
}

Transport KeptSolutions::along_ray(const Form& form, const FrequencyDisc& disc, double angle,
                                   const SeriesEquation& beside, long bits) const {
  const auto on_ray = [&](double radius, double share = 1) {
    return exp(Ball(Complex(0, angle * share))) * radius;
  };
  const double clear = clear_radius(disc, angle == 0);
  const SeriesEquation rest = on_disc(form.rest, disc);
  double handover = clear;
  for (const SeriesRow& row : rest) handover = quiet_radius(row.q, series_share, handover);
  if (handover == 0)
    throw Unproved(Unproved::Cause::singular, "the local solutions are singular at a frequency there");
  double radius = handover;
  for (size_t j = 0; j < rest.size(); ++j) {
    for (const FunctionList& difference : form.differences[j]) {
      if (!posed_.kept[j] || difference.empty()) continue;
      const auto order = static_cast<double>(difference.size());
      const double rate = 1 / difference.back()(disc).inverse().largest().estimate();
      radius = std::min(radius,
                        std::pow(rate / (order * exponent_per_bit * static_cast<double>(bits)), 1 / order));
    }
  }
  std::optional<ModelMatrix> columns = start(form, rest, disc, on_ray(radius), bits);
  for (int retreat = 0; !columns; ++retreat) {
    if (retreat == most_retreats)
      throw Unproved(Unproved::Cause::accuracy, "no bound was found for a boundary's series");
    columns = start(form, rest, disc, on_ray(radius /= 1.5), bits);
  }

  // The normal form is nearly diagonal, so it serves as far as its own singular points allow.
  Transport transport(std::move(*columns), position(on_ray(radius)), bits);
  if (radius < handover) transport.go_to(position(on_ray(handover)), on_disc(form.matrix, disc));
  ModelMatrix gauge;
  for (const SeriesRow& row : on_disc(form.gauge, disc)) {
    const TaylorModel scale = value_at(row.q, on_ray(handover)).inverse() * row.factor.value_or(Ball(1));
    gauge.emplace_back();
    for (const ModelPolynomial& entry : row.n)
      gauge.back().push_back(value_at(entry, on_ray(handover)) * scale);
  }
  transport.apply(std::move(gauge));
  if (handover < clear) transport.go_to(position(on_ray(clear)), beside);
  const int corners = static_cast<int>(std::ceil(std::abs(angle) / arc_step));
  for (int k = corners - 1; k >= 0; --k) transport.go_to(position(on_ray(clear, 1.0 * k / corners)), beside);
  return transport;
}

Transport KeptSolutions::on(const Ball& centre, const Ball& radius, const SeriesEquation& beside,
                            long bits) const {
  if (!formal_) return {on_disc(basis_, FrequencyDisc::about(centre, radius)), origin_, bits};
  Bearing bearing{0, roots_at_summit_};
  auto found = forms_.begin();
  if (is_pointwise()) {
    const FrequencyDisc point = sheet_->disc(centre, 0, {});
    bearing.roots = sheet_->guesses(point, 0);
    found = forms_.find(smallest_first(point));
  }
  const auto refuse_order = [] {
    throw Unproved(Unproved::Cause::path, "the kept solutions are not the smallest throughout");
  };
  if (found == forms_.end()) refuse_order();
  const Form& form = found->second;
  if (!is_pointwise()) bearing = sheet_->followed(form.contests, bearing, way_to(centre.to_complex()));

  const FrequencyDisc disc = sheet_->disc(centre, radius, bearing.roots);
  static_cast<void>(form.determinant(disc).inverse());  // the gauge is invertible
  for (const FrequencyFunction& margin : form.margins) {
    if (is_pointwise() && arb_is_positive(acb_realref(margin(disc).range().get())) == 0) refuse_order();
  }
  if (!Sheet::is_recessive(form.contests, disc, bearing.angle)) refuse_order();
  return along_ray(form, disc, bearing.angle, beside, bits);
}

}  // namespace qnmasym::inline proof
