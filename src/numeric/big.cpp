#include "numeric/big.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace qnmasym::inline numeric {
namespace {

arf_struct* real(Big& z) { return arb_midref(acb_realref(z.get())); }
arf_struct* imag(Big& z) { return arb_midref(acb_imagref(z.get())); }
const arf_struct* real(const Big& z) { return arb_midref(acb_realref(z.get())); }
const arf_struct* imag(const Big& z) { return arb_midref(acb_imagref(z.get())); }

template <class Operation>
Big with_real(const Big& a, double b, Operation operation) {
  arf_t factor;
  arf_init(factor);
  arf_set_d(factor, b);
  Big result;
  operation(real(result), real(a), factor);
  operation(imag(result), imag(a), factor);
  return result;  // a double's mantissa allocates nothing
}

}  // namespace

void Big::operator+=(const Big& other) {
  arf_add(real(*this), real(*this), real(other), Precision::bits(), ARF_RND_DOWN);
  arf_add(imag(*this), imag(*this), imag(other), Precision::bits(), ARF_RND_DOWN);
}

Big operator-(const Big& a, const Big& b) {
  Big result;
  arf_sub(real(result), real(a), real(b), Precision::bits(), ARF_RND_DOWN);
  arf_sub(imag(result), imag(a), imag(b), Precision::bits(), ARF_RND_DOWN);
  return result;
}

Big operator*(const Big& a, const Big& b) {
  Big result;
  acb_approx_dot(result.get(), nullptr, 0, a.get(), 1, b.get(), 1, 1, Precision::bits());
  return result;
}

Big operator*(const Big& a, double b) {
  return with_real(a, b, [](arf_ptr out, arf_srcptr x, arf_srcptr y) {
    arf_mul(out, x, y, Precision::bits(), ARF_RND_DOWN);
  });
}

Big operator/(const Big& a, double b) {
  return with_real(a, b, [](arf_ptr out, arf_srcptr x, arf_srcptr y) {
    arf_div(out, x, y, Precision::bits(), ARF_RND_DOWN);
  });
}

Big dot(const Big* coefficients, std::span<const int> offsets, const Big* origin) {
  thread_local std::vector<acb_struct> gathered;  // shallow copies, only read
  gathered.clear();
  for (const int offset : offsets) gathered.push_back(*origin[offset].get());
  Big result;
  if (offsets.empty()) return result;
  acb_approx_dot(result.get(), nullptr, 0, coefficients->get(), 1, gathered.data(), 1, std::ssize(offsets),
                 Precision::bits());
  return result;
}

Big Big::scaled(Size factor) const {
  if (factor == 1) return *this;
  return factor == 0 ? Big() : ldexp(factor < 0 ? -*this : *this, wide::ilogb(factor));
}

Big Big::nudged(Size units) const {
  return *this * 1.0 + ldexp(*this * static_cast<double>(units), -Precision::bits());
}

Big from_size(Wide size) {
  const int exponent = wide::ilogb(size);
  return ldexp(Big(static_cast<double>(wide::ldexp(size, -exponent))), exponent);
}

Complex quick_log(const Big& value) {
  if (value.is_zero()) return {-HUGE_VAL, 0};
  const long exponent =
      std::max(arf_abs_bound_lt_2exp_si(real(value)), arf_abs_bound_lt_2exp_si(imag(value)));
  const Complex z = ldexp(value.to_ball(), -exponent).to_complex();
  return {std::log(std::norm(z)) / 2 + static_cast<double>(exponent) * std::numbers::ln2, std::arg(z)};
}

}  // namespace qnmasym::inline numeric
