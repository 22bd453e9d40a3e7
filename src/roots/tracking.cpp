#include "roots/tracking.h"

#include <algorithm>
#include <cmath>

namespace qnmasym::inline roots {
namespace {

constexpr long ticks = 1 << 14;  // the path in its smallest steps
constexpr long first_step = ticks / 64;
/// Zeros that pass each other within a step this short are taken to cross.
constexpr long crossing_step = ticks / 256;
constexpr int most_steps = 1000;
constexpr size_t longest_trail = 3;  // positions, from which the next is extrapolated
constexpr double aimed_gain = 0.8;   // of the step that would just be allowed

/// One zero's part in a step.
struct Move {
  Complex from, predicted;
  std::optional<Complex> to;
};

double scale_of(Complex z, double largest) { return std::max(std::abs(z), 0.01 * largest); }

double largest_of(const std::vector<Complex>& zeros) {
  double largest = 0;
  for (const Complex z : zeros) largest = std::max(largest, std::abs(z));
  return largest;
}

/// How far from its prediction a zero may lie and still be mistaken for no other.
double room(const std::vector<Move>& moves, const Move& move, double largest) {
  const double scale = scale_of(move.predicted, largest);
  double distance = 0.2 * scale;
  for (const Move& other : moves) {
    if (&other != &move) distance = std::min(distance, std::abs(other.predicted - move.predicted));
  }
  return std::max(distance / 4, 1e-6 * scale);
}

/// How far a zero lies from its prediction, over what is allowed. An extrapolation must also account for most
/// of the motion: that is the guard against zeros not in the list.
double strain_of(const std::vector<Move>& moves, const Move& move, bool extrapolated, double largest) {
  if (!move.to) return HUGE_VAL;
  const double foreseeable =
      extrapolated ? std::abs(*move.to - move.from) / 8 + 1e-5 * scale_of(*move.to, largest) : HUGE_VAL;
  return std::abs(*move.to - move.predicted) / std::min(room(moves, move, largest), foreseeable);
}

/// The last positions of a zero, each at its tick.
using Trail = std::vector<std::pair<long, Complex>>;

/// Lagrange's polynomial through them.
Complex interpolated(const Trail& trail, long tick) {
  Complex sum;
  for (auto [own, term] : trail) {
    for (const auto& [other, position] : trail) {
      if (other != own) term *= static_cast<double>(tick - other) / static_cast<double>(own - other);
    }
    sum += term;
  }
  return sum;
}

/// No two zeros move, relative to each other, by more than their distance.
bool passes_resolved(const std::vector<Move>& moves) {
  for (size_t i = 0; i < moves.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const Complex before = moves[i].from - moves[j].from;
      const Complex after = *moves[i].to - *moves[j].to;
      if (std::abs(after - before) > std::min(std::abs(before), std::abs(after))) return false;
    }
  }
  return true;
}

class Follower {
 public:
  explicit Follower(const std::vector<Complex>& zeros) : largest_(largest_of(zeros)) {
    for (size_t i = 0; i < zeros.size(); ++i) tracks_.push_back({i, {{0, zeros[i]}}});
  }

  bool done() const { return reached_ == ticks || tracks_.empty(); }

  /// The smallest step is always taken, and drops the zeros that it cannot follow.
  void try_step(const ParameterPath& path) {
    const long step = std::min({step_, ticks - reached_, longest_step()});
    std::vector<Move> moves;
    moves.reserve(tracks_.size());
    for (const Track& track : tracks_)
      moves.push_back({track.position(), interpolated(track.trail, reached_ + step), {}});
    double strain = correct(moves, path(Rational(reached_ + step, ticks)), step == 1);
    if (strain <= 1 && step > crossing_step)
      strain = passes_resolved(moves) ? std::max(strain, strain_halfway(moves, path, step)) : HUGE_VAL;
    // The strains grow about as the square of the step.
    const double gain = aimed_gain / std::sqrt(strain);
    if (step > 1 && !(strain <= 1)) {
      // Never a half, so that later steps jump over a bad point.
      const double share = std::isfinite(strain) ? std::clamp(gain, 1.0 / 7, 5.0 / 7) : 3.0 / 7;
      step_ = std::max(static_cast<long>(static_cast<double>(step) * share), 1L);
      return;
    }
    for (size_t i = 0; i < moves.size(); ++i) {
      Trail& trail = tracks_[i].trail;
      tracks_[i].lost = !moves[i].to;
      // The smallest step may have passed a kink.
      if (step == 1 || trail.size() == longest_trail)
        trail.erase(trail.begin(), trail.end() - (step == 1 ? 1 : 2));
      if (moves[i].to) trail.emplace_back(reached_ + step, *moves[i].to);
    }
    std::erase_if(tracks_, [](const Track& track) { return track.lost; });
    // The scale follows the zeros as they shrink together, but not all the way while one passes through 0.
    largest_ /= 4;
    for (const Track& track : tracks_) largest_ = std::max(largest_, std::abs(track.position()));
    step_ = reached_ == 0 && step == first_step ? ticks
            : step <= crossing_step             ? 2 * step
                                    : std::lround(static_cast<double>(step) * std::clamp(gain, 1.0, 3.0));
    reached_ += step;
  }

  void report(std::vector<std::optional<Complex>>& ends) const {
    for (const Track& track : tracks_) ends[track.index] = track.position();
  }

 private:
  struct Track {
    size_t index;
    Trail trail;
    bool lost = false;

    Complex position() const { return trail.back().second; }
  };

  /// A wild extrapolation would ask for frequencies far larger than any zero, where each evaluation is slow.
  long longest_step() const {
    long longest = ticks;
    for (const Track& track : tracks_) {
      const double farthest = std::max(std::abs(track.position()), 0.1 * largest_);
      while (longest > 1 &&
             std::abs(interpolated(track.trail, reached_ + longest) - track.position()) > farthest)
        longest = longest * 3 / 4;
    }
    return longest;
  }

  /// Returns the largest strain.
  double correct(std::vector<Move>& moves, const Corrector& corrector, bool smallest) const {
    if (!corrector) return HUGE_VAL;
    double largest = 0;
    for (Move& move : moves) {
      move.to = corrector(move.predicted, 2 * room(moves, move, largest_));
      const double strain = strain_of(moves, move, reached_ > 0 && !smallest, largest_);
      if (strain <= 1) {
        largest = std::max(largest, strain);
      } else if (smallest) {
        move.to.reset();
      } else {
        return strain;
      }
    }
    return largest;
  }

  /// A long step can land on a neighbour that happens to lie where the zero was predicted. The polynomial
  /// through the last positions then has no zero on it halfway.
  double strain_halfway(const std::vector<Move>& moves, const ParameterPath& path, long step) const {
    if (reached_ == 0) return 0;
    const Corrector corrector = path(Rational(reached_ + step / 2, ticks));
    double largest = corrector ? 0 : HUGE_VAL;
    for (size_t i = 0; i < moves.size() && largest <= 1; ++i) {
      Trail trail = tracks_[i].trail;
      trail.emplace_back(reached_ + step, *moves[i].to);
      const Complex expected = interpolated(trail, reached_ + step / 2);
      const std::optional<Complex> zero = corrector(expected, 2 * room(moves, moves[i], largest_));
      if (!zero) return HUGE_VAL;
      const double allowed = std::abs(*moves[i].to - moves[i].from) / 2000 + 1e-5 * scale_of(*zero, largest_);
      largest = std::max(largest, std::abs(*zero - expected) / allowed);
    }
    return largest;
  }

  std::vector<Track> tracks_;
  double largest_;
  long reached_ = 0, step_ = first_step;
};

}  // namespace

std::vector<std::optional<Complex>> follow_zeros(const std::vector<Complex>& zeros,
                                                 const ParameterPath& path) {
  Follower follower(zeros);
  for (int step = 0; step < most_steps && !follower.done(); ++step) follower.try_step(path);
  std::vector<std::optional<Complex>> ends(zeros.size());
  if (follower.done()) follower.report(ends);
  return ends;
}

std::optional<std::vector<Complex>> evident_origins(const std::vector<Complex>& zeros,
                                                    const std::vector<MovingZero>& before) {
  if (before.size() != zeros.size()) return {};
  std::vector<Move> moves;
  moves.reserve(before.size());
  for (const MovingZero& zero : before) moves.push_back({zero.position, zero.next(), {}});
  std::vector<Complex> origins;
  const double largest = largest_of(zeros);
  for (const Complex z : zeros) {
    Move& move =
        *std::ranges::min_element(moves, {}, [z](const Move& m) { return std::abs(m.predicted - z); });
    if (move.to) return {};
    move.to = z;
    if (!(strain_of(moves, move, true, largest) <= 1)) return {};
    origins.push_back(move.from);
  }
  if (!passes_resolved(moves)) return {};
  return origins;
}

bool same_zero(Complex a, Complex b, double largest) {
  return std::abs(a - b) <= 1e-5 * scale_of(a, largest);
}

}  // namespace qnmasym::inline roots
