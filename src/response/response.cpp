#include "response/response.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numbers>

#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "continuation/values/reports.h"
#include "language/semantics/load.h"
#include "modes/tables.h"
#include "response/driven_problem.h"
#include "scattering/table_error.h"
#include "support/errors.h"
#include "support/failure.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline response {
namespace {

constexpr long most_extra_bits = 200;  // within which a number must show against zero
constexpr long guard_bits = 24, bits_at_zero = 60, bits_for_modes = 100, bits_for_damped_modes = 600;
constexpr const char* breaks_constraint =
    "the sources contradict the equations: these hold constraints, which the sources must obey as a "
    "conserved "
    "current does";

/// Numbers that follow from the readings, and whose precision rises together.
struct Derived {
  std::vector<size_t> readings;
  std::function<TrialResult(const Outcome&, const Trial&)> numbers;
};
using Derivation = std::function<std::vector<Derived>(const DrivenSystem&)>;

/// The rounding in the report itself would be the same in both computations, so the check takes it on.
Derived derived_from(Report report, const System& system) {
  Derived result;
  std::vector<Symbol> symbols, arguments{system.frequency};
  for (const Separation& separation : system.separations) arguments.push_back(separation.constant);
  std::erase_if(report.operands, [&](const Operand& operand) {
    if (operand.kind != Operand::Kind::unknowns) return false;
    symbols.push_back(operand.symbol);
    result.readings.push_back(operand.argument.rational().to_long());
    return true;
  });
  result.numbers = [=, readings = result.readings](const Outcome& outcome,
                                                   const Trial& trial) -> TrialResult {
    const Precision precision(Effort{trial.bits}.precision() + guard_bits);
    Valuation values;
    for (size_t k = 0; k < arguments.size(); ++k) values.place(arguments[k], outcome.arguments[k].to_ball());
    for (size_t k = 0; k < symbols.size(); ++k) {
      // Each reading moves by its own part of a rounding, so that no difference of them is the same twice.
      const Big& reading = outcome.values[readings[k]];
      const double share = trial.is_check ? std::numbers::inv_pi / std::sqrt(static_cast<double>(k + 1)) : 0;
      values.place(symbols[k], (reading + ldexp(reading * share, -Effort{trial.bits}.precision())).to_ball());
    }
    const Ball value = constant_value(report, std::move(values));
    if (!value.is_finite()) return {{}, "it divides by zero, or is not defined there"};
    const Wide radius = trial.is_check ? radius_of(value) : 0;
    return {{radius > 0 ? Big(value) + from_size(radius) : Big(value)}, ""};
  };
  return result;
}

std::vector<Derived> reports_of(const DrivenSystem& driven) {
  std::vector<Derived> all;
  for (const Report& report : driven.system.reports) all.push_back(derived_from(report, driven.system));
  return all;
}

/// A driven system, ready to be solved.
class Posed {
 public:
  Posed(AffineSystem affine, std::shared_ptr<const FreeProblem> free, std::vector<Derived> derived)
      : free_(std::move(free)),
        medium_(std::move(affine), *free_),
        problem_(medium_),
        derived_(std::move(derived)) {}

  /// For each frequency, each of the derived lists.
  std::vector<Estimates> at(const std::vector<Scalar>& frequencies, int digits) const {
    std::vector<Estimates> results(frequencies.size() * derived_.size());
    std::vector<size_t> lists;
    for (size_t k = 0; k < frequencies.size(); ++k) {
      const std::vector<std::string> failures = divergences(frequencies[k]);
      for (size_t j = 0; j < derived_.size(); ++j) {
        std::string& failure = results[k * derived_.size() + j].failure = first_of(failures, derived_[j]);
        if (failure.empty()) lists.push_back(k * derived_.size() + j);
      }
    }
    // Where the series of a boundary have a pole, the solution may still have a limit.
    std::vector<bool> is_special(frequencies.size());
    estimate_lists(lists, frequencies, digits, false, is_special, results);
    std::erase_if(lists, [&](size_t list) {
      return results[list].failure.empty() || !is_special[list / derived_.size()];
    });
    estimate_lists(lists, frequencies, digits, true, is_special, results);
    return results;
  }

 private:
  static std::string first_of(const std::vector<std::string>& failures, const Derived& derived) {
    for (const size_t reading : derived.readings) {
      if (!failures[reading].empty()) return failures[reading];
    }
    return "";
  }

  std::vector<std::string> divergences(const Scalar& frequency) const {
    constexpr long beside_bits = 40;  // from a pole of the series
    if (!problem_.has_tail()) return std::vector<std::string>(medium_.readings.size());
    const Ball omega = Valuation().accurate(frequency, Effort::double_double_bits);
    try {
      return problem_.divergences((omega + ldexp(omega, -beside_bits)).midpoint());
    } catch (const ComputeError& error) {
      return {medium_.readings.size(), error.what()};
    }
  }

  /// The check takes a frequency that is off by one rounding. For a limit, both are off by far more.
  /// Zero is off by nothing, so its check takes more bits, which no rounding survives.
  static Probe probe_for(const Scalar& frequency, const Trial& trial, bool is_limit) {
    const long bits = Effort{trial.bits}.precision();
    const Precision precision(2 * bits);
    const Ball exact = Valuation()(frequency), offset = ldexp(exact, is_limit ? -bits / 2 : -bits);
    const Ball omega = trial.is_check ? exact + offset : is_limit ? exact - offset : exact;
    return {omega.midpoint(), exact.to_complex(),
            trial.bits + (trial.is_check && frequency.is_zero() ? bits_at_zero : 0),
            trial.is_check ? Variant::independent : Variant::first};
  }

  void estimate_lists(const std::vector<size_t>& lists, const std::vector<Scalar>& frequencies, int digits,
                      bool is_limit, std::vector<bool>& is_special, std::vector<Estimates>& results) const {
    const auto compute = [&](std::span<const Trial> trials) {
      std::vector<TrialResult> found(trials.size());
      for (const bool is_check : {false, true}) {
        std::map<std::pair<size_t, long>, size_t> places;
        std::vector<Probe> probes;
        for (const Trial& trial : trials) {
          const size_t k = lists[trial.list] / derived_.size();
          if (trial.is_check == is_check && places.try_emplace({k, trial.bits}, probes.size()).second)
            probes.push_back(probe_for(frequencies[k], trial, is_limit));
        }
        double steps = 0;
        std::vector<Outcome> outcomes = problem_.solve(probes, 1, {}, steps);
        for (const auto& [key, place] : places) {
          // Far below the real axis the two sides look alike without any mode.
          if (!outcomes[place].is_mode || key.second <= Effort::double_double_bits) continue;
          const long more = probes[place].from.imag() < 0 ? bits_for_damped_modes : bits_for_modes;
          const Probe finer = probe_for(frequencies[key.first], {0, key.second + more, is_check}, is_limit);
          outcomes[place] = std::move(problem_.solve(std::span(&finer, 1), 1, {}, steps)[0]);
        }
        for (size_t t = 0; t < trials.size(); ++t) {
          if (trials[t].is_check != is_check) continue;
          const size_t list = lists[trials[t].list], k = list / derived_.size();
          const Outcome& outcome = outcomes[places.at({k, trials[t].bits})];
          const Derived& derived = derived_[list % derived_.size()];
          if (!is_check)
            is_special[k] = !outcome.failure.empty() && !outcome.is_mode && !frequencies[k].is_zero();
          const std::string failure =
              outcome.failure.empty() ? first_of(outcome.failures, derived) : outcome.failure;
          found[t] = failure.empty() ? derived.numbers(outcome, trials[t]) : TrialResult{{}, failure};
        }
      }
      return found;
    };
    std::vector<Estimates> found = estimate(lists.size(), digits, most_extra_bits, compute);
    for (size_t k = 0; k < lists.size(); ++k) {
      if (!is_limit || found[k].failure.empty()) results[lists[k]] = std::move(found[k]);
    }
  }

  std::shared_ptr<const FreeProblem> free_;
  Medium medium_;
  DrivenProblem problem_;
  std::vector<Derived> derived_;
};

Scalar scalar_of(const ExactValue& frequency) {
  if (!frequency.gaussian) return read_number(frequency.text, "--omega");
  return frequency.im.is_zero() ? Scalar(frequency.re)
                                : Scalar(frequency.re) + Scalar(frequency.im) * Scalar::imaginary_unit();
}

/// One file at any frequency, with one fit of each of its tables.
class Solver {
 public:
  Solver(const Response::Load& load, const DrivenSystem& driven, const AffineSystem& affine,
         Derivation derivation)
      : load_(load),
        driven_(driven),
        affine_(affine),
        derivation_(std::move(derivation)),
        lists_(derivation_(driven).size()) {}

  const FreeProblem& generic() {
    if (!free_ && !fault_) {
      try {
        free_ = std::make_shared<const FreeProblem>(driven_.system, wanted_by(affine_));
      } catch (const std::runtime_error&) {
        fault_ = std::current_exception();
      }
    }
    if (fault_) std::rethrow_exception(fault_);
    return *free_;
  }

  /// Null if the file must be read again at each frequency.
  const Posed* shared() {
    if (!posed_ && !needs_value_of_frequency(affine_, generic()) && affine_.constraints.empty())
      posed_ = std::make_unique<const Posed>(affine_, free_, derivation_(driven_));
    return posed_.get();
  }

  std::vector<Estimates> at(std::span<const ExactValue> frequencies, int digits) {
    std::vector<Estimates> results(frequencies.size() * lists_);
    const auto fill = [&](const std::vector<size_t>& places, const auto& compute) {
      std::vector<Estimates> found;
      try {
        found = compute();
      } catch (const std::runtime_error&) {
        found.assign(places.size() * lists_, {{}, current_failure()});
      }
      for (size_t k = 0; k < found.size(); ++k)
        results[places[k / lists_] * lists_ + k % lists_] = std::move(found[k]);
    };
    std::vector<size_t> usual;
    for (size_t k = 0; k < frequencies.size(); ++k) {
      if (stops_waves(frequencies[k])) {
        fill({k}, [&] { return at_value(frequencies[k], digits); });
      } else {
        usual.push_back(k);
      }
    }
    if (usual.empty()) return results;
    fill(usual, [&] {
      std::vector<Estimates> found;
      std::vector<Scalar> values;
      for (const size_t k : usual) {
        if (shared() != nullptr) {
          values.push_back(scalar_of(frequencies[k]));
          continue;
        }
        fill({k}, [&] { return at_value(frequencies[k], digits); });
      }
      return values.empty() ? found : posed_->at(values, digits);
    });
    return results;
  }

  /// The layout of the problem at one frequency.
  Layout layout_at(const ExactValue& frequency) {
    const DrivenSystem special = load_(frequency);
    return special_problem(special.system, Wanted::kept)->numeric().layout;
  }

 private:
  /// The local solutions are then of another kind than at the frequencies nearby.
  bool stops_waves(const ExactValue& frequency) {
    if (frequency.re.is_zero() && frequency.im.is_zero()) return true;
    try {
      const Scalar value = scalar_of(frequency);
      return generic().is_threshold(0, value) || generic().is_threshold(1, value);
    } catch (const std::runtime_error&) {
      return false;  // its row will say why
    }
  }

  std::shared_ptr<const FreeProblem> special_problem(const System& special, Wanted wanted) {
    return std::make_shared<const FreeProblem>(special, wanted,
                                               [&]() -> const FreeProblem& { return generic(); });
  }

  std::vector<Estimates> at_value(const ExactValue& frequency, int digits) {
    try {
      generic();  // its atoms must outlive the scope
    } catch (const std::runtime_error&) {
      // A problem that needs it will ask again.
    }
    const AtomScope atoms;
    const DrivenSystem special = load_(frequency);
    AffineSystem affine = affine_system(special);
    if (!affine.constraints.empty()) throw ComputeError(breaks_constraint);
    std::shared_ptr<const FreeProblem> free = special_problem(special.system, wanted_by(affine));
    if (needs_value_of_frequency(affine, *free))
      throw ComputeError("a source must be rational in the separation constants");
    return Posed(std::move(affine), std::move(free), derivation_(special))
        .at({special.system.frequency_value.value_or(0)}, digits);
  }

  const Response::Load& load_;
  const DrivenSystem& driven_;
  const AffineSystem& affine_;
  Derivation derivation_;
  size_t lists_;
  std::shared_ptr<const FreeProblem> free_;
  std::exception_ptr fault_;
  std::unique_ptr<const Posed> posed_;
};

/// Towards an infinite boundary they pass the last break by a few wavelengths.
std::vector<Rational> profile_positions(const System& system, const Layout& layout, Complex omega,
                                        int points) {
  constexpr double wavelengths = 2, least_lengths = 8, most_lengths = 400;
  const double reach = omega == 0.0 ? least_lengths * layout.length
                                    : std::clamp(wavelengths * 2 * std::numbers::pi / std::abs(omega),
                                                 least_lengths * layout.length, most_lengths * layout.length);
  const auto real = [](const Point& point) { return real_position(point, {}).value_or(0); };
  auto [low, high] = std::minmax({real(system.boundaries[0].point), real(system.boundaries[1].point)});
  const std::vector<Break>& breaks = system.layers.breaks;
  if (std::isinf(low))
    low = std::min(layout.match, breaks.empty() ? HUGE_VAL : real({"", breaks.front().position})) - reach;
  if (std::isinf(high))
    high = std::max(layout.match, breaks.empty() ? -HUGE_VAL : real({"", breaks.back().position})) + reach;
  std::vector<Rational> positions;
  positions.reserve(points);
  // A hair to one side, so that none falls on a break.
  for (int k = 0; k < points; ++k)
    positions.push_back(Rational::from_double(low + (high - low) * (k + 0.5) / points) +
                        Rational::from_double(0x1p-70 * (high - low)));
  return positions;
}

/// The components of Y that its layer has, at each point.
void observe_components(DrivenSystem& driven, const std::vector<Rational>& positions) {
  driven.observables.clear();
  for (const Rational& position : positions) {
    const Point point{"", position};
    for (const std::string& name : piece_at(driven.system, point, Approach::from_above).unknowns) {
      const size_t primes = std::ranges::count(name, '\'');
      driven.observables.push_back(
          {false, point, {{{name.substr(0, name.size() - primes), primes}, 1}}, name});
    }
  }
}

std::vector<Derived> all_readings(const DrivenSystem& driven) {
  Derived all{{}, [](const Outcome& outcome, const Trial& /*trial*/) {
                return TrialResult{outcome.values, ""};
              }};
  for (size_t k = 0; k < driven.observables.size(); ++k) all.readings.push_back(k);
  return {all};
}

}  // namespace

struct Response::State {
  explicit State(Load loader, const Derivation& derivation = reports_of)
      : load(std::move(loader)),
        driven(load(std::nullopt)),
        affine(affine_system(driven)),
        solver(load, driven, affine, derivation) {}

  Load load;
  DrivenSystem driven;
  AffineSystem affine;
  Solver solver;
};

Response::Response(Load load) : state_(std::make_shared<State>(std::move(load))) {
  if (!state_->driven.has_sources)
    throw InputError("the file has no source(), in an equation or after 'where', so nothing drives it");
  const auto is_fixed = [&](const Scalar& value) {
    return !depends_on_frequency(value, state_->driven.system);
  };
  if (std::ranges::any_of(state_->affine.constraints, is_fixed)) throw InputError(breaks_constraint);
}

void Response::prepare() const { state_->solver.shared(); }

std::vector<Answer> Response::at(std::span<const ExactValue> frequencies, int digits) const {
  const auto compute = [&](bool is_alternative) {
    if (!is_alternative) return state_->solver.at(frequencies, digits);
    return Solver(state_->load, state_->driven, state_->affine, reports_of).at(frequencies, digits);
  };
  const bool is_tabulated = has_tables(state_->affine.system);
  std::vector<Estimates> found = is_tabulated ? over_alternatives(compute) : compute(false);
  const auto count = std::ssize(state_->driven.system.reports);
  std::vector<Answer> answers;
  for (auto first = found.begin(); answers.size() < frequencies.size(); first += count) {
    Answer& answer = answers.emplace_back(
        Answer{{std::make_move_iterator(first), std::make_move_iterator(first + count)}});
    answer.has_tables = is_tabulated;
    for (Estimates& value : answer.values) {
      for (Estimate& number : value.numbers) number = without_noise(number);
    }
  }
  return answers;
}

Profile Response::profile(const ExactValue& frequency, int points) const {
  constexpr int digits = 9;
  const std::vector<Rational> positions = profile_positions(
      state_->affine.system, state_->solver.layout_at(frequency), frequency.ball().to_complex(), points);
  State own(
      [&](const std::optional<ExactValue>& value) {
        DrivenSystem driven = state_->load(value);
        observe_components(driven, positions);
        return driven;
      },
      all_readings);
  const Estimates found = own.solver.at(std::span(&frequency, 1), digits)[0];
  if (!found.failure.empty()) throw ComputeError(found.failure);
  if (found.numbers.size() != own.driven.observables.size())
    throw ComputeError("the first-order system has other components at this frequency");
  const std::vector<std::string> names = all_components(own.driven.system);
  Profile profile;
  for (size_t k = 0; k < found.numbers.size(); ++k) {
    const Observable& observable = own.driven.observables[k];
    if (k == 0 || observable.point.position != own.driven.observables[k - 1].point.position) {
      profile.positions.push_back(positions[profile.positions.size()].to_double());
      profile.values.emplace_back(names.size(), Complex(NAN, NAN));
    }
    profile.values.back()[std::ranges::find(names, observable.text) - names.begin()] =
        without_noise(found.numbers[k]).value.to_complex();
  }
  return profile;
}

}  // namespace qnmasym::inline response
