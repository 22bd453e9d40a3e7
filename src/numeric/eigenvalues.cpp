#include "numeric/eigenvalues.h"

#if __FLINT_VERSION >= 3
#include <flint/acb_mat.h>
#else
#include <acb_mat.h>
#endif

#include <algorithm>
#include <cmath>

namespace qnmasym::inline numeric {

std::vector<Ball> approximate_eigenvalues(const std::vector<Ball>& entries) {
  if (entries.size() <= 1) return entries;
  const long size = std::lround(std::sqrt(entries.size()));
  std::vector<Ball> values(size);
  bool found = std::ranges::all_of(entries, &Ball::is_finite);
  if (found) {
    // The iteration's tolerance is absolute, so the entries are brought to about 1.
    int exponent = 0;
    wide::frexp(std::ranges::max(entries, {}, &Ball::size).size(), &exponent);
    acb_mat_t matrix;
    acb_mat_init(matrix, size, size);
    for (long k = 0; k < size * size; ++k)
      acb_mul_2exp_si(acb_mat_entry(matrix, k % size, k / size), entries[k].get(), -exponent);
    found =
        acb_mat_approx_eig_qr(values[0].get(), nullptr, nullptr, matrix, nullptr, 0, Precision::bits()) != 0;
    acb_mat_clear(matrix);
    for (Ball& value : values) value = ldexp(value.midpoint(), exponent);
  }
  for (Ball& value : values) {
    if (!found) acb_indeterminate(value.get());
  }
  return values;
}

}  // namespace qnmasym::inline numeric
