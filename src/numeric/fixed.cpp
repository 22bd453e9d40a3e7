#include "numeric/fixed.h"

#include <type_traits>

namespace qnmasym::inline numeric {
namespace {

/// sum + term, split exactly into its rounded value and the rest (Knuth).
template <class Real>
QNMASYM_INLINE void two_sum(Real& sum, Real& term) {
  const Real total = sum + term, share = total - sum;
  term = (sum - (total - share)) + (term - share);
  sum = total;
}

/// A sum in N parts, of which part k holds what is about 2^(-53 k) of the largest term.
template <class Real, int N>
struct Accumulator {
  std::array<Real, N> parts{};

  QNMASYM_INLINE void add(const Real& value, int level) {
    Real term = value;
#pragma GCC unroll 8
    for (int k = level; k < N - 1; ++k) two_sum(parts[k], term);
    parts[N - 1] += term;
  }

  QNMASYM_INLINE void add_product(const Real* a, const Real* b) {
#pragma GCC unroll 8
    for (int level = 0; level < N - 1; ++level) {
#pragma GCC unroll 8
      for (int i = 0; i <= level; ++i) {
        const Real product = a[i] * b[level - i];
        add(product, level);
        add(fused(a[i], b[level - i], -product), level + 1);
      }
    }
#pragma GCC unroll 8
    for (int i = 0; i < N; ++i) parts[N - 1] = fused(a[i], b[N - 1 - i], parts[N - 1]);
  }

  /// Each pass carries the sum of the lower parts up, and the last one closes a gap left by cancellation.
  QNMASYM_INLINE void store(Real* out) {
#pragma GCC unroll 8
    for (int first = 0; first < N - 1; ++first) {
#pragma GCC unroll 8
      for (int k = N - 2; k >= first; --k) two_sum(parts[k], parts[k + 1]);
    }
#pragma GCC unroll 8
    for (int k = 0; k < N - 1 && N > 2; ++k) two_sum(parts[k], parts[k + 1]);
#pragma GCC unroll 8
    for (int k = 0; k < N; ++k) out[k] = parts[k];
  }
};

template <int N, class Real>
QNMASYM_INLINE void add_part(Real* out, const Real* a, const Real* b, double sign) {
  Accumulator<Real, N> sum;
#pragma GCC unroll 8
  for (int k = 0; k < N; ++k) sum.parts[k] = a[k];
#pragma GCC unroll 8
  for (int k = 0; k < N; ++k) sum.add(b[k] * Real(sign), k);
  sum.store(out);
}

template <int N, class T>
QNMASYM_INLINE void add_limbs(T& out, const T& a, const T& b, double sign) {
  add_part<N>(out.re.data(), a.re.data(), b.re.data(), sign);
  add_part<N>(out.im.data(), a.im.data(), b.im.data(), sign);
}

template <int N, class T>
QNMASYM_INLINE void dot_limbs(T& out, const T* a, std::span<const int> offsets, const T* origin) {
  using Real = typename T::Size;
  Accumulator<Real, N> re, im;
  for (const int offset : offsets) {
    const T& b = origin[offset];
    std::array<Real, N> minus;
#pragma GCC unroll 8
    for (int k = 0; k < N; ++k) minus[k] = -a->im[k];
    re.add_product(a->re.data(), b.re.data());
    im.add_product(a->re.data(), b.im.data());
    re.add_product(minus.data(), b.im.data());
    im.add_product(a->im.data(), b.re.data());
    ++a;
  }
  re.store(out.re.data());
  im.store(out.im.data());
}

template <int N, class T>
QNMASYM_INLINE void scale_limbs(T& out, const T& a, double value, bool divide) {
  using Real = typename T::Size;
  std::array<Real, N> factor{};
  factor[0] = value;
  double remainder = 1;  // of the long division, which a fused product gives exactly
  for (int k = 0; k < N && divide; ++k) {
    const double digit = remainder / value;
    remainder = fused(-digit, value, remainder);
    factor[k] = digit;
  }
  Accumulator<Real, N> re, im;
  re.add_product(a.re.data(), factor.data());
  im.add_product(a.im.data(), factor.data());
  re.store(out.re.data());
  im.store(out.im.data());
}

}  // namespace

Limbs::Limbs(const Ball& z, int count) {
  Ball rest = z.midpoint();
  const Precision precision(std::max(Precision::bits(), 64L * (count + 1)));
  for (int k = 0; k < count; ++k) {
    const Complex limb = rest.to_complex();
    re[k] = limb.real();
    im[k] = limb.imag();
    if (k + 1 < count) rest = rest - limb;
  }
}

Ball Limbs::to_ball() const {
  Ball sum = Complex(re[0], im[0]);
  for (int k = 1; k < most_limbs; ++k) {
    if (re[k] == 0 && im[k] == 0) continue;
    const Precision precision(std::max(Precision::bits(), 64L * (k + 1)));
    sum += Complex(re[k], im[k]);
  }
  return sum.midpoint();
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_DEFINE_KERNELS(T, CALL)                                                           \
  QNMASYM_KERNEL void add_into(T& out, const T& a, const T& b,                                    \
                               double sign){CALL(add_limbs, out, a, b, sign)} QNMASYM_KERNEL void \
  dot_into(T& out, const T* a, std::span<const int> offsets,                                      \
           const T* origin){CALL(dot_limbs, out, a, offsets, origin)} QNMASYM_KERNEL void         \
  scale_into(T& out, const T& a, double factor, bool divide) {                                    \
    CALL(scale_limbs, out, a, factor, divide)                                                     \
  }
#define QNMASYM_TWO_LIMBS(function, ...) function<2>(__VA_ARGS__);
#define QNMASYM_USED_LIMBS(function, ...)   \
  switch (MultiDoubleLanes::used_limbs()) { \
    case 3:                                 \
      return function<3>(__VA_ARGS__);      \
    case 4:                                 \
      return function<4>(__VA_ARGS__);      \
    case 5:                                 \
      return function<5>(__VA_ARGS__);      \
    default:                                \
      return function<6>(__VA_ARGS__);      \
  }
// NOLINTEND(bugprone-macro-parentheses)

QNMASYM_DEFINE_KERNELS(OneDoubleDouble, QNMASYM_TWO_LIMBS)
QNMASYM_DEFINE_KERNELS(DoubleDoubleLanes, QNMASYM_TWO_LIMBS)
QNMASYM_DEFINE_KERNELS(MultiDoubleLanes, QNMASYM_USED_LIMBS)

}  // namespace qnmasym::inline numeric
