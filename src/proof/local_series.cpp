// The one bound that the proofs rest on; docs/proofs.md derives it.
//
// Let the partial sum leave the residual R_i in row i, with |R_i/q_i| <= c_i u^s, and let the error be u^s V:
//   u dV_i/du = (d_i - s) V_i + sum of B_ik V_k + (at most c_i),   |B_ik| <= b_ik.
// Suppose that, on all of 0 < u <= 1, either Re(d_i - s) <= -kappa_i or Re(d_i - s) >= kappa_i. Integrating
// the first kind from 0 and the second from 1 gives a map of bounded V. If some v > 0 has
//   sum of b_ik v_k + c_i < kappa_i v_i,
// it contracts |V_i| <= v_i into itself, so a solution lies there.
#include "proof/local_series.h"

#include <algorithm>

namespace qnmasym::inline proof {
namespace {

using Magnitudes = std::vector<Magnitude>;

/// Of the sum of the terms from this one on, for |u| <= 1.
Magnitude largest_sum(const ModelPolynomial& terms, size_t first = 0) {
  Magnitude sum;
  for (size_t k = first; k < terms.size(); ++k) sum += terms[k].largest();
  return sum;
}

/// kappa, or zero if neither inequality is shown.
Magnitude dichotomy_rate(const ModelPolynomial& d, int s) {
  Magnitude shift = Magnitude::below(Ball(s));
  if (d.empty()) return shift;
  // This holds u^k d(u), for a pole of order k.
  const Ball lead = with_radius(d.back().range(), largest_sum({d.begin(), d.end() - 1}));
  const arb_struct* real = acb_realref(lead.get());
  if (arb_is_negative(real) != 0) return Magnitude::below(real).lower_sum(shift);
  return Magnitude::below(real).lower_difference(Magnitude(s));
}

class PartialSum {
 public:
  PartialSum(const SeriesEquation& equation, size_t column, long bits)
      : rows_(equation),
        tolerance_(Magnitude::power_of_two(-bits)),
        terms_(rows_.size()),
        slopes_(rows_.size()),
        peaks_(rows_.size()) {
    for (size_t i = 0; i < rows_.size(); ++i) {
      const SeriesRow& row = rows_[i];
      terms_[i].push_back(i == column ? TaylorModel(1) : TaylorModel());
      slopes_[i].emplace_back();
      peaks_[i] = terms_[i][0].largest();
      pole_order_ = std::max(pole_order_, static_cast<int>(row.d.size()));
      ModelPolynomial& product = qd_.emplace_back();
      for (size_t m = 0; !row.d.empty() && m + 1 < row.q.size() + row.d.size(); ++m) {
        ModelSum sum;
        for (size_t j = 0; j <= m && j < row.d.size(); ++j) {
          if (m - j < row.q.size()) sum.add(row.d[row.d.size() - 1 - j], row.q[m - j]);
        }
        product.push_back(sum.result());
      }
      inverse_leads_.push_back((product.empty() ? row.q[0] : product[0]).inverse());
    }
  }

  int size() const { return static_cast<int>(terms_[0].size()); }

  /// Adds the next term, and returns whether it is under the tolerance.
  bool extend() {
    const int n = size();
    for (size_t i = 0; i < rows_.size(); ++i) {
      terms_[i].emplace_back();
      slopes_[i].emplace_back();
    }
    // A row with a pole gives its term from earlier ones. The others then follow, from the last to the first.
    bool is_small = true;
    for (const bool has_pole : {true, false}) {
      for (size_t i = rows_.size(); i-- > 0;) {
        if (rows_[i].d.empty() == has_pole) continue;
        terms_[i][n] = next_term(i, n);
        slopes_[i][n] = terms_[i][n].scaled(-n);
        const Magnitude term = terms_[i][n].largest();
        peaks_[i] = std::max(peaks_[i], term);
        is_small = is_small && !(peaks_[i] * tolerance_ < term);
      }
    }
    return is_small;
  }

  std::optional<std::vector<TaylorModel>> enclosure() const {
    const int s = size() - pole_order_;
    if (s < 1) return std::nullopt;
    std::vector<Magnitudes> b;
    Magnitudes c, kappa;
    for (size_t i = 0; i < rows_.size(); ++i) {
      const SeriesRow& row = rows_[i];
      const Magnitude least_q = row.q[0].least().lower_difference(largest_sum(row.q, 1));
      kappa.push_back(dichotomy_rate(row.d, s));
      if (least_q.is_zero() || kappa.back().is_zero()) return std::nullopt;
      size_t length = row.q.size();
      b.emplace_back();
      for (const ModelPolynomial& entry : row.n) {
        b.back().push_back(largest_sum(entry) * (row.factor ? row.factor->largest() : Magnitude(1)) /
                           least_q);
        length = std::max(length, entry.size());
      }
      // The lower powers of the residual are zero, by the choice of the terms.
      Magnitude residual;
      for (int power = size() - static_cast<int>(row.d.size()); power < size() + static_cast<int>(length) - 1;
           ++power)
        residual += residual_term(i, power, tolerance_ * peaks_[i] * least_q).largest();
      c.push_back(residual / least_q);
    }
    const std::optional<Magnitudes> errors = fixed_point_bound(b, c, kappa);
    if (!errors) return std::nullopt;
    std::vector<TaylorModel> values;
    for (size_t i = 0; i < rows_.size(); ++i) {
      const TaylorModel one(1);
      ModelSum sum;
      for (const TaylorModel& term : terms_[i]) sum.add(one, term);
      const TaylorModel total = sum.result();
      values.emplace_back(total.coefficients(), total.remainder() + (*errors)[i]);
    }
    return values;
  }

 private:
  /// The coefficient of u^power in q d F + factor n F - q u dF/du, for the terms so far.
  TaylorModel residual_term(size_t i, int power, const Magnitude& negligible) const {
    const auto convolve = [](ModelSum& sum, const ModelPolynomial& a, const ModelPolynomial& b, int total) {
      for (int m = std::max(0, total + 1 - static_cast<int>(b.size())); m <= total && m < std::ssize(a); ++m)
        sum.add(a[m], b[total - m]);
    };
    const SeriesRow& row = rows_[i];
    ModelSum sum, coupling;
    for (size_t k = 0; k < rows_.size(); ++k)
      convolve(row.factor ? coupling : sum, row.n[k], terms_[k], power);
    const TaylorModel coupled =
        row.factor ? coupling.result(negligible / row.factor->largest()) : TaylorModel();
    if (row.factor) sum.add(*row.factor, coupled);
    convolve(sum, qd_[i], terms_[i], power + static_cast<int>(row.d.size()));
    convolve(sum, row.q, slopes_[i], power);
    return sum.result(negligible);
  }

  /// The term that makes the lowest power of the residual in which it stands vanish.
  TaylorModel next_term(size_t i, int n) const {
    const SeriesRow& row = rows_[i];
    const bool has_exponent = row.d.empty() && !row.n[i].empty() && !row.n[i][0].is_zero();
    TaylorModel reciprocal;
    if (has_exponent) {
      reciprocal = (row.q[0].scaled(n) - (row.factor ? *row.factor * row.n[i][0] : row.n[i][0])).inverse();
    } else {
      reciprocal = inverse_leads_[i].scaled(row.d.empty() ? Ball(1) / n : Ball(-1));
    }
    const Magnitude negligible = peaks_[i] * tolerance_ * Magnitude::power_of_two(-guard_bits);
    const TaylorModel rest =
        residual_term(i, n - static_cast<int>(row.d.size()), negligible / reciprocal.largest());
    ModelSum product;
    product.add(reciprocal, rest);
    return product.result(negligible);
  }

  /// Iteration guesses v, and the last loop checks it.
  std::optional<Magnitudes> fixed_point_bound(const std::vector<Magnitudes>& b, Magnitudes c,
                                              const Magnitudes& kappa) const {
    const auto image = [&](const Magnitudes& v) {
      Magnitudes next = c;
      for (size_t i = 0; i < v.size(); ++i) {
        for (size_t k = 0; k < v.size(); ++k) next[i].add_product(b[i][k], v[k]);
        next[i] = next[i] / kappa[i];
      }
      return next;
    };
    for (Magnitude& each : c) each += Magnitude::power_of_two(-4 * Precision::bits());
    Magnitudes v(c.size());
    for (size_t round = 0; round < 6 + c.size(); ++round) v = image(v);
    for (Magnitude& each : v) each = each * Magnitude(1.5);
    const Magnitudes mapped = image(v);
    const Magnitude wanted =
        *std::ranges::max_element(peaks_, std::less()) * tolerance_ * Magnitude::power_of_two(8);
    for (size_t i = 0; i < v.size(); ++i) {
      if (!(mapped[i] < v[i]) || wanted < v[i]) return std::nullopt;
    }
    return mapped;
  }

  static constexpr long guard_bits = 6;

  const SeriesEquation& rows_;
  Magnitude tolerance_;
  std::vector<ModelPolynomial> qd_;  // q d u^k, for a pole of order k
  std::vector<TaylorModel> inverse_leads_;
  int pole_order_ = 0;
  std::vector<ModelPolynomial> terms_, slopes_;  // of F and of -u dF/du, by component
  Magnitudes peaks_;                             // the largest term of each
};

}  // namespace

std::optional<std::vector<TaylorModel>> series_solution(const SeriesEquation& equation, size_t column,
                                                        long bits, int most_terms) {
  PartialSum sum(equation, column, bits);
  while (sum.size() < most_terms) {
    if (!sum.extend()) continue;
    if (auto values = sum.enclosure()) return values;
  }
  return std::nullopt;
}

}  // namespace qnmasym::inline proof
