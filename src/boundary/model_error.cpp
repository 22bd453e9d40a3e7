#include "boundary/model_error.h"

#include <algorithm>
#include <cmath>

#include "algebra/function/special.h"
#include "system/sample.h"
#include "system/tabulation.h"

namespace qnmasym::inline boundary {
namespace {

constexpr long ladder_bits = 1200;  // some are left of a difference at the nearest rung
constexpr int nearest_octave = -80, farthest_octave = 40, octaves_per_rung = 2;
constexpr size_t slope_rungs = 10;    // over which the power of the distance is read off
constexpr double least_slope = 0.15;  // a slower fall would start the path beyond the range of doubles

/// The values at the distance xi = 2^octave from the boundary, and (r - position) or r there.
std::pair<Valuation, Ball> at_octave(Valuation values, const System& local, int side, int octave) {
  const std::optional<Scalar>& position = local.boundaries[0].point.position;
  const Ball offset = ldexp(Ball(static_cast<double>(side)), position ? octave : -octave);
  values.place(local.variable, values(position.value_or(0)) + offset);
  return {std::move(values), offset};
}

double log_size(const Ball& value) {
  if (!value.is_finite()) return HUGE_VAL;
  return value.contains_zero() ? -HUGE_VAL : static_cast<double>(wide::log2(value.size()));
}

using Balls = std::vector<std::vector<Ball>>;

Balls values_of(const Matrix& matrix, const Valuation& values) {
  Balls result(matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) result[i].push_back(values(matrix(i, j)));
  }
  return result;
}

Balls product_of(const Balls& a, const Balls& b) {
  Balls result(a.size(), std::vector<Ball>(b.size()));
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < b.size(); ++j) {
      for (size_t k = 0; k < b.size(); ++k) result[i][j] += a[i][k] * b[k][j];
    }
  }
  return result;
}

double log_size(const Balls& matrix) {
  double largest = -HUGE_VAL;
  for (const std::vector<Ball>& row : matrix) {
    for (const Ball& entry : row) largest = std::max(largest, log_size(entry));
  }
  return largest;
}

}  // namespace

bool has_endless_branching(const System& local, int side, int ramification) {
  constexpr double whole_to = 1e-3;
  const Precision precision(ladder_bits);
  const Valuation sample = with_principal_roots(sample_values(local), local.field);
  const Valuation outer = at_octave(sample, local, side, nearest_octave).first,
                  inner = at_octave(sample, local, side, 2 * nearest_octave).first;
  return std::ranges::any_of(varying_atoms(local.matrix.entries(), local.variable), [&](Symbol symbol) {
    const Atom& atom = *atom_of(symbol);
    const std::optional<Scalar> equation = branch_equation(atom);
    if (!equation || atom.kind == Atom::Kind::atan) return false;
    // It goes as this power of t.
    const double order =
        ramification * (log_size(inner(*equation)) - log_size(outer(*equation))) / nearest_octave;
    if (std::abs(order) < whole_to) return false;
    return atom.kind != Atom::Kind::power || !atom.exponent.is_rational() ||
           !(atom.exponent * static_cast<int>(std::lround(order))).is_integer();
  });
}

ModelError::ModelError(const System& local, int side, const TruncatedSystem& model, const Block& block,
                       const Matrix& left, const Matrix& right) {
  const Precision precision(ladder_bits);
  const Valuation sample = with_principal_roots(sample_values(local), block.field);
  const Boundary& boundary = local.boundaries[0];
  const double q = model.ramification;
  // The model has the coefficients of tables only to so many bits.
  double known_bits = HUGE_VAL;
  for (const Symbol atom : tables_in(local.matrix.entries()))
    known_bits = std::min(known_bits, static_cast<double>(atom_of(atom)->table->function->accurate_bits));
  double least_exponent = HUGE_VAL;
  for (const Family& family : block.families) {
    for (const Valuation& values : sample.conjugates(block.field, family.field))
      least_exponent = std::min(least_exponent, values(family.exponent).to_complex().real() / q);
  }
  for (int octave = nearest_octave; octave <= farthest_octave; octave += octaves_per_rung) {
    const auto [at_r, offset] = at_octave(sample, local, side, octave);
    const Ball t = exp(log(ldexp(Ball(1.0), octave)) / q);
    Valuation at_t = sample;
    at_t.place(local.variable, t);
    Balls rest = values_of(local.matrix, at_r);
    const Balls modelled = values_of(model.matrix, at_t);
    for (size_t i = 0; i < rest.size(); ++i) {
      for (size_t j = 0; j < rest.size(); ++j) {
        const Ball own = modelled[i][j] * t;
        rest[i][j] = rest[i][j] * offset * (boundary.point.position ? q : -q) - own;
        if (log_size(rest[i][j]) < log_size(own) - known_bits) rest[i][j] = Ball();
      }
    }
    if (q == 1) at_t.place(local.variable, t * static_cast<double>(side));
    const Balls gauge = values_of(right, at_t);
    Balls rows(boundary.linear.size());
    for (size_t k = 0; k < rows.size(); ++k) {
      for (const Scalar& entry : boundary.linear[k].row) rows[k].push_back(at_r(entry));
    }
    rungs_.push_back({static_cast<double>(octave),
                      log_size(product_of(product_of(values_of(left, at_t), rest), gauge)),
                      log_size(product_of(rows, gauge)) + least_exponent * octave});
  }
}

std::optional<double> ModelError::distance_for(long bits, double growth) const {
  const auto excess = [&](const Rung& rung) {
    return rung.error + std::max({0.0, -growth * rung.distance, rung.conditions}) + static_cast<double>(bits);
  };
  const Rung &first = rungs_[0], &second = rungs_[slope_rungs];
  const double slope = (excess(second) - excess(first)) / (second.distance - first.distance);
  if (excess(first) != -HUGE_VAL && !(slope > least_slope)) return std::nullopt;
  if (excess(first) > 0) return first.distance - excess(first) / slope;
  return (std::ranges::find_if(rungs_, [&](const Rung& rung) { return !(excess(rung) <= 0); }) - 1)->distance;
}

}  // namespace qnmasym::inline boundary
