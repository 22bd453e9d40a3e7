#include "numeric/fourier.h"

#include "numeric/recurrence.h"

namespace qnmasym::inline numeric {
namespace {

constexpr int longest_block = 16;  // a shorter one is summed term by term as fast as it is halved
constexpr long root_guard_bits = 16;

/// Leaves each block with the samples of the terms whose index, modulo `blocks`, is its own read backwards in
/// binary (Gentleman and Sande, AFIPS Conf. Proc. 29, 563).
template <class T>
QNMASYM_KERNEL void halve_into_blocks(std::vector<T>& samples, const std::vector<T>& roots, int blocks) {
  const int count = static_cast<int>(samples.size());
  for (int stride = 1, half = count / 2; stride < blocks; stride *= 2, half /= 2) {
    for (int first = 0; first < count; first += 2 * half) {
      for (int j = 0; j < half; ++j) {
        T &low = samples[first + j], &high = samples[first + half + j];
        const T difference = low - high;
        low += high;
        high = j == 0 ? difference : difference * roots[count - j * stride];
      }
    }
  }
}

int read_backwards(int index, int blocks) {
  int backwards = 0;
  for (int bit = 1; bit < blocks; bit *= 2) backwards = 2 * backwards + ((index & bit) != 0 ? 1 : 0);
  return backwards;
}

template <class T>
QNMASYM_KERNEL void sum_blocks(const std::vector<T>& samples, const std::vector<T>& roots, int blocks,
                               std::vector<T>& terms) {
  const int length = static_cast<int>(samples.size()) / blocks;
  std::array<int, longest_block> offsets{};
  for (int k = 0; k < std::ssize(terms); ++k) {
    for (int j = 0; j < length && k % blocks == 0; ++j)
      offsets[j] = j * (length - k / blocks) % length * blocks;
    const T sum = fused_dot(&samples[read_backwards(k, blocks) * length],
                            std::span<const int>(offsets).first(length), roots.data());
    terms[k] = sum / static_cast<double>(samples.size());
  }
}

}  // namespace

template <class T>
FourierTransform<T>::FourierTransform(int least_count) {
  while (least_count > longest_block * blocks_) blocks_ *= 2;
  const int count = (least_count + blocks_ - 1) / blocks_ * blocks_;
  const Precision precision(Precision::bits() + root_guard_bits);
  const Ball step = exp(log(Ball(-1.0)) * 2.0 / static_cast<double>(count));
  roots_.reserve(count);
  for (Ball root = 1.0; std::ssize(roots_) < count; root = (root * step).midpoint())
    roots_.emplace_back(root);
}

template <class T>
std::vector<T> FourierTransform<T>::operator()(std::vector<T> samples, int terms) const {
  halve_into_blocks(samples, roots_, blocks_);
  std::vector<T> result(terms);
  sum_blocks(samples, roots_, blocks_, result);
  return result;
}

#define QNMASYM_INSTANTIATE(T) template class FourierTransform<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline numeric
