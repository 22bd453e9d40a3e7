#include "continuation/features/taylor_model.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "continuation/values/reports.h"

namespace qnmasym::inline continuation {
namespace {

constexpr int function_terms = 8;

/// A real ball that holds the modulus.
Ball modulus_of(const Ball& z) {
  Ball modulus;
  acb_abs(acb_realref(modulus.get()), z.get(), Precision::bits());
  return modulus;
}

Wide upper_modulus(const Ball& z) {
  const Ball modulus = modulus_of(z);
  return z.is_finite() ? modulus.size() + radius_of(modulus) : wide::infinity;
}

/// All numbers of at most this modulus.
Ball up_to(const Ball& size) {
  Ball ball;
  acb_get_mag(arb_radref(acb_realref(ball.get())), size.get());
  acb_get_mag(arb_radref(acb_imagref(ball.get())), size.get());
  return ball;
}

Ball up_to(Wide size) { return wide::isfinite(size) ? within(Ball(), size) : Ball(NAN); }

}  // namespace

TaylorModel::TaylorModel(const Ball& first, const Ball& last, size_t length)
    : terms_{ldexp(first + last, -1)}, length_(length) {
  if (first != last) terms_.push_back(last - first);
}

Wide TaylorModel::spread() const {
  Wide sum = radius_of(terms_[0]);
  for (size_t k = 1; k < terms_.size(); ++k) sum += upper_modulus(terms_[k]);
  return sum;
}

bool TaylorModel::is_zero() const {
  return std::ranges::all_of(terms_, [](const Ball& term) { return acb_is_zero(term.get()) != 0; });
}

TaylorModel operator+(TaylorModel a, const TaylorModel& b) {
  a.length_ = std::max(a.length_, b.length_);
  a.terms_.resize(std::max(a.terms_.size(), b.terms_.size()));
  for (size_t k = 0; k < b.terms_.size(); ++k) a.terms_[k] += b.terms_[k];
  return a;
}

TaylorModel operator*(const TaylorModel& a, const TaylorModel& b) {
  if (a.terms_.size() < b.terms_.size()) return b * a;
  TaylorModel product;
  product.length_ = std::max(a.length_, b.length_);
  std::vector<Ball>& terms = product.terms_;
  terms.resize(a.terms_.size() + b.terms_.size() - 1);
  _acb_poly_mul(terms[0].get(), a.terms_[0].get(), std::ssize(a.terms_), b.terms_[0].get(),
                std::ssize(b.terms_), Precision::bits());
  for (; terms.size() > product.length_; terms.pop_back()) terms[0] += up_to(terms.back());
  return product;
}

TaylorModel exp(const TaylorModel& a) {
  constexpr Wide widest = 2;  // for the series
  if (a.terms_.size() == 1) return exp(a.terms_[0]);
  const Wide spread = a.spread();
  if (!(spread < widest)) return up_to(exp(a.centre() + static_cast<double>(spread)));
  const TaylorModel offset = a - a.centre();
  TaylorModel sum = Ball(1.0);
  Wide rest = wide::exp(spread) * spread;
  for (int k = function_terms - 1; k > 0; --k) {
    sum = sum * offset * Ball(Rational(1, k)) + Ball(1.0);
    rest *= spread / (k + 1);
  }
  return (sum + up_to(rest)) * exp(a.centre());
}

TaylorModel log(const TaylorModel& a) {
  // As in a Valuation, noise does not carry a negative number across the cut.
  Ball centre = a.centre();
  if (arb_contains_zero(acb_imagref(a.terms_[0].get())) != 0) arb_zero(acb_imagref(centre.get()));
  const TaylorModel offset = TaylorModel(Ball(1.0)) - a * (Ball(1.0) / centre);
  const Wide size = offset.spread() + offset.centre().size();
  if (!(size < 1)) return Ball(NAN);
  TaylorModel sum;
  for (int k = function_terms - 1; k > 0; --k) sum = (sum + Ball(Rational(-1, k))) * offset;
  return sum + (log(centre) + up_to(wide::pow(size, function_terms) / (function_terms * (1 - size))));
}

ScaledModel operator+(const ScaledModel& a, const ScaledModel& b) {
  if (a.factor.is_zero()) return b;
  if (b.factor.is_zero()) return a;
  if (a.exponent.is_zero() && b.exponent.is_zero()) return {a.factor + b.factor};
  const auto height = [](const ScaledModel& one) {
    return one.exponent.centre().to_complex().real() +
           wide::log(one.factor.centre().size() + one.factor.spread());
  };
  const bool first_leads = height(a) >= height(b);
  const ScaledModel &large = first_leads ? a : b, &small = first_leads ? b : a;
  return {large.factor + small.factor * exp(small.exponent - large.exponent), large.exponent};
}

ScaledModel operator*(const ScaledModel& a, const ScaledModel& b) {
  return {a.factor * b.factor, a.exponent + b.exponent};
}

TaylorModel log(const ScaledModel& a) {
  constexpr double turn = 2 * std::numbers::pi, noise = 1e-12;
  const TaylorModel sum = log(a.factor) + a.exponent;
  const double turns = std::ceil(sum.centre().to_complex().imag() / turn - 0.5 - noise);
  return turns == 0 ? sum : sum - log(Ball(-1.0)) * Ball(2 * turns);
}

ScaledModel pow(const ScaledModel& a, const TaylorModel& power) { return {Ball(1.0), log(a) * power}; }

}  // namespace qnmasym::inline continuation
