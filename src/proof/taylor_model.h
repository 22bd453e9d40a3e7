#pragma once

#include <utility>
#include <vector>

#include "proof/magnitude.h"
#include "proof/unproved.h"

namespace qnmasym::inline proof {

/// A function f on the disc |d| <= 1, known as a polynomial p with exact coefficients and a remainder:
/// |f(d) - p(d)| <= remainder throughout. Each operation encloses the result for all functions that its
/// operands enclose, rounding included.
class TaylorModel {
 public:
  /// Sets the most coefficients that this thread's products keep, while it lives.
  class Length {
   public:
    explicit Length(int count) : outer_(std::exchange(current(), count)) {}
    Length(const Length&) = delete;
    Length& operator=(const Length&) = delete;
    ~Length() { current() = outer_; }
    static int& current() {
      thread_local int count = 4;
      return count;
    }

   private:
    int outer_;
  };

  TaylorModel() : tails_(1) {}
  TaylorModel(const Ball& constant) : TaylorModel({constant}, {}) {}
  /// The radii of the coefficients go into the remainder, and so do the last ones up to the size
  /// `negligible`.
  TaylorModel(std::vector<Ball> coefficients, Magnitude remainder, const Magnitude& negligible = {});

  const std::vector<Ball>& coefficients() const { return coefficients_; }
  /// Zero past the last.
  const Ball& operator[](size_t power) const;
  const Magnitude& remainder() const { return remainder_; }
  bool is_zero() const { return coefficients_.empty() && remainder_.is_zero(); }

  /// Bounds over the disc: of |f| from above, of |f - p(0)| from above, and of |f| from below.
  Magnitude largest() const { return tails_[0] + remainder_; }
  Magnitude spread() const { return tail(1) + remainder_; }
  Magnitude least() const { return Magnitude::below((*this)[0]).lower_difference(spread()); }
  Ball range() const { return with_radius((*this)[0], spread()); }
  /// Holds p(d) for each d in the ball.
  Ball polynomial_at(const Ball& d) const;

  TaylorModel scaled(const Ball& factor, const Magnitude& negligible = {}) const;
  /// These two throw Unproved unless they show that the function has no zero in the disc.
  TaylorModel inverse() const;
  /// The analytic root whose value at the centre is the nearer to `guess`.
  TaylorModel square_root(Complex guess) const;
  /// exp(rate d)
  static TaylorModel exponential(Complex rate);

  friend TaylorModel operator+(const TaylorModel& a, const TaylorModel& b);
  friend TaylorModel operator-(const TaylorModel& a, const TaylorModel& b) { return a + b.scaled(-1); }
  friend TaylorModel operator*(const TaylorModel& a, const TaylorModel& b);

 private:
  friend class ModelSum;
  const Magnitude& tail(size_t power) const { return tails_[std::min(power, coefficients_.size())]; }
  /// The polynomial of Arb's series function, which is only a guess.
  TaylorModel guessed(void (*series)(acb_ptr, acb_srcptr, slong, slong, slong)) const;

  std::vector<Ball> coefficients_;
  std::vector<Magnitude> sizes_, tails_;  // of each coefficient, and their sums from each power on
  Magnitude remainder_;
};

/// A sum of products. It refers to its factors, which must outlive it.
class ModelSum {
 public:
  void add(const TaylorModel& a, const TaylorModel& b) {
    if (!a.is_zero() && !b.is_zero()) products_.emplace_back(&a, &b);
  }
  /// Each product's last terms go into the remainder, up to the size `negligible`.
  TaylorModel result(const Magnitude& negligible = {}) const;

 private:
  std::vector<std::pair<const TaylorModel*, const TaylorModel*>> products_;
};

/// The coefficients of a polynomial in the independent variable, the constant one first.
using ModelPolynomial = std::vector<TaylorModel>;
/// By rows.
using ModelMatrix = std::vector<std::vector<TaylorModel>>;

}  // namespace qnmasym::inline proof
