#include "response/evolution.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numbers>

#include "continuation/values/reports.h"
#include "language/semantics/load.h"
#include "modes/tables.h"
#include "response/bromwich.h"
#include "response/initial_values.h"
#include "response/propagation.h"
#include "scattering/table_error.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"

// The signal steps at t = 0, which a filter hides only from a distance. So the times fall into bands, and
// each band has its own line: an early one reaches high frequencies in wide steps, and needs only the data
// nearby.
namespace qnmasym::inline response {
namespace {

constexpr double band_ratio = 4;                       // of the last time of a band to the first
constexpr double spare_digits = 2;                     // of the aliasing, under those asked
constexpr double safety = 4, allowed_share = 1.0 / 8;  // of a difference; and of 10^-digits, for the error
constexpr double other_period = 1.09, other_window = 1.1, lower_flat = 0.8, lower_width = 0.9;
constexpr double flat_growth = 1.4, width_growth = 1.5;  // from one round to the next
constexpr int least_rounds = 4, most_rounds = 12, most_raises = 2, blind_digits = 8;
constexpr double most_steps = 1e5;  // in a band, after which a front is left unresolved

Wide distance(const std::vector<Big>& a, const std::vector<Big>& b) {
  Wide largest = 0;
  for (size_t k = 0; k < a.size(); ++k) largest = std::max(largest, (a[k] - b[k]).size());
  return largest;
}

/// Whether the transform is real on the imaginary axis.
bool has_real_signal(const AffineSystem& affine) {
  const System& system = affine.system;
  const auto is_numbered = [](const Boundary& boundary) { return boundary.condition == Condition::chosen; };
  if (std::ranges::any_of(system.boundaries, is_numbered)) return false;
  const Precision precision(256);
  const auto is_real = [&](const std::vector<Scalar>& scalars, double r) {
    Valuation values;
    values.place(system.frequency, Complex(0, 0.7137));
    values.place(system.variable, r);
    return std::ranges::all_of(scalars, [&](const Scalar& scalar) {
      const Ball value = values(scalar);
      return value.is_finite() && arb_contains_zero(acb_imagref(value.get())) != 0;
    });
  };
  const auto real = [](const Point& point) { return real_position(point, {}).value_or(0); };
  const auto [low, high] = std::minmax({real(system.boundaries[0].point), real(system.boundaries[1].point)});
  std::vector<double> ends{low};
  for (const Break& edge : system.layers.breaks) {
    ends.push_back(real({"", edge.position}));
    if ((edge.jump && !is_real(edge.jump->entries(), 0)) ||
        (edge.match && !is_real(side_by_side(edge.match->below, edge.match->above).entries(), 0)))
      return false;
  }
  ends.push_back(high);
  const std::vector<Matrix> matrices = matrices_of(system);
  for (size_t k = 0; k < matrices.size(); ++k) {
    if (!is_real(matrices[k].entries(), interior(ends[k], ends[k + 1]))) return false;
  }
  for (const Boundary& boundary : system.boundaries) {
    const size_t k = real(boundary.point) == low ? 0 : matrices.size() - 1;
    for (const LinearCondition& condition : boundary.linear) {
      if (!is_real(condition.row, interior(ends[k], ends[k + 1]))) return false;
    }
  }
  return std::ranges::all_of(
      affine.readings, [&](const Reading& reading) { return is_real(reading.row, real(reading.point)); });
}

/// What the bands of a run share.
struct Run {
  const DrivenSystem& driven;
  const Medium& medium;
  Propagation& propagation;
  double growth;  // a rate that the signal does not outgrow
  bool is_real;
  int threads;
};

class Band {
 public:
  /// The times fall. `digits` are relative to the data, and to what arrives later.
  Band(const Run& run, std::span<const Ball> times, double digits)
      : run_(run),
        times_(times),
        first_(times.back().to_complex().real()),
        last_(times.front().to_complex().real()),
        depth_(digits * std::numbers::ln10),
        line_(line(Variant::first)),
        errors_(times.size(), wide::infinity),
        earlier_(errors_) {
    for (const std::string& failure : line_.problem().divergences(Complex(0, shape(Variant::first).height))) {
      if (!failure.empty()) throw ComputeError("with the initial data as a source, " + failure);
    }
    std::vector<Detail> details = line_.start();
    keep_telling(details, run.driven, depth_);
    const double depth = depth_ * (1 + last_ / shape(Variant::first).period);
    filter_ = {run.propagation.bandwidth(details), 2 * std::sqrt(depth_ + 2) / first_ / lower_width, depth};
    sum();
  }

  /// Widens the filter until it changes no value by more than the tolerance, and then checks on another line.
  void settle(Wide tolerance) {
    const Wide lost =
        least_value * filter_.end() * wide::exp(static_cast<Wide>(shape(Variant::first).height * last_));
    const Wide noise = safety * wide::exp(-static_cast<Wide>(depth_)) * line_.magnitude() + lost;
    enough_ = std::max(tolerance / 2, noise);
    for (int round = 1; round < most_rounds && std::ranges::max(errors_) > enough_; ++round) {
      if (round >= least_rounds && line_.steps() > most_steps) break;
      filter_.flat *= flat_growth;
      filter_.width *= width_growth;
      sum();
    }
    BromwichLine other = line(Variant::independent);
    other.start();
    const Signal check = other.signal(lower(), times_);
    const Precision precision(64);
    for (size_t k = 0; k < times_.size(); ++k) {
      is_rough_.push_back(errors_[k] > enough_);
      // At a kink the error falls only as a power of the bandwidth. Beside a step it may not have begun to
      // fall.
      if (is_rough_[k]) errors_[k] = errors_[k] > earlier_[k] ? wide::infinity : errors_[k] + earlier_[k];
      errors_[k] += safety * distance(signal_[k], check[k]) + lost;
    }
  }

  const Signal& signal() const { return signal_; }
  const std::vector<Wide>& errors() const { return errors_; }
  double bandwidth() const { return filter_.flat; }
  /// Whether a front passes too near that time.
  bool is_rough(size_t k) const { return is_rough_[k]; }

 private:
  /// A longer period takes more frequencies and magnifies their rounding less, which may keep them in
  /// doubles.
  BromwichLine::Shape shape(Variant variant) const {
    constexpr double long_period = 4, short_period = 2.5, bits_in_doubles = 50;
    const double bits = depth_ / std::numbers::ln2;
    const double ratio = bits * (1 + 1 / long_period) <= bits_in_doubles ? long_period : short_period;
    const double period = ratio * last_ * (variant == Variant::first ? 1 : other_period);
    return {run_.growth + depth_ / period, period, std::max(std::lround(bits * (1 + 1 / ratio)), 24L),
            variant, run_.is_real};
  }
  /// Where the data are cut off a front starts, which must keep as far from the times as t = 0 does.
  BromwichLine line(Variant variant) const {
    const double observer = real_position(run_.medium.readings[0].point, {}).value_or(0);
    const double time = (last_ + first_) * (variant == Variant::first ? 1 : other_window);
    return {run_.medium, run_.propagation.domain_of_dependence(observer, time), shape(variant), run_.threads};
  }
  Filter lower() const { return {lower_flat * filter_.flat, lower_width * filter_.width, filter_.depth}; }

  void sum() {
    signal_ = line_.signal(filter_, times_);
    const Signal coarse = line_.signal(lower(), times_);
    const Precision precision(64);
    earlier_ = errors_;
    for (size_t k = 0; k < times_.size(); ++k) errors_[k] = safety * distance(signal_[k], coarse[k]);
  }

  const Run& run_;
  std::span<const Ball> times_;
  double first_, last_;
  double depth_;  // errors of exp(-depth) are aimed at
  BromwichLine line_;
  Filter filter_{};
  Signal signal_;
  std::vector<Wide> errors_, earlier_;  // the second of the round before
  std::vector<bool> is_rough_;
  Wide enough_ = 0;
};

std::deque<Band> bands_of(const Run& run, std::span<const Ball> times, double digits) {
  std::deque<Band> bands;
  while (!times.empty()) {
    const auto count = std::ranges::count_if(
        times, [&](const Ball& time) { return band_ratio * time.size() >= times[0].size(); });
    bands.emplace_back(run, times.first(count), digits);
    times = times.subspan(count);
  }
  return bands;
}

/// The largest modulus that is certain.
Wide scale_of(const std::deque<Band>& bands, Wide least, bool is_settled) {
  for (const Band& band : bands) {
    for (size_t k = 0; k < band.signal().size(); ++k) {
      for (const Big& value : band.signal()[k]) {
        const Wide modulus = wide::exp(static_cast<Wide>(quick_log(value).real()));
        least = std::max(least, modulus - (is_settled ? band.errors()[k] : 0));
      }
    }
  }
  return least;
}

/// For each of the falling times, each reading. `scale` is the largest value, and is raised by them.
std::vector<Estimates> signal_at(Run& run, std::span<const Ball> times, int digits, Wide& scale) {
  const Wide share = allowed_share * wide::pow(Wide(10), -digits), given = scale;
  std::deque<Band> bands;
  double working = digits + spare_digits;
  for (int raises = 0;; ++raises) {
    bands = bands_of(run, times, working);
    const Wide rough_scale = scale_of(bands, given, false);
    Wide worst = 0;
    for (Band& band : bands) {
      band.settle(share * rough_scale);
      for (size_t k = 0; k < band.errors().size(); ++k)
        worst = std::max(worst, band.is_rough(k) ? 0 : band.errors()[k]);
    }
    // The other lines lie higher, and the data hold no higher frequency than the last band does.
    const double growth =
        run.propagation.growth_rate_up_to(bands[0].bandwidth() / lower_flat, run.growth, run.threads);
    if (growth > run.growth + 1 / times[0].to_complex().real()) {
      run.growth = growth;
      continue;
    }
    scale = scale_of(bands, given, true);
    if (worst <= share * scale || raises >= most_raises ||
        (scale == 0 && (raises > 0 || rough_scale < least_value)))
      break;
    working += scale > worst ? static_cast<double>(wide::log10(worst / (share * scale))) + 1 : blind_digits;
  }
  std::vector<Estimates> values;
  for (const Band& band : bands) {
    for (size_t k = 0; k < band.errors().size(); ++k) {
      const Wide error = std::max(band.errors()[k], share * scale);
      for (const Big& value : band.signal()[k]) {
        values.push_back(wide::isinf(error) || (band.is_rough(k) && error > scale / 16)
                             ? Estimates{{}, "a step in the signal passes too near this time"}
                             : Estimates{{{value.to_ball(), error}}, ""});
      }
    }
  }
  return values;
}

}  // namespace

struct Evolution::State {
  explicit State(const DrivenSystem& system)
      : driven(system),
        problem(initial_value_problem(driven)),
        free(driven.system, wanted_by(problem.transformed)) {}

  DrivenSystem driven;
  InitialValueProblem problem;
  FreeProblem free;
};

Evolution::Evolution(const DrivenSystem& driven) : state_(std::make_shared<const State>(driven)) {}

std::vector<Answer> Evolution::at(std::span<const ExactValue> times, int digits, int threads) const {
  constexpr double growth_floor = 0.4;  // over the last time
  const InitialValueProblem& problem = state_->problem;
  const long bits = 8 * digits + 200;
  const Precision precision(bits);
  std::vector<size_t> order;
  for (size_t k = 0; k < times.size(); ++k) {
    if (!times[k].re.is_zero()) order.push_back(k);
  }
  std::ranges::stable_sort(order, std::greater(), [&](size_t k) -> const Rational& { return times[k].re; });
  std::vector<Ball> falling;
  falling.reserve(order.size());
  for (const size_t k : order)
    falling.push_back((times[k].gaussian ? times[k].ball()
                                         : Valuation().accurate(read_number(times[k].text, "--times"), bits))
                          .midpoint());

  Answer start{{}, "", has_tables(problem.transformed.system)};
  Wide least_scale = 0;
  for (const std::optional<Scalar>& value : problem.start) {
    const Ball number = Valuation().accurate(value.value_or(0), bits).midpoint();
    start.values.push_back(value ? Estimates{{{number, allowed_error(number, digits)}}, ""}
                                 : Estimates{{}, "the data give it no one value at t = 0"});
    if (order.size() < times.size()) least_scale = std::max<Wide>(least_scale, std::abs(number.to_complex()));
  }
  std::vector<Answer> answers(times.size(), start);
  if (order.empty()) return answers;

  Propagation propagation(state_->free);
  double growth = propagation.growth_rate(growth_floor / times[order[0]].re.to_double(), threads);
  Wide scale = least_scale;
  const auto compute = [&](bool is_alternative) {
    const std::optional<FreeProblem> other =
        is_alternative
            ? std::make_optional<FreeProblem>(state_->driven.system, wanted_by(problem.transformed))
            : std::nullopt;
    const FreeProblem& free = other ? *other : state_->free;
    const Medium medium(problem.transformed, free);
    Run run{state_->driven, medium, propagation, growth, has_real_signal(problem.transformed), threads};
    Wide own = least_scale;
    std::vector<Estimates> values = signal_at(run, falling, digits, is_alternative ? own : scale);
    growth = run.growth;
    return values;
  };
  std::vector<Estimates> found = start.has_tables ? over_alternatives(compute) : compute(false);
  for (size_t k = 0; k < found.size(); ++k) {
    Answer& answer = answers[order[k / problem.names.size()]];
    for (Estimate& number : found[k].numbers) {
      const Wide error = number.error;
      number = without_noise(number);
      if (scale == 0 || error <= 2 * allowed_share * wide::pow(Wide(10), -digits) * scale) continue;
      answer.shortfall = fmt::format(
          "only {} of the {} digits are reached: a front passes near this time, or tables limit them",
          std::max(0L, std::lround(std::floor(wide::log10(scale / error / 4)))), digits);
    }
    answer.values[k % problem.names.size()] = std::move(found[k]);
  }
  return answers;
}

}  // namespace qnmasym::inline response
