#include "proof/taylor_model.h"

#include <algorithm>

namespace qnmasym::inline proof {
namespace {

[[noreturn]] void refuse_zero_divisor() {
  throw Unproved(Unproved::Cause::singular, "the local solutions are singular at a frequency there");
}

}  // namespace

TaylorModel::TaylorModel(std::vector<Ball> coefficients, Magnitude remainder, const Magnitude& negligible)
    : coefficients_(std::move(coefficients)), remainder_(std::move(remainder)) {
  sizes_.reserve(coefficients_.size());
  for (Ball& coefficient : coefficients_) {
    if (!coefficient.is_finite()) refuse_zero_divisor();
    for (arb_struct* part : {acb_realref(coefficient.get()), acb_imagref(coefficient.get())}) {
      remainder_ += Magnitude(arb_radref(part));
      mag_zero(arb_radref(part));
    }
    sizes_.push_back(Magnitude::above(coefficient));
  }
  while (!sizes_.empty() && !(negligible < sizes_.back())) {
    remainder_ += sizes_.back();
    sizes_.pop_back();
    coefficients_.pop_back();
  }
  tails_.resize(sizes_.size() + 1);
  for (size_t k = sizes_.size(); k-- > 0;) tails_[k] = tails_[k + 1] + sizes_[k];
}

const Ball& TaylorModel::operator[](size_t power) const {
  static const Ball zero;
  return power < coefficients_.size() ? coefficients_[power] : zero;
}

Ball TaylorModel::polynomial_at(const Ball& d) const {
  Ball value;
  for (size_t k = coefficients_.size(); k-- > 0;) (value *= d) += coefficients_[k];
  return value;
}

TaylorModel TaylorModel::scaled(const Ball& factor, const Magnitude& negligible) const {
  std::vector<Ball> products = coefficients_;
  for (Ball& product : products) product *= factor;
  return {std::move(products), remainder_ * Magnitude::above(factor), negligible};
}

TaylorModel operator+(const TaylorModel& a, const TaylorModel& b) {
  std::vector<Ball> sums(std::max(a.coefficients_.size(), b.coefficients_.size()));
  for (size_t k = 0; k < sums.size(); ++k) acb_add(sums[k].get(), a[k].get(), b[k].get(), Precision::bits());
  return {std::move(sums), a.remainder_ + b.remainder_};
}

TaylorModel operator*(const TaylorModel& a, const TaylorModel& b) {
  ModelSum sum;
  sum.add(a, b);
  return sum.result();
}

TaylorModel ModelSum::result(const Magnitude& negligible) const {
  // Arb's dot product takes arrays. These hold bitwise copies, which it only reads.
  thread_local std::vector<std::vector<acb_struct>> left, right;
  const auto limit = static_cast<size_t>(TaylorModel::Length::current());
  left.resize(std::max(left.size(), limit));
  right.resize(left.size());
  size_t length = 0;
  Magnitude remainder;
  for (const auto& [a, b] : products_) {
    remainder.add_product(a->remainder_, b->largest());
    remainder.add_product(a->tails_[0], b->remainder_);
    for (size_t i = 0; i < a->coefficients_.size(); ++i) {
      size_t kept = std::min(b->coefficients_.size(), limit - std::min(i, limit));
      const Magnitude allowed = negligible / a->sizes_[i];
      while (kept > 0 && b->tails_[kept - 1] < allowed) --kept;
      remainder.add_product(a->sizes_[i], b->tails_[kept]);
      for (size_t j = 0; j < kept; ++j) {
        left[i + j].push_back(*a->coefficients_[i].get());
        right[i + j].push_back(*b->coefficients_[j].get());
      }
      if (kept > 0) length = std::max(length, i + kept);
    }
  }
  std::vector<Ball> coefficients(length);
  for (size_t k = 0; k < length; ++k) {
    acb_dot(coefficients[k].get(), nullptr, 0, left[k].data(), 1, right[k].data(), 1, std::ssize(left[k]),
            Precision::bits());
    left[k].clear();
    right[k].clear();
  }
  return {std::move(coefficients), std::move(remainder)};
}

TaylorModel TaylorModel::guessed(void (*series)(acb_ptr, acb_srcptr, slong, slong, slong)) const {
  if ((*this)[0].contains_zero()) refuse_zero_divisor();
  std::vector<Ball> guess(coefficients_.size() == 1 ? 1 : Length::current());
  series(guess[0].get(), coefficients_[0].get(), std::min(std::ssize(coefficients_), std::ssize(guess)),
         std::ssize(guess), Precision::bits());
  for (Ball& coefficient : guess) coefficient = coefficient.midpoint();
  return {std::move(guess), {}};
}

// With e = 1 - f g and |e| < 1, f has no zero and 1/f - g = g e/(1 - e).
TaylorModel TaylorModel::inverse() const {
  TaylorModel guess = guessed(_acb_poly_inv_series);
  const Magnitude defect = (TaylorModel(1) - *this * guess).largest();
  if (!(defect < Magnitude::power_of_two(-6))) refuse_zero_divisor();
  guess.remainder_ = guess.largest() * defect / Magnitude::power_of_two(0).lower_difference(defect);
  return guess;
}

// With x = (f - g^2)/g^2 and |x| < 1, a root is g sqrt(1 + x), and |sqrt(1 + x) - 1| <= |x|.
TaylorModel TaylorModel::square_root(Complex guess) const {
  TaylorModel root = guessed(_acb_poly_sqrt_series);
  if (std::real(root[0].to_complex() * std::conj(guess)) < 0) root = root.scaled(-1);
  const Magnitude reciprocal = root.inverse().largest();
  const Magnitude x = (*this - root * root).largest() * reciprocal * reciprocal;
  if (!(x < Magnitude::power_of_two(-6))) refuse_zero_divisor();
  root.remainder_ += root.largest() * x;
  return root;
}

TaylorModel TaylorModel::exponential(Complex rate) {
  std::vector<Ball> terms{1};
  while (std::ssize(terms) < Length::current())
    terms.push_back(terms.back() * rate / static_cast<double>(terms.size()));
  mag_t tail;
  mag_init(tail);
  mag_exp_tail(tail, Magnitude::above(rate).get(), terms.size());
  Magnitude remainder(tail);
  mag_clear(tail);
  return {std::move(terms), std::move(remainder)};
}

}  // namespace qnmasym::inline proof
