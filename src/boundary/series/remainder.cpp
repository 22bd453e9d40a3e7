#include "boundary/series/remainder.h"

#include <map>

namespace qnmasym::inline boundary {
namespace {

constexpr int spare_lags = 14;   // for the powers of k in the terms of a high singularity
constexpr int variant_lags = 2;  // which only the first variant has, so that the truncation shows

/// Calls visit(left, right, factor) for each product of a cell of S and one of T.
template <class T, class Visit>
void for_cell_pairs(const Remainder<T>& remainder, const T& t, const Visit& visit) {
  for (const LocalFamily::Cell& left : remainder.family.remainder.value().left) {
    for (const LocalFamily::Cell& right : remainder.family.gauge) {
      visit(left, right,
            remainder.tables[left.index] * remainder.tables[right.index] *
                power_of(t, left.power + right.power));
    }
  }
}

/// The place of an entry among those of the program, or their number if it is zero.
size_t place_of(const std::vector<Program::Entry>& entries, int row, int column) {
  const auto is_it = [&](const Program::Entry& entry) { return entry.row == row && entry.column == column; };
  return std::ranges::find_if(entries, is_it) - entries.begin();
}

}  // namespace

template <class T>
Forcing<T> Remainder<T>::forcing(const T& root, const T& t) const {
  const LocalFamily::Remainder& own = family.remainder.value();
  const LaurentTerms<T> laurent =
      source.round_boundary(evaluate, batch, root, family.ramification, own.pole_order);
  const int n = family.size, lags = static_cast<int>(laurent.terms[0].size());
  Forcing<T> result{std::vector(n, std::vector<T>(lags * n)), laurent.converged};
  for (int k = 0; k < lags * n; ++k) result.offsets.push_back(k % n - (k / n + 1) * n);
  for_cell_pairs(
      *this, t, [&](const LocalFamily::Cell& left, const LocalFamily::Cell& right, const T& factor) {
        const size_t e = place_of(source.program().entries(), left.column, right.row);
        const int shift = left.power + right.power;
        for (int k = own.order; e < laurent.terms.size() && k < lags && k + shift <= lags; ++k)
          result.rows[left.row][(k + shift - 1) * n + right.column] += factor * laurent.terms[e][k];
      });
  return result;
}

template <class T>
ClearedRecurrence<T> Remainder<T>::cleared(const T& xi, const T& t, double room) const {
  const int n = family.size, pole_order = family.remainder.value().pole_order;
  const int kept = static_cast<int>(static_cast<double>(batch.effort.bits) / -std::log2(cleared_share)) +
                   spare_lags + pole_order;
  const LaurentTerms<T> laurent = source.cleared_round_boundary(evaluate, batch, xi, pole_order, kept, room);
  const std::vector<T>& q = laurent.terms.back();
  const T norm = inverse(q[0]);
  // For each row: the coefficients that read each place of a term, by their lags.
  std::vector<std::map<int, std::vector<T>>> rows(n);
  int depth = 1;
  const auto add = [&](int row, int place, int shift, const T& factor, const std::vector<T>& terms) {
    std::vector<T>& sums = rows[row][place];
    depth = std::max(depth, kept + shift - 1);
    sums.resize(depth + 1);
    for (int k = std::max(0, 1 - shift); k < kept; ++k) {
      T term = factor * terms[k];
      for (int l = 0; l < T::width && k >= kept - variant_lags; ++l) {
        if (batch.variants[l] != Variant::first) term.set(l, Complex());
      }
      sums[k + shift] += term;
    }
  };
  for_cell_pairs(*this, t,
                 [&](const LocalFamily::Cell& left, const LocalFamily::Cell& right, const T& product) {
                   const int shift = left.power + right.power;
                   const T factor = product * norm;
                   const size_t e = place_of(source.program().entries(), left.column, right.row);
                   if (e + 1 < laurent.terms.size())
                     add(left.row, right.column, shift - pole_order, factor, laurent.terms[e]);
                   if (left.column != right.row) return;
                   add(left.row, n + right.column, shift, -factor, q);
                   if (right.power != 0)
                     add(left.row, right.column, shift, factor * static_cast<double>(-right.power), q);
                 });
  ClearedRecurrence<T> result{Stencil(2 * n), {}, laurent.converged};
  for (const auto& row : rows) {
    result.stencil.start_row();
    for (int lag = 1; lag <= depth; ++lag) {
      for (const auto& [place, sums] : row) {
        if (lag >= std::ssize(sums)) continue;
        result.stencil.add(lag, place);
        result.coefficients.push_back(sums[lag]);
      }
    }
  }
  return result;
}

#define QNMASYM_INSTANTIATE(T) template struct Remainder<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline boundary
