#include "continuation/branches.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "algebra/function/atom.h"
#include "continuation/features/step_bound.h"
#include "modes/search/survey.h"
#include "report/rows/decimal.h"

namespace qnmasym::inline continuation {
namespace {

constexpr int spare_digits = 6;  // as a track resolves a group

}  // namespace

std::string rough_text(Complex z, int digits) {
  const auto part = [&](double x) {
    return std::abs(x) < std::pow(10.0, -digits) * std::abs(z) ? "0"
                                                               : fmt::format("{:.{}g}", x + 0.0, digits);
  };
  return DecimalComplex{part(z.real()), part(z.imag()), ""}.expression();
}

std::string crossing_remark(const std::string& place, int digits) {
  return fmt::format("the mode crosses another at {}, to {} digits", place, digits);
}

std::string Branch::whole_loss() const {
  const std::string detail = ending ? ending->detail.substr(0, ending->detail.find('\n')) : "";
  return detail.empty() ? loss : loss + " (" + detail + ")";
}

bool Branch::is(const Mode& mode) const {
  const Precision precision(64);
  return !ending && std::abs((mode.omega - place.zero).to_complex()) <= place.reach() + 2 * mode.error;
}

void Branches::add(const Mode& mode) {
  const Complex omega = mode.omega.to_complex();
  // The sheet is the principal one, so a point that is nearer says the same.
  const Complex from = mode.room > 0 && std::abs(mode.from - omega) < mode.room ? mode.from : omega;
  Forecast place{mode.omega, from, static_cast<double>(mode.error)};
  place.multiplicity = mode.multiplicity;
  add(std::move(place));
}

void Branches::add(Forecast place) {
  tracks_.emplace_back(place, t_, options_);
  branches_.push_back({std::move(place)});
}

void Branches::remove(size_t index) {
  tracks_.erase(tracks_.begin() + static_cast<long>(index));
  branches_.erase(branches_.begin() + static_cast<long>(index));
}

void Branches::start_leg(ParameterPoint end) {
  leg_.emplace(point_, std::move(end));
  t_ = 0;
  for (size_t k = 0; k < size(); ++k) {
    if (!branches_[k].ending) tracks_[k] = ZeroTrack(branches_[k].place, 0, options_);
  }
}

void Branches::look() {
  start_leg(point_);
  follow_to(point_, 0);
  leg_.reset();
}

void Branches::move_to(const ParameterPoint& point, const Horizon& horizon) {
  if (point == point_) return;
  std::optional<Rational> t = leg_ && horizon ? leg_->position(point) : std::nullopt;
  if (!t || *t <= t_) {
    if (horizon) start_leg(horizon());
    t = horizon ? leg_->position(point) : std::nullopt;
  }
  if (!t || *t <= t_) {
    start_leg(point);
    t = Rational(1);
  }
  follow_to(point, *t);
}

void Branches::follow_to(const ParameterPoint& point, const Rational& t) {
  const auto path = [&](const Rational& now, const std::function<void(AnalyticFunction&)>& use) {
    const AtomScope atoms;
    const ModeProblem problem = family_->in_passing(now == t ? point : now == t_ ? point_ : leg_->at(now));
    ModeFunction function(problem.determinant(),
                          std::max(options_.digits, TrackOptions::least_digits) + spare_digits, 1);
    use(function);
  };
  std::vector<int> splits;
  for (const ZeroTrack& track : tracks_) splits.push_back(track.splits());
  follow(tracks_, path, t, [&](const Stride& stride) { return smooth_length(*family_, *leg_, stride); });
  for (size_t k = 0; k < size(); ++k) {
    Branch& branch = branches_[k];
    if (branch.ending) continue;
    branch.splits += tracks_[k].splits() - splits[k];
    branch.crossings.clear();
    for (const Rational& crossing : tracks_[k].crossings()) {
      if (crossing > t_ && crossing <= t) branch.crossings.push_back(place_of(crossing));
    }
    branch.ending = tracks_[k].ending();
    if (branch.ending) {
      branch.loss = describe(*branch.ending);
    } else {
      branch.place = tracks_[k].at(t);
    }
  }
  point_ = point;
  t_ = t;
}

std::string Branches::place_of(const Rational& t) const {
  constexpr long shown_digits = 15;  // of the leg: a place that is 0 but for its error shows as that
  ParameterPoint point = leg_->at(t);
  const ParameterPoint from = leg_->at(0), to = leg_->at(1);
  for (size_t i = 0; i < point.size(); ++i) {
    const bool passes_zero = from[i].re.sign() * to[i].re.sign() < 0;
    if (passes_zero)
      point[i] = ExactValue::rounded(
          point[i].ball(), std::lround(wide::log10((to[i].ball() - from[i].ball()).size())) - shown_digits);
  }
  return continuation::describe(*family_, point, [&](size_t i) { return leg_->moves(i); });
}

std::string Branches::describe(const Ending& ending) const {
  using Cause = Ending::Cause;

  const auto verb = [&] {
    switch (ending.cause) {
      case Cause::meeting:
        return "meets another";
      case Cause::cut:
        return "passes behind a cut";
      case Cause::singular_point:
        return "runs into a branch point";
      case Cause::infinity:
        return "runs off to infinity";
      case Cause::too_long:
        return "takes too many steps";
      default:
        return "has no continuation";
    }
  };

  const std::string place = place_of(ending.t);

  const bool may_be_bound = (ending.cause == Cause::cut || ending.cause == Cause::singular_point) &&
                            ending.zero.imag() >= 0 &&
                            std::ranges::any_of(family_->system().boundaries, [](const Boundary& end) {
                              return !end.point.position && end.condition == Condition::outgoing;
                            });
  return fmt::format(
      "{} {} {} = {}{}", verb(), place.empty() ? "at" : "near " + place + ", where",
      family_->system().frequency.name(), rough_text(ending.zero, 4),
      may_be_bound
          ? " (for a bound state of a massive field, `vanishing` in place of `outgoing` has no cut there)"
          : "");
}

std::vector<Mode> refined_group(const ModeProblem& problem, Forecast place, int digits) {
  constexpr double least_error = 1.0 / 1024;
  place.error = std::max(place.error, least_error * place.room);
  ModeFunction function(problem.determinant(), digits, 1);
  std::vector<Mode> modes;
  for (const ConfirmedZero& zero : refine_group(function, place, digits)) modes.push_back(as_mode(zero));
  return modes;
}

std::string describe(const ProblemFamily& family, const ParameterPoint& point,
                     const std::function<bool(size_t)>& is_shown) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < point.size(); ++i) {
    if (is_shown(i)) parts.push_back(family.names()[i] + " = " + rough_text(point[i].ball().to_complex(), 6));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace qnmasym::inline continuation
