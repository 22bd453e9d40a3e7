#include "modes/bounds/clustered_roots.h"

#include <algorithm>

#include "numeric/numbers.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

/// The centre of `size` roots is a simple root of the derivative of one order less.
Big centre_of_cluster(std::vector<Big> p, size_t size, Big guess) {
  const auto differentiate = [](std::vector<Big> q) {
    for (size_t k = 1; k < q.size(); ++k) q[k - 1] = q[k] * static_cast<double>(k);
    q.pop_back();
    return q;
  };
  for (size_t k = 1; k < size; ++k) p = differentiate(std::move(p));
  const std::vector<Big> slope = differentiate(p);
  for (long right = 4; right < Precision::bits(); right *= 2)
    guess = guess - horner<Big>(p, guess) / horner<Big>(slope, guess);
  return guess;
}

/// Adds `origin` to each of the `count` roots nearest to 0.
void add_roots(const std::vector<Big>& p, size_t count, const Big& origin, std::vector<Big>& roots) {
  constexpr double apart = 3e-3;  // doubles part six equal roots by less
  double unit = 0;
  for (size_t k = 0; k < count; ++k)
    unit =
        std::max(unit, static_cast<double>(wide::pow(p[k].size() / p[count].size(), Wide(1) / (count - k))));
  if (!std::isnormal(unit)) {
    roots.insert(roots.end(), count, origin);
    return;
  }
  std::vector<Complex> scaled;
  Big factor = inverse(p[count] * power_of(Big(unit), static_cast<int>(count)));
  for (const Big& coefficient : p) {
    scaled.push_back((coefficient * factor).to_complex());
    factor = factor * unit;
  }
  // Far roots would overflow.
  while (scaled.size() > count + 1 && std::abs(scaled.back()) < 0x1p-60) scaled.pop_back();
  std::vector<Complex> rough = quick_roots(scaled);
  std::ranges::sort(rough, {}, [](Complex z) { return std::norm(z); });
  rough.resize(count);
  while (!rough.empty()) {
    std::vector<Complex> cluster{rough.back()};
    rough.pop_back();
    Complex sum = 0;
    for (size_t k = 0; k < cluster.size(); ++k) {
      const Complex member = cluster[k];
      const auto is_close = [&](Complex z) { return std::abs(z - member) <= apart * std::abs(member); };
      std::ranges::copy_if(rough, std::back_inserter(cluster), is_close);
      std::erase_if(rough, is_close);
      sum += member;
    }
    const Big centre =
        centre_of_cluster(p, cluster.size(), Big(sum * (unit / static_cast<double>(cluster.size()))));
    if (cluster.size() == 1 ||
        centre.size() <= wide::ldexp(origin.size(), static_cast<int>(-Precision::bits()))) {
      roots.insert(roots.end(), cluster.size(), origin + centre);
      continue;
    }
    std::vector<Big> shifted = p;
    taylor_shift<Big>(shifted, centre);
    add_roots(shifted, cluster.size(), origin + centre, roots);
  }
}

}  // namespace

std::vector<Big> clustered_roots(const std::vector<Big>& polynomial) {
  std::vector<Big> roots;
  add_roots(polynomial, polynomial.size() - 1, Big(), roots);
  return roots;
}

}  // namespace qnmasym::inline modes
