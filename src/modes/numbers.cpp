#include "modes/numbers.h"

namespace qnmasym::inline modes {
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

Big& Big::operator+=(const Big& other) {
  arf_add(real(*this), real(*this), real(other), Precision::bits(), ARF_RND_DOWN);
  arf_add(imag(*this), imag(*this), imag(other), Precision::bits(), ARF_RND_DOWN);
  return *this;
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

// The four real products of a term go side by side. The fused multiply-add gives each one's rounding error
// exactly, so the result is the same with or without the instruction.
#if defined(__x86_64__) && !defined(__clang__)
[[gnu::target_clones("fma", "default")]]
#endif
Double
dot(const Double* coefficients, std::span<const int> offsets, const Double* origin) {
  using Lanes = double __attribute__((vector_size(4 * sizeof(double))));
  Lanes high{}, low{};
  for (const int offset : offsets) {
    const Double &a = *coefficients++, &b = origin[offset];
    const Lanes a0{a.re.x[0], a.re.x[0], a.im.x[0], a.im.x[0]},
        a1{a.re.x[1], a.re.x[1], a.im.x[1], a.im.x[1]};
    const Lanes b0{b.re.x[0], b.im.x[0], b.re.x[0], b.im.x[0]},
        b1{b.re.x[1], b.im.x[1], b.re.x[1], b.im.x[1]};
    const Lanes product = a0 * b0, sum = high + product, share = sum - high;
    Lanes error{};
    for (int k = 0; k < 4; ++k) error[k] = std::fma(a0[k], b0[k], -product[k]);
    low += ((high - (sum - share)) + (product - share)) + (error + (a0 * b1 + a1 * b0));
    high = sum;
  }
  const auto combined = [&](int first, int second, double sign) {
    double error = 0;
    const double sum = qd::two_sum(high[first], sign * high[second], error);
    const double leading = qd::two_sum(sum, error + (low[first] + sign * low[second]), error);
    return dd_real(leading, error);
  };
  return {combined(0, 3, -1), combined(1, 2, 1)};
}

Double over_index(const Double& z, long m) {
  static const std::vector<Double> inverses = [] {
    std::vector<Double> table(256);
    for (size_t k = 1; k < table.size(); ++k) table[k] = Double(1.0) / static_cast<double>(k);
    return table;
  }();
  return m < std::ssize(inverses) ? z * inverses[m] : z / static_cast<double>(m);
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

}  // namespace qnmasym::inline modes
