#include "formal/exponentials.h"

#include <stdexcept>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "algebra/linear/linear.h"
#include "formal/shearing.h"
#include "formal/splitting.h"

namespace qnmasym::inline formal {
namespace {

/// A system, and the step that gave it.
struct Stage {
  MatrixSeries series;
  int step = -1;
};

/// A branch of the search. `part` is what is known of Upsilon, in its own variable u. The system may be in a
/// finer variable t, with u = t^excess, that other solutions called for.
struct Branch {
  ExponentialPart part;
  Stage current;
  int excess = 1;
  Stage anchor;                   // a system in u that holds the branch's solutions, among others
  std::optional<Rational> bound;  // those others have a pole of at least this order in u
};

/// The term c t^-pole of t dUpsilon/dt, integrated.
Polynomial integral(const Scalar& c, int pole) { return Polynomial::monomial(c * Rational(-1, pole), pole); }

/// g, where p(s) = s^k g(s^degree) and g(0) is not zero.
Polynomial deflated(const Polynomial& p, int degree) {
  std::vector<Scalar> coefficients;
  for (int k = p.valuation(); k <= p.degree(); k += degree) coefficients.push_back(p[k]);
  return Polynomial(std::move(coefficients));
}

bool is_nilpotent(Matrix a) {
  for (int power = 1; power < a.rows(); power *= 2) {
    if (!a.trace().is_zero()) return false;
    a = a * a;
  }
  return a.is_zero();
}

/// Duval's substitution u = scale v^d turns c u^(-m/d), with c^d = `power`, into coefficient v^-m, and needs
/// no d-th root.
struct Rescaling {
  Scalar scale, coefficient;
};

Rescaling rescaling(const Scalar& power, int m, int d, const FieldPtr& field) {
  const Scalar outside = power_part(power, d);
  const Scalar inside = power / outside.pow(d);
  if (inside == 1) return {1, outside};
  const Polynomial least = factor(Polynomial::monomial(1, d) - Polynomial({inside}), field)[0].polynomial;
  if (least.degree() == 1) return {1, -outside * least[0]};
  int a = -(d - 1) / 2;
  while ((1 - static_cast<long>(a) * m) % d != 0) ++a;
  return {inside.pow(a), outside * inside.pow((1 - static_cast<long>(a) * m) / d)};
}

ReductionStep step_of(ReductionStep::Kind kind) {
  ReductionStep step;
  step.kind = kind;
  return step;
}

class Search {
 public:
  explicit Search(std::vector<ReductionStep>* steps) : steps_(steps) {}

  std::vector<ExponentialPart> run(const MatrixSeries& series, const FieldPtr& field) {
    Branch root{{field, 1, 1, {}, 0}, {series}, 1, {series}, std::nullopt};
    advance(root, series, {});
    follow(std::move(root));
    return std::move(found_);
  }

 private:
  /// Each round deals with the solutions of the highest pole, and keeps the others for the next.
  void follow(Branch branch) {
    while (branch.current.series.size() > 1) {
      reduce(branch);
      if (branch.current.series.pole() == 0) break;
      if (is_nilpotent(branch.current.series.leading())) ramify(branch);
      if (!follow_highest(branch)) return;
    }
    if (branch.current.series.pole() > 0) integrate(branch);
    branch.part.multiplicity = branch.current.series.size();
    found_.push_back(std::move(branch.part));
  }

  /// Returns false if no solution is left in the branch.
  bool follow_highest(Branch& branch) {
    const MatrixSeries a = branch.current.series;
    const Polynomial characteristic = resolvent(a.leading()).determinant;
    const Rational slope(a.pole(), branch.excess);
    if (!branch.bound || slope < *branch.bound) {
      const int degree = static_cast<int>(slope.denominator().to_long());
      const std::vector<IrreducibleFactor> factors =
          factor(deflated(characteristic, degree), branch.part.field);
      if (degree == 1 && factors[0].multiplicity == a.size()) {
        shift(branch, -factors[0].polynomial[0]);
        return true;
      }
      for (const IrreducibleFactor& f : factors)
        follow(degree == 1 ? separated(branch, f) : rescaled(branch, f, slope));
    }
    if (characteristic.valuation() == 0) return false;
    keep(branch, Polynomial::monomial(1, 1), characteristic.valuation());
    return true;
  }

  Branch separated(Branch branch, const IrreducibleFactor& f) {
    keep(branch, f.polynomial, f.polynomial.degree() * f.multiplicity);
    const Adjoined root = adjoin_root(f.polynomial, branch.part.field);
    branch.part.field = root.field;
    keep(branch, Polynomial({-root.value, 1}), f.multiplicity);
    if (f.multiplicity > 1) shift(branch, root.value);
    return branch;
  }

  /// The branch whose leading eigenvalues c at a slope m/d have f(c^d) = 0.
  Branch rescaled(Branch branch, const IrreducibleFactor& f, const Rational& slope) {
    const int m = static_cast<int>(slope.numerator().to_long());
    const int d = static_cast<int>(slope.denominator().to_long());
    const Adjoined root = adjoin_root(f.polynomial, branch.part.field);
    const auto [scale, c] = rescaling(root.value * Rational(d, branch.excess).pow(d), m, d, root.field);
    ExponentialPart& part = branch.part;
    part.field = root.field;
    part.upsilon = part.upsilon.stretched(scale.inverse(), d) + integral(c, m);
    part.scale *= scale.pow(part.ramification);
    part.ramification *= d;
    branch.current = branch.anchor;
    branch.excess = 1;
    branch.bound = m;
    ReductionStep step = step_of(ReductionStep::Kind::rescale);
    step.exponential = integral(c, m);
    advance(branch, branch.anchor.series.ramified(scale, d).shifted(c, -m), std::move(step));
    return branch;
  }

  void keep(Branch& branch, const Polynomial& f, int size) {
    if (size == branch.current.series.size()) return;
    Splitting splitting = split(branch.current.series, f, size);
    ReductionStep step = step_of(ReductionStep::Kind::split);
    step.basis = std::move(splitting.basis);
    step.factor = f;
    advance(branch, splitting.block, std::move(step));
  }

  void shift(Branch& branch, const Scalar& eigenvalue) {
    const int pole = branch.current.series.pole(), own_pole = pole / branch.excess;
    const Scalar own_eigenvalue = eigenvalue * Rational(1, branch.excess);
    branch.part.upsilon = branch.part.upsilon + integral(own_eigenvalue, own_pole);
    branch.anchor.series = branch.anchor.series.shifted(own_eigenvalue, -own_pole);
    branch.bound = own_pole;
    ReductionStep step = step_of(ReductionStep::Kind::shift);
    step.exponential = integral(eigenvalue, pole);
    advance(branch, branch.current.series.shifted(eigenvalue, -pole), std::move(step));
  }

  void integrate(Branch& branch) {
    const MatrixSeries a = branch.current.series;
    Polynomial rest;
    for (int k = a.pole() / branch.excess; k > 0; --k) {
      rest = rest + integral(a[-k * branch.excess](0, 0) * Rational(1, branch.excess), k);
    }
    branch.part.upsilon = branch.part.upsilon + rest;
    ReductionStep step = step_of(ReductionStep::Kind::integrate);
    step.exponential = rest.stretched(1, branch.excess);
    advance(branch, {1, 0, [a](int power) { return a[power]; }}, std::move(step));
  }

  /// Shears until the pole is gone, its matrix has a non-zero eigenvalue, or no shearing lowers it.
  void reduce(Branch& branch) {
    while (branch.current.series.pole() > 0 && is_nilpotent(branch.current.series.leading())) {
      std::optional<Shearing> shearing = lower_rank(branch.current.series);
      if (!shearing) return;
      ReductionStep step = step_of(ReductionStep::Kind::shear);
      step.basis = std::move(shearing->basis);
      step.powers = std::move(shearing->powers);
      advance(branch, shearing->result, std::move(step));
    }
  }

  /// The highest pole of the solutions is a fraction whose denominator is at most the size.
  void ramify(Branch& branch) {
    const size_t recorded = steps_ != nullptr ? steps_->size() : 0;
    for (int degree = 2; degree <= branch.current.series.size(); ++degree) {
      Branch trial = branch;
      trial.excess *= degree;
      advance(trial, branch.current.series.ramified(1, degree), step_of(ReductionStep::Kind::ramify));
      reduce(trial);
      if (!is_nilpotent(trial.current.series.leading())) {
        branch = std::move(trial);
        return;
      }
      if (steps_ != nullptr) steps_->resize(recorded);
    }
    throw std::logic_error("no ramification reduces a nilpotent leading matrix");
  }

  void advance(Branch& branch, const MatrixSeries& series, ReductionStep step) {
    branch.current.series = series;
    if (steps_ != nullptr) {
      step.from = std::exchange(branch.current.step, static_cast<int>(steps_->size()));
      step.ramification = branch.part.ramification * branch.excess;
      step.scale = branch.part.scale;
      step.pole = series.pole();
      step.terms = {series.leading()};
      if (step.pole > 0) step.terms.push_back(series[1 - step.pole]);
      steps_->push_back(std::move(step));
    }
    if (branch.excess == 1) branch.anchor = branch.current;
  }

  std::vector<ReductionStep>* steps_;
  std::vector<ExponentialPart> found_;
};

}  // namespace

std::vector<ExponentialPart> exponential_parts(const LocalSystem& system, const FieldPtr& field,
                                               std::vector<ReductionStep>* steps) {
  return Search(steps).run(MatrixSeries(system), field);
}

}  // namespace qnmasym::inline formal
