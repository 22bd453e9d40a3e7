#include "modes/bounds/characteristic.h"

#include <gtest/gtest.h>

#include <random>
#include <type_traits>

namespace qnmasym {
namespace {

/// A triangular matrix under shears and a wide scaling. Each lane has other roots.
template <class T>
void check_planted_roots(int n, std::mt19937& random) {
  std::uniform_real_distribution<double> draw(-1, 1);
  Dense<T> a(n, n);
  for (int k = 0; k < n * n * T::width; ++k) {
    const int l = k / (n * n), i = k % n, j = k / n % n;
    if (i == j || (i < j && random() % 4 == 0)) a(i, j).set(l, Complex(draw(random), draw(random)));
  }
  const T point(Complex(0.3, 2));
  T exact(1.0);
  for (int i = 0; i < n; ++i) exact = exact * (point - a(i, i));
  for (int shear = 0; shear < n; ++shear) {
    const int i = static_cast<int>(random() % n), j = (i + 1 + static_cast<int>(random() % (n - 1))) % n;
    for (int k = 0; k < n; ++k) a(i, k) += a(j, k);
    for (int k = 0; k < n; ++k) a(k, j) = a(k, j) - a(k, i);
  }
  for (int k = 0; k < n * n; ++k) a.entries[k] = a.entries[k] * std::exp2(20 * (k % n % 3 - k / n % 3));
  const PerLane<T, int> octaves = balance_and_normalise(a);
  const std::vector<T> coefficients = characteristic_by_elimination(a);
  const T value = horner<T>(coefficients, point.scaled(powers_of_two<T>([&](int l) { return -octaves[l]; })));
  for (int l = 0; l < T::width; ++l)
    EXPECT_LT(std::abs(value.to_complex(l) * std::exp2(n * octaves[l]) / exact.to_complex(l) - 1.0), 1e-9)
        << n;
}

TEST(Characteristic, EliminationFindsPlantedRoots) {
  std::seed_seq seed{1};
  std::mt19937 random(seed);
  for (const long bits : {Effort::double_bits, Effort::double_double_bits, 600L}) {
    with_number_type({bits}, [&]<class T>(std::type_identity<T>) {
      for (const int n : {2, 7, 20}) check_planted_roots<T>(n, random);
    });
  }
}

}  // namespace
}  // namespace qnmasym
