#include "ode/slow_graph.h"

namespace qnmasym::inline ode {
namespace {

template <class T>
QNMASYM_KERNEL void correct_in_lanes(SlowGraph<T>& graph, const Size<T>& moves, int last) {
  graph.correct_terms(moves, last);
}

}  // namespace

template <class T>
std::array<Dense<T>, 2> Graph<T>::blocks(const Dense<T>& a) const {
  Dense<T> b(k, k), c(rest(), rest());
  for (int e = 0; e < k * k; ++e) b(e / k, e % k) = a(order[e / k], order[e % k]);
  for (int j = 0; j < rest(); ++j) {
    for (int i = 0; i < rest(); ++i) c(i, j) = a(order[k + i], order[k + j]);
    for (int d = 0; d < k; ++d) {
      const T& coupling = a(order[d], order[k + j]);
      for (int i = 0; i < k; ++i) b(d, i) += coupling * x[j * k + i];
      for (int i = 0; i < rest(); ++i) c(i, j) = c(i, j) - x[i * k + d] * coupling;
    }
  }
  return {std::move(b), std::move(c)};
}

template <class T>
Dense<T> Graph<T>::sylvester_operator(const Dense<T>& a) const {
  const auto [b, c] = blocks(a);
  const int size = rest() * k;
  Dense<T> matrix(size, size);
  for (int e = 0; e < size; ++e) {
    for (int j = 0; j < c.rows; ++j) matrix(e, j * k + e % k) += c(e / k, j);
    for (int d = 0; d < k; ++d) matrix(e, e / k * k + d) += -b(d, e % k);
  }
  return matrix;
}

template <class T>
SlowGraph<T>::SlowGraph(const Graph<T>& start, const Dense<T>& a, const Stencil& stencil,
                        std::span<const T> coefficients, std::vector<Size<T>> weights, int degree)
    : start_(start),
      stencil_(stencil),
      coefficients_(coefficients),
      n_(a.rows),
      degree_(degree),
      a_(a),
      inverse_(inverse(start.sylvester_operator(a))),
      terms_(2L * n_ * start.k * (degree + 2)),
      traces_(degree + 1),
      rows_(start.x.size() * (degree + 1)),
      defect_(start.x.size()),
      weights_(std::move(weights)),
      levels_(degree + 1),
      changes_(degree + 1) {
  const int k = start.k, entries = static_cast<int>(start.x.size());
  for (int d = 0; d < k; ++d) term(d, 0)[start.order[d]] = 1.0;
  for (int e = 0; e < entries; ++e) {
    term(e % k, 0)[start.order[k + e / k]] = rows_[e / k * k * (degree + 1) + e % k] = start.x[e];
    along_row_.push_back(e * entries);
  }
  for (int e = 0; e < k * (degree + 1); ++e) lags_.push_back(n_ + start.order[e % k] - e / k * 2 * n_);
}

template <class T>
QNMASYM_INLINE void SlowGraph<T>::correct_terms(const Size<T>& moves, int last) {
  const int k = start_.k, entries = static_cast<int>(defect_.size()), row_length = k * (degree_ + 1);
  const std::vector<int>& order = start_.order;
  for (int m = 0; m <= last; ++m) {
    for (int c = 0; c < k; ++c) {
      T* next = term(c, m + 1);
      for (int i = 0; i < n_; ++i) next[n_ + i] = stencil_.apply(i, coefficients_.data(), m + 1, next);
      for (int i = 0; i < n_ - k; ++i) {
        defect_[i * k + c] = next[n_ + order[k + i]] - next[order[k + i]] * (m + 1.0) -
                             fused_dot(&rows_[i * row_length], std::span(lags_).first((m + 1) * k), next);
      }
    }
    Size<T> level{}, change{};
    // Until there is an X', the start is better than its correction.
    for (int e = 0; e < entries && m + sweeps_ > 0; ++e) {
      const T correction = fused_dot(defect_.data(), along_row_, &inverse_(e, 0)).scaled(moves);
      const int row = order[k + e / k];
      T *own = term(e % k, m), *next = term(e % k, m + 1);
      rows_[e / k * row_length + m * k + e % k] = own[row] = own[row] - correction;
      for (int i = 0; i < n_; ++i) next[n_ + i] = next[n_ + i] - a_(i, row) * correction;
      level += own[row].size() * weights_[e];
      change += correction.size() * weights_[e];
    }
    T trace;
    for (int c = 0; c < k; ++c) trace += term(c, m + 1)[n_ + order[c]];
    const Size<T> share = 1 / (m + 1.0);
    levels_[m] = level + trace.size() * share;
    changes_[m] = change + (trace - traces_[m]).size() * share;
    traces_[m] = trace;
  }
}

template <class T>
void SlowGraph<T>::sweep(const Size<T>& moves, int last) {
  std::ranges::fill(changes_, Size<T>());
  correct_in_lanes(*this, moves, last);
  ++sweeps_;
}

template <class T>
Size<T> SlowGraph<T>::mismatch() const {
  Size<T> sum{};
  for (int e = 0, k = start_.k; e < std::ssize(start_.x); ++e)
    sum += (rows_[e / k * k * (degree_ + 1) + e % k] - start_.x[e]).size() * weights_[e];
  return sum;
}

template <class T>
Graph<T> SlowGraph<T>::at(const T& s) const {
  const int k = start_.k;
  std::vector<T> powers(degree_ + 1, T(1.0));
  std::vector<int> offsets(degree_ + 1);
  for (int m = 1; m <= degree_; ++m) std::tie(powers[m], offsets[m]) = std::pair(powers[m - 1] * s, m * k);
  Graph<T> graph = start_;
  for (int e = 0; e < std::ssize(graph.x); ++e)
    graph.x[e] = dot(powers.data(), offsets, &rows_[e / k * k * (degree_ + 1) + e % k]);
  return graph;
}

template <class T>
T SlowGraph<T>::integral(const T& s) const {
  T sum;
  for (int m = degree_; m >= 0; --m) sum = (sum + traces_[m] / (m + 1.0)) * s;
  return sum;
}

#define QNMASYM_INSTANTIATE(T) \
  template struct Graph<T>;    \
  template class SlowGraph<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline ode
