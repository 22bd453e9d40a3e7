#include "ode/solutions.h"

#include <numbers>

namespace qnmasym::inline ode {
namespace {

constexpr int widest_shift = 1000;  // bits, within the range of a double

/// The power of two that brings a size to about 1 in each lane. `exponents` makes up for it.
template <class T>
Size<T> normalising_factor(const Size<T>& size, PerLane<T, long>& exponents) {
  Size<T> factor;
  for (int l = 0; l < T::width; ++l) {
    const double bits = lane(size, l) > 0 ? rough_log2(lane(size, l)) : 0;
    const int shift = static_cast<int>(std::clamp<double>(bits, -widest_shift, widest_shift));
    set_lane(factor, l, power_of_two(-shift));
    exponents[l] += shift;
  }
  return factor;
}

}  // namespace

template <class T>
void Solutions<T>::append(const Solutions& other) {
  columns.rows = other.columns.rows;
  columns.entries.insert(columns.entries.end(), other.columns.entries.begin(), other.columns.entries.end());
  log_factor += other.log_factor;
  for (int l = 0; l < T::width; ++l) {
    exponent[l] += other.exponent[l];
    fail(l, other.failure[l]);
  }
}

template <class T>
void Solutions<T>::take(int l, const Solutions& other) {
  for (size_t k = 0; k < columns.entries.size(); ++k) columns.entries[k].take(l, other.columns.entries[k]);
  log_factor.take(l, other.log_factor);
  exponent[l] = other.exponent[l];
  failure[l] = other.failure[l];
}

template <class T>
void Solutions<T>::renormalise(ColumnElimination<T>& elimination) {
  const int count = columns.columns();
  elimination(columns, columns.rows, count > 1 ? count : 0);
  // A pivot row may hold none of a faster solution, which would then swamp that column step by step.
  for (int later = count - 1; later > 0; --later) {
    const T reciprocal = inverse(elimination.in_pivot_row(columns, later, later));
    for (int c = 0; c < later; ++c) {
      const T multiple = elimination.in_pivot_row(columns, later, c) * reciprocal;
      for (int i = 0; i < columns.rows; ++i) columns(i, c) = columns(i, c) - multiple * columns(i, later);
    }
  }
  for (int c = 0; c < count; ++c) {
    Size<T> size = 0.0;
    for (int i = 0; i < columns.rows; ++i) size += columns(i, c).size();
    Size<T> factor = normalising_factor<T>(size, exponent);
    if (c == 0) factor = factor * elimination.sign();
    for (int i = 0; i < columns.rows; ++i) columns(i, c) = columns(i, c).scaled(factor);
  }
}

template <class T>
Big Solutions<T>::factor(int l) const {
  if constexpr (T::limb_count == 1) {
    // Arb's exponential would cost as much as a Taylor step.
    const Complex power = log_factor.to_complex(l);
    const double twos = std::round(power.real() / std::numbers::ln2);
    if (!std::isfinite(twos)) return Complex(NAN);
    return ldexp(Big(std::exp(power - twos * std::numbers::ln2)), exponent[l] + std::lround(twos));
  } else {
    return ldexp(Big(exp(log_factor.to_ball(l))), exponent[l]);
  }
}

template <class T>
PerLane<T, Big> Solutions<T>::determinant() && {
  ColumnElimination<T> elimination;
  elimination(columns, columns.rows, columns.rows);
  T product = T(1.0).scaled(elimination.sign() * elimination.row_sign());
  for (int c = 0; c < columns.rows; ++c) {
    const T pivot = elimination.in_pivot_row(columns, c, c);
    product = product * pivot.scaled(normalising_factor<T>(pivot.size(), exponent));
  }
  PerLane<T, Big> values;
  for (int l = 0; l < T::width; ++l) {
    if (failure[l] == nullptr) values[l] = Big(product.to_ball(l)) * factor(l);
  }
  return values;
}

#define QNMASYM_INSTANTIATE(T) template struct Solutions<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline ode
