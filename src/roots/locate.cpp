#include "roots/locate.h"

#include "numeric/numbers.h"
#include "numeric/quick_roots.h"
#include "roots/interpolant.h"
#include "support/parallel.h"

namespace qnmasym::inline roots {
namespace {

constexpr double linear_share = 0x1p-12;  // of the reach
constexpr int most_rounds = 14;
constexpr double accepted_error = 0x1p-20;  // of the reach, as the last coefficients bound it
constexpr double resolution = 0x1p-50;      // of |z|: the nodes are doubles
constexpr double most_noise = 0x1p-5;       // of the values, for a circle to say anything
constexpr double most_tail = 0.05;          // the same for the last coefficients
constexpr double most_shrinking = 64;       // of the circle in a round; noise grows as much
constexpr double reach_of_factors = 16;     // in reaches; those farther off only add to the trend
constexpr long first_bits = 22, needed_bits = 26, wanted_bits = 44;
constexpr long spare_bits = 8;  // for cancellation within a step, without which the steps are short
constexpr long most_bits = 2000;

long bits_in(double ratio) { return std::lround(std::log2(std::clamp(ratio, 1e-300, 1e300))); }

/// The search from one guess.
class Hunt {
 public:
  Hunt(const Guess& guess, const Domain& domain, const Deflation& deflation)
      : guess_(guess), centre_(guess.place.z) {
    guess_.reach = std::min(guess.reach, 0.75 * distance_to(domain.singular_points(), centre_));
    radius_ = std::max(std::min(guess.radius, guess_.reach / 4), std::abs(centre_) * resolution * 0x1p10);
    known_ = deflation.near(guess.place, reach_of_factors * guess_.reach, domain);
    const bool close = radius_ * 16 < guess_.reach;
    nodes_ = radius_ < linear_share * guess_.reach ? few_nodes : usual_nodes;
    bits_ = close ? bits_for(guess.loss) : first_bits + guess.loss;
  }

  bool is_open() const { return open_; }
  std::vector<Zero>& zeros() { return zeros_; }

  void add_probes(std::vector<Probe>& probes) const {
    for (int j = 0; j <= nodes_; ++j) {
      probes.push_back({node(j), guess_.place.from, bits_, j < nodes_ ? Variant::first : Variant::second});
    }
  }

  /// With the values of those probes.
  void advance(const Value* first) {
    const std::span<const Value> values(first, nodes_ + 1);
    open_ = ++rounds_ < most_rounds;
    const auto is_void = [](const Value& value) { return value.failure != nullptr || value.value.is_zero(); };
    if (std::ranges::any_of(values, is_void)) return raise_precision(4);
    std::vector<Complex> logs(nodes_);
    for (int j = 0; j < nodes_; ++j) logs[j] = quick_log(values[j].value) - known_.log(node(j));
    const double first_error = std::exp2(-agreement(values[0], values[nodes_], bits_));
    Interpolant circle(logs, first_error, false);
    // A zero near the circle feigns a trend, and taking that out would spoil a polynomial.
    if (Interpolant level(logs, first_error, true); nodes_ > few_nodes && !(circle.tail < level.tail))
      circle = std::move(level);
    nodes_ = usual_nodes;
    if (!(circle.noise < most_noise)) return raise_precision(1);
    const long lost = bits_ + bits_in(std::max(circle.noise, std::ldexp(1.0, -static_cast<int>(bits_))));
    if (!(circle.tail < most_tail)) return redraw(centre_, radius_ / 3, lost, false);
    std::vector<Complex> roots = quick_roots(circle.coefficients);
    if (roots.empty()) return give_up();
    std::ranges::sort(roots, {}, [](Complex w) { return std::norm(w); });
    const Complex w = roots[0];
    const double error = radius_ * circle.shift_of(w, circle.tail + circle.noise);
    if (std::abs(w) > 1) return walk_towards(w, error, lost);
    if (std::abs(w) < 0.5 && error <= goal()) return accept(circle, roots);
    const double smaller = std::clamp(32 * error, radius_ / most_shrinking, radius_ / 2);
    redraw(centre_ + w * radius_, std::max(smaller, 256 * goal()), lost, true);
  }

 private:
  Complex node(int j) const { return centre_ + unit_nodes(nodes_)[j % nodes_] * radius_; }
  double goal() const { return std::max(accepted_error * guess_.reach, 16 * resolution * std::abs(centre_)); }
  void give_up() { open_ = false; }

  /// No more than the arithmetic has that is enough.
  static long bits_for(long loss) {
    return std::clamp(Effort{loss + needed_bits}.precision() - spare_bits, loss + needed_bits,
                      loss + wanted_bits);
  }

  void raise_precision(int rounds) {
    bits_ = raised_bits(bits_, 0, first_bits);
    rounds_ += rounds - 1;
    if (bits_ > most_bits) give_up();
  }

  /// `lost` bits were lost on the last circle.
  void redraw(Complex centre, double radius, long lost, bool closing_in) {
    // Noise is relative to the values, and those shrink with the circle.
    const long loss = std::max(0L, lost - bits_in(guess_.reach / radius_));
    const long least = lost + std::max(0L, bits_in(radius_ / radius)) * 2 + first_bits / 2;
    bits_ = std::max(closing_in ? bits_for(loss) : lost + first_bits, least);
    if (closing_in && radius >= radius_) bits_ = std::max(bits_, lost + 2 * wanted_bits);
    centre_ = centre;
    radius_ = radius;
    if (std::abs(centre_ - guess_.place.z) + radius_ > 1.25 * guess_.reach) give_up();
  }

  /// Outside the circle the polynomial gives the direction, but hardly the distance.
  void walk_towards(Complex w, double error, long lost) {
    constexpr double longest_stride = 3, unsure = 0.3;
    const double distance = std::abs(w) * radius_, stride = std::min(distance, longest_stride * radius_);
    const bool sure = error < unsure * radius_ && distance < guess_.reach;
    const Complex centre = centre_ + w / std::abs(w) * (sure ? distance : stride);
    const double radius = sure ? std::max(radius_ / 4, 4 * error) : std::min(3 * radius_, guess_.reach / 4);
    redraw(centre, radius, lost, false);
  }

  void accept(const Interpolant& circle, const std::vector<Complex>& roots) {
    for (const Complex w : roots) {
      const double error = radius_ * circle.shift_of(w, circle.tail + circle.noise);
      if (std::abs(w) >= 0.5 || error > 4 * goal()) break;
      const Complex z = centre_ + w * radius_;
      const double unit = std::max(std::abs(z), guess_.reach);
      const long loss = std::max(0L, bits_ + bits_in(radius_ * circle.noise / unit));
      zeros_.push_back({{z, guess_.place.from}, error + resolution * unit, guess_.reach, loss, bits_});
    }
    open_ = false;
  }

  Guess guess_;
  Deflation known_;
  Complex centre_;
  double radius_;
  long bits_;
  int nodes_, rounds_ = 0;
  bool open_ = true;
  std::vector<Zero> zeros_;
};

}  // namespace

std::vector<std::vector<Zero>> locate(const AnalyticFunction& function, const Domain& domain,
                                      const Deflation& deflation, const std::vector<Guess>& guesses,
                                      double& cost) {
  std::vector<Hunt> hunts;
  hunts.reserve(guesses.size());
  for (const Guess& guess : guesses) hunts.emplace_back(guess, domain, deflation);
  while (std::ranges::any_of(hunts, &Hunt::is_open)) {
    std::vector<Probe> probes;
    std::vector<std::pair<Hunt*, size_t>> due;  // with the index of its first probe
    for (Hunt& hunt : hunts) {
      if (!hunt.is_open()) continue;
      due.emplace_back(&hunt, probes.size());
      hunt.add_probes(probes);
    }
    const std::vector<Value> values = function.evaluate(probes);
    for (const Value& value : values) cost += value.cost;
    parallel_for(static_cast<int>(due.size()), function.threads(), [&, bits = Precision::bits()](int k) {
      const Precision precision(bits);
      due[k].first->advance(&values[due[k].second]);
    });
  }
  std::vector<std::vector<Zero>> found;
  found.reserve(hunts.size());
  for (Hunt& hunt : hunts) {
    for (Zero& zero : hunt.zeros()) zero.place = domain.anchored(zero.place);
    found.push_back(std::move(hunt.zeros()));
  }
  return found;
}

}  // namespace qnmasym::inline roots
