#include "modes/stepper.h"

#include <array>

#include "modes/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

constexpr double rejected_strain = 1.6;

constexpr int quiet_terms = 2;  // small terms in a row that end a series

/// p(x) -> p(centre + x)
template <class T>
void shift(T* p, int count, const T& centre) {
  for (int i = 0; i + 1 < count; ++i) {
    for (int k = count - 2; k >= i; --k) p[k] += centre * p[k + 1];
  }
}

}  // namespace

template <class T>
Stepper<T>::Stepper(const Chart& chart, std::vector<T> coefficients, std::vector<Complex> poles,
                    const Effort& effort, double rate)
    : chart_(chart),
      coefficients_(std::move(coefficients)),
      poles_(std::move(poles)),
      effort_(effort),
      reach_(2 * effort.slack() / rate) {}

template <class T>
void Stepper<T>::centre_at(const T& centre, const T& length) {
  // With u = centre + length s, row i becomes dY_i/ds = sum of the shifted coefficients times the history.
  shifted_ = coefficients_;
  const auto rewrite = [&](const Chart::Entry& entry, T factor) {
    for (int k = 0; k < entry.count; ++k, factor = factor * length) {
      shifted_[entry.first + k] = shifted_[entry.first + k] * factor;
    }
  };
  for (const Chart::Row& row : chart_.rows) {
    shift(&shifted_[row.denominator.first], row.denominator.count, centre);
    const T inverse = T(1.0) / shifted_[row.denominator.first];
    rewrite(row.denominator, -inverse);
    for (const Chart::Entry& entry : row.entries) {
      shift(&shifted_[entry.first], entry.count, centre);
      rewrite(entry, inverse * length);
    }
  }
}

template <class T>
bool Stepper<T>::sum_column(const T* start, T* sum, const std::vector<Size<T>>& floors,
                            std::vector<Size<T>>& peaks) {
  const int n = chart_.size(), stride = 2 * n, depth = chart_.depth;
  const int window = depth + 64;
  const auto tolerance = static_cast<Size<T>>(effort_.tolerance());
  history_.resize(window * stride);
  std::fill_n(history_.begin(), (depth + 1) * stride, T());
  T* term = &history_[depth * stride];
  std::copy_n(start, n, term);
  std::copy_n(start, n, sum);
  std::array<Size<T>, 4> levels{1, 1, 1, 1};  // of the last terms, relative to the sum
  for (long m = 1, quiet = 0; quiet < quiet_terms; ++m) {
    if (m > 200 + 4 * effort_.bits) return false;
    if (term == &history_[(window - 1) * stride]) {
      std::swap_ranges(history_.end() - depth * stride, history_.end(), history_.begin());
      term = &history_[(depth - 1) * stride];
    }
    term += stride;
    {
      const Precision enough(std::is_same_v<T, Big> ? precision_at(std::ranges::max(levels)) : 0);
      for (int i = 0; i < n; ++i) {
        const Chart::Row& row = chart_.rows[i];
        term[n + i] = dot(shifted_.data() + row.denominator.first + 1, row.offsets, term);
        term[i] = over_index(term[n + i], m);
      }
    }
    Size<T> level = 0;
    for (int i = 0; i < n; ++i) {
      sum[i] += term[i];
      const Size<T> size = term[i].size(), whole = sum[i].size() + floors[i];
      peaks[i] = std::max(peaks[i], size);
      if (!(size <= level * whole)) level = size / whole;
    }
    levels[m % levels.size()] = level;
    quiet = level <= tolerance && m > n ? quiet + 1 : 0;
  }
  return true;
}

template <class T>
double Stepper<T>::step(Frame<T>& frame, const T& from, const T& to) {
  centre_at(from, to - from);
  const std::vector<Size<T>> before = frame.row_sizes();
  std::vector<Size<T>> peaks = before, floors = before;
  for (Size<T>& floor : floors) floor /= 16;
  Frame<T> next = frame;
  for (int c = 0; c < frame.columns(); ++c) {
    if (!sum_column(&frame(0, c), &next(0, c), floors, peaks)) return HUGE_VAL;
  }
  // Bits are lost to cancellation in the sums, and where the columns have turned parallel. Growth alone costs
  // nothing, but must stay in range.
  const std::vector<Size<T>> after = next.row_sizes();
  const double cancellation = mean_log_ratio(peaks, after), growth = mean_log_ratio(after, before);
  const auto [pivots, elimination] = next.renormalise();
  const double strain = std::max({cancellation, elimination, growth / 8}) / effort_.slack();
  if (pivots.empty() || !std::isfinite(cancellation)) return HUGE_VAL;
  if (strain > rejected_strain) return strain;
  frame = std::move(next);
  return strain;
}

template <class T>
bool Stepper<T>::carry(Frame<T>& frame, const std::vector<Complex>& path, const T& end) {
  const double share = effort_.variant == 0 ? 0.54 : 0.49;  // of the radius of convergence
  // Rounding noise makes the steps crawl, and then more bits are the cure.
  const double most_steps = std::min(
      1e5, 12.0 * effort_.precision() + 6 * std::abs(path[0] - path.back()) / reach_ + 40.0 * path.size());
  const double expected = reach_;
  int crawls = 0;
  Complex here = path[0];
  size_t corner = 1;
  for (int steps = 0; corner < path.size(); ++steps) {
    const double remaining = std::abs(path[corner] - here);
    const double radius = distance_to(poles_, here), limit = std::min(share * radius, reach_);
    crawls = limit < std::min(radius / 1024, expected / 256) && std::isfinite(radius) ? crawls + 1 : 0;
    const bool arrives = remaining <= 1.2 * limit;
    const double length = arrives ? remaining : std::min(limit, remaining / 2);
    const Complex next = arrives ? path[corner] : here + (path[corner] - here) * (length / remaining);
    if (steps > most_steps || crawls > 12 || (!arrives && !(std::abs(next - here) > 0))) return false;
    const double strain = step(frame, here, arrives && corner + 1 == path.size() ? end : T(next));
    if (strain > rejected_strain) {
      reach_ = length * std::max(0.2, 0.8 / strain);
      continue;
    }
    const double allowed = length * std::min(2.5, 0.9 / std::max(strain, 0.1));
    reach_ = strain < 0.9 ? std::max(reach_, allowed) : allowed;
    here = next;
    if (arrives) ++corner;
  }
  return true;
}

template class Stepper<Single>;
template class Stepper<Double>;
template class Stepper<Big>;

}  // namespace qnmasym::inline modes
