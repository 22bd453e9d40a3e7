// Segments with rational coefficients, whose singular points the exact algebra sorts out.
#include <map>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "boundary/path/planner.h"
#include "support/work_limit.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double optional_work = 1e5;  // products of terms, for an answer that only shortens a path
constexpr double ray_slope =
    3.5;  // the steepest ray clears no branch point nearer than this times its height

/// One exponential part that is not ramified makes the series convergent.
bool has_single_valued_solutions(const System& system, const Polynomial& irreducible) {
  const Adjoined root = adjoin_root(irreducible, system.field);
  const Expansion expansion = expand(system.matrix, system.variable, root.value, root.field);
  const Block& block = expansion.blocks[0];
  if (block.equation.finite != system.size() || block.families.size() != 1) return false;
  const Family& family = block.families[0];
  const auto has_no_logarithm = [](const std::vector<Matrix>& term) { return term.size() == 1; };
  return family.exponent.is_integer() &&
         std::ranges::all_of(family_series(block, family, 0), has_no_logarithm);
}

class RationalPlanner : public Planner {
 public:
  explicit RationalPlanner(const BoundaryAlgebra& side) : side_(side) {}
  std::optional<Plan> operator()(const PlanRequest& request, const Kept& /*kept*/) const override {
    return plan_path(side_, request);
  }

 private:
  const BoundaryAlgebra& side_;
};

class RationalMethods : public SegmentMethods {
 public:
  RationalMethods(const System& piece, const Coordinate& coordinate)
      : source_(piece.matrix, piece.variable, arguments_of(piece), coordinate),
        trace_(Matrix::identity(1, piece.matrix.trace()), piece.variable, arguments_of(piece), coordinate) {}

  const CoefficientSource& source() const override { return source_; }
  const CoefficientSource& trace() const override { return trace_; }
  const RationalSource* rational() const override { return &source_; }
  SegmentSurvey survey(const Passage& passage) const override;

 private:
  /// Whether every solution is single-valued round the singular points of poles()[index]. With `r`, only the
  /// one there and its conjugates count. Unless the answer is `decisive`, a no may mean that it takes too
  /// long to tell.
  bool is_apparent(const System& piece, size_t index, std::optional<Complex> r, const Evaluator& evaluate,
                   bool decisive) const;

  RationalSource source_, trace_;
  mutable std::map<size_t, std::vector<Polynomial>> factors_;
  mutable std::map<std::tuple<size_t, size_t, bool>, bool> verdicts_;
};

bool RationalMethods::is_apparent(const System& piece, size_t index, std::optional<Complex> r,
                                  const Evaluator& evaluate, bool decisive) const {
  const DivisionLog paused;
  std::vector<Polynomial>& factors = factors_[index];
  const auto distance = [&](const Polynomial& p) {
    double least = HUGE_VAL;
    for (const Ball& zero : evaluate.zeros(p, Effort::double_bits))
      least = std::min(least, std::abs(zero.to_complex() - *r));
    return least;
  };
  const auto verdict = [&](size_t k) {
    const auto [known, is_new] = verdicts_.try_emplace({index, k, decisive}, false);
    if (is_new) known->second = has_single_valued_solutions(piece, factors[k]);
    return known->second;
  };
  try {
    const WorkLimit limit(decisive ? HUGE_VAL : optional_work);
    if (factors.empty()) {
      for (auto& one : factor(source_.poles()[index].in_variable, piece.field))
        factors.push_back(std::move(one.polynomial));
    }
    if (r && factors.size() > 1)
      return verdict(std::ranges::min_element(factors, {}, distance) - factors.begin());
    for (size_t k = 0; k < factors.size(); ++k) {
      if (!verdict(k)) return false;
    }
    return true;
  } catch (const WorkLimit::Exceeded&) {
    return false;
  }
}

SegmentSurvey RationalMethods::survey(const Passage& passage) const {
  const System& piece = passage.segment.system();
  const bool is_first = &passage.segment == passage.side.segments.data();
  SegmentSurvey found{{source_.fixed_poles(passage.evaluate), {}}};
  if (is_first) found.planner = std::make_shared<const RationalPlanner>(passage.side);
  for (size_t k = 0; k < source_.poles().size(); ++k) {
    if (source_.poles()[k].moves) {
      found.moving_points_branch =
          found.moving_points_branch || !is_apparent(piece, k, std::nullopt, passage.evaluate, true);
      continue;
    }
    for (const Complex pole : source_.zeros_of(k, passage.evaluate, passage.sample)) {
      const bool between = passage.holds(pole);
      const bool under_rays = passage.side.irregular && is_first &&
                              pole.real() + ray_slope * std::abs(pole.imag()) > 2 * passage.last;
      const Complex r = passage.segment.coordinate().variable(pole, passage.origin);
      if ((between || under_rays) && is_apparent(piece, k, r, passage.evaluate, between)) continue;
      found.fixed.branch.push_back(pole);
      if (!between) continue;
      throw BlockedPassage(
          "the singular point {} = {} lies between the boundaries and is not apparent, so the solutions have "
          "no unique continuation across it",
          piece.variable, r.real());
    }
  }
  return found;
}

}  // namespace

std::shared_ptr<const SegmentMethods> rational_methods(const System& piece, const Coordinate& coordinate) {
  return std::make_shared<const RationalMethods>(piece, coordinate);
}

}  // namespace qnmasym::inline boundary
