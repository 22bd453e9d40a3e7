#include "modes/search/listing.h"

#include <algorithm>

namespace qnmasym::inline modes {
namespace {

Wide size_of(const Rational& value) { return Ball(value).size(); }

/// The real or the imaginary part becomes 0.
void clear_part(Mode& mode, bool real) {
  mode.least_error += size_of(real ? mode.omega.real() : mode.omega.imag());
  arb_zero(real ? acb_realref(mode.omega.get()) : acb_imagref(mode.omega.get()));
}

}  // namespace

void sort_modes(std::vector<Mode>& modes, Ranking ranking) {
  const auto sort_ties = [](auto first, auto last, const auto& key, const auto& sort_run) {
    while (first != last) {
      auto end = std::adjacent_find(first, last, [&](const Mode& a, const Mode& b) {
        return size_of(key(a) - key(b)) > a.error + b.error;
      });
      if (end != last) ++end;
      sort_run(std::exchange(first, end), end);
    }
  };
  const auto damping = [](const Mode& mode) { return -mode.omega.imag(); };
  const auto pitch = [](const Mode& mode) { return mode.omega.real().abs(); };
  if (ranking != Ranking::least_damped) {
    const auto level = [&](const Mode& mode) {
      return ranking == Ranking::lowest ? mode.omega.real() : -mode.omega.real();
    };
    std::ranges::stable_sort(modes, {}, level);
    sort_ties(modes.begin(), modes.end(), level,
              [&](auto first, auto last) { std::ranges::stable_sort(first, last, {}, damping); });
    return;
  }
  std::ranges::stable_sort(modes, {}, damping);
  sort_ties(modes.begin(), modes.end(), damping, [&](auto first, auto last) {
    std::ranges::stable_sort(first, last, {}, pitch);
    sort_ties(first, last, pitch, [](auto low, auto high) {
      std::ranges::stable_sort(low, high, {}, [](const Mode& mode) { return mode.omega.real().sign() < 0; });
    });
  });
}

bool is_mirrored(const std::vector<Mode>& modes) {
  return std::ranges::all_of(modes, [&](const Mode& a) {
    return std::ranges::any_of(modes, [&](const Mode& b) {
      const Wide gap = size_of(a.omega.real() + b.omega.real()) + size_of(a.omega.imag() - b.omega.imag());
      return gap <= a.error + b.error && a.multiplicity == b.multiplicity;
    });
  });
}

void settle(Mode& mode, bool symmetric) {
  const bool is_static = mode.omega.size() <= mode.error / 4;
  if (is_static) clear_part(mode, false);
  if (is_static || (symmetric && size_of(mode.omega.real()) <= mode.error / 4)) clear_part(mode, true);
  mode.growing = mode.omega.imag().sign() > 0 && size_of(mode.omega.imag()) > mode.error;
}

void make_real(Mode& mode) {
  if (mode.multiplicity == 1 && size_of(mode.omega.imag()) <= mode.error / 4) clear_part(mode, false);
}

void fold(std::vector<Mode>& modes) {
  for (Mode& mode : modes) settle(mode, true);
  std::erase_if(modes, [](const Mode& mode) { return mode.omega.real().sign() < 0; });
}

}  // namespace qnmasym::inline modes
