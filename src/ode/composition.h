#pragma once

#include <map>
#include <vector>

#include "numeric/numbers.h"
#include "numeric/special_functions.h"

namespace qnmasym::inline ode {

/// The series of f(a(s)), term after term, for a special function at its principal value. Arb is slow, so it
/// gives the Taylor coefficients only at the centres of a grid, and each thread keeps those.
template <class T>
class Composition {
 public:
  Composition(Special function, std::span<const T> orders) : function_(function), orders_(orders) {}

  /// f(a_0). At most `room` terms will be asked for.
  T start(const T& argument, int room) {
    constexpr int visits_that_pay = 6;
    const Precision precision(bits());
    powers_.clear();
    taylor_.assign(terms(), T());
    T centre = argument, size = 1.0;
    for (int l = 0; l < T::width; ++l) {
      std::vector<Ball> orders;
      for (const T& order : orders_) orders.push_back(order.to_ball(l));
      const SpecialCell cell = cell_at(function_, orders, argument.to_complex(l));
      if (!std::isnormal(cell.size) || !std::isfinite(std::abs(cell.centre))) {
        taylor_[0].set(l, Complex(NAN));
        continue;
      }
      Known& known = known_in(cell, orders);
      const bool repeats = known.last == argument.to_ball(l) && std::ssize(known.at_last) >= room;
      if (known.terms.empty() && room <= 2 && (repeats || ++known.visits < visits_that_pay)) {
        if (!repeats) known.at_last = expansion(orders, known.last = argument.to_ball(l), cell.size, room);
        size.set(l, Complex(cell.size));
        for (int k = 0; k < room; ++k) taylor_[k].take(l, known.at_last[k]);
        continue;
      }
      if (known.terms.empty()) known.terms = expansion(orders, cell.centre, cell.size, terms());
      centre.set(l, cell.centre);
      size.set(l, Complex(cell.size));
      for (size_t k = 0; k < taylor_.size(); ++k) taylor_[k].take(l, known.terms[k]);
    }
    inverse_size_ = inverse(size);
    offset_ = (argument - centre) * inverse_size_;
    return horner(std::span<const T>(taylor_), offset_);
  }

  /// The next term, given that of a.
  T extend(const T& next) {
    if (powers_.empty()) taylor_shift(std::span(taylor_), offset_);
    const size_t k = powers_.size() + 1;
    std::vector<T> row{next * inverse_size_};
    row.resize(k);
    for (size_t j = 1; j < k; ++j) {
      for (size_t i = 1; i + j <= k; ++i) {
        if (!is_linear_ || i == 1) row[j] += powers_[i - 1][0] * powers_[k - i - 1][j - 1];
      }
    }
    T term;
    for (size_t j = 0; j < std::min(k, taylor_.size() - 1); ++j) term += row[j] * taylor_[j + 1];
    powers_.push_back(std::move(row));
    return term;
  }

  /// Promises that a has no term after that of order 1.
  void set_linear(bool is_linear) { is_linear_ = is_linear; }

 private:
  static long bits() { return T::limb_count == 1 ? Effort::double_bits : Precision::bits(); }
  /// They reach half way to the nearest singular point.
  static int terms() { return static_cast<int>(bits()) + 16; }

  /// Of one cell. The numbers are the same in all lanes.
  struct Known {
    std::vector<Ball> orders;
    std::vector<T> terms{};  // in (x - centre)/size, once they pay
    int visits = 0;
    Ball last{};  // until then, the latest point and its first terms
    std::vector<T> at_last{};
  };

  Known& known_in(const SpecialCell& cell, const std::vector<Ball>& orders) const {
    constexpr size_t most_numbers = 200'000;
    thread_local std::multimap<std::tuple<Special, long, double, double>, Known> all;
    const std::tuple key(function_, bits(), cell.centre.real(), cell.centre.imag());
    for (auto [entry, end] = all.equal_range(key); entry != end; ++entry) {
      if (entry->second.orders == orders) return entry->second;
    }
    if (all.size() * terms() > most_numbers) all.clear();
    return all.emplace(key, Known{orders})->second;
  }

  std::vector<T> expansion(const std::vector<Ball>& orders, const Ball& centre, double size,
                           int count) const {
    std::vector<T> numbers(count, T(Complex(NAN)));
    const std::vector<Ball> series = special_taylor(function_, orders, centre, count, 2 * size);
    for (int k = 0; k < count && series[k].is_finite(); ++k) {
      const Ball term = ldexp(series[k], static_cast<long>(k) * std::ilogb(size));
      for (int l = 0; l < T::width; ++l) numbers[k].set(l, term);
    }
    return numbers;
  }

  Special function_;
  std::span<const T> orders_;
  bool is_linear_ = false;
  T offset_, inverse_size_;
  std::vector<T> taylor_;
  std::vector<std::vector<T>> powers_;  // [k - 1][j - 1] is the term k of ((a - a_0)/size)^j
};

}  // namespace qnmasym::inline ode
