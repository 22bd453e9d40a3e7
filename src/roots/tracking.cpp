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

/// An extrapolation must also account for most of the motion: that is the guard against zeros not in the
/// list.
bool as_predicted(const std::vector<Move>& moves, const Move& move, bool extrapolated, double largest) {
  if (!move.to) return false;
  const double miss = std::abs(*move.to - move.predicted);
  if (miss > room(moves, move, largest)) return false;
  return !extrapolated || miss <= std::abs(*move.to - move.from) / 8 + 1e-5 * scale_of(*move.to, largest);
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
    for (size_t i = 0; i < zeros.size(); ++i) tracks_.push_back({i, zeros[i], 0});
  }

  bool done() const { return reached_ == ticks || tracks_.empty(); }

  /// The smallest step is always taken, and drops the zeros that it cannot follow.
  void try_step(const ParameterPath& path) {
    const long step = std::min({step_, ticks - reached_, longest_step()});
    std::vector<Move> moves;
    for (const Track& track : tracks_) {
      moves.push_back({track.position, track.position + static_cast<double>(step) * track.velocity, {}});
    }
    const bool good = correct(moves, path(Rational(reached_ + step, ticks)), step == 1);
    if (step > 1 &&
        !(good && (step <= crossing_step || (passes_resolved(moves) && holds_halfway(moves, path, step))))) {
      step_ = std::max(step * 3 / 7, 1L);  // not a half, so that later steps jump over a bad point
      return;
    }
    for (size_t i = 0; i < moves.size(); ++i) {
      tracks_[i].lost = !moves[i].to;
      if (!moves[i].to) continue;
      tracks_[i].velocity = (*moves[i].to - moves[i].from) / static_cast<double>(step);
      tracks_[i].position = *moves[i].to;
    }
    std::erase_if(tracks_, [](const Track& track) { return track.lost; });
    // The scale follows the zeros as they shrink together, but not all the way while one passes through 0.
    largest_ /= 4;
    for (const Track& track : tracks_) largest_ = std::max(largest_, std::abs(track.position));
    step_ = reached_ == 0 && step == first_step ? ticks : 2 * step;
    reached_ += step;
    last_step_ = step;
  }

  void report(std::vector<std::optional<Complex>>& ends) const {
    for (const Track& track : tracks_) ends[track.index] = track.position;
  }

 private:
  struct Track {
    size_t index;
    Complex position, velocity;  // per tick
    bool lost = false;
  };

  /// A wild extrapolation would ask for frequencies far larger than any zero, where each evaluation is slow.
  long longest_step() const {
    double longest = ticks;
    for (const Track& track : tracks_) {
      if (track.velocity != 0.0)
        longest =
            std::min(longest, std::max(std::abs(track.position), 0.1 * largest_) / std::abs(track.velocity));
    }
    return std::max(static_cast<long>(longest), 1L);
  }

  bool correct(std::vector<Move>& moves, const Corrector& corrector, bool smallest) const {
    if (!corrector) return false;
    for (Move& move : moves) {
      move.to = corrector(move.predicted, 2 * room(moves, move, largest_));
      if (as_predicted(moves, move, reached_ > 0 && !smallest, largest_)) continue;
      if (!smallest) return false;
      move.to.reset();
    }
    return true;
  }

  /// A long step can land on a neighbour that happens to lie where the zero was predicted. The parabola
  /// through the last three positions then has no zero on it halfway.
  bool holds_halfway(const std::vector<Move>& moves, const ParameterPath& path, long step) const {
    if (reached_ == 0) return true;
    const long half = step / 2;
    const Corrector corrector = path(Rational(reached_ + half, ticks));
    const double along = static_cast<double>(half) / static_cast<double>(step);
    const double bend =
        along * static_cast<double>(half + last_step_) / static_cast<double>(step + last_step_);
    return corrector && std::ranges::all_of(moves, [&](const Move& move) {
             const Complex miss = *move.to - move.predicted;
             const Complex expected = move.from + along * (move.predicted - move.from) + bend * miss;
             const std::optional<Complex> zero = corrector(expected, 2 * room(moves, move, largest_));
             return zero && std::abs(*zero - expected) <=
                                std::abs(*move.to - move.from) / 2000 + 1e-5 * scale_of(*zero, largest_);
           });
  }

  std::vector<Track> tracks_;
  double largest_;
  long reached_ = 0, step_ = first_step, last_step_ = 0;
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
  for (const MovingZero& zero : before)
    moves.push_back({zero.position, zero.position + zero.displacement, {}});
  std::vector<Complex> origins;
  const double largest = largest_of(zeros);
  for (const Complex z : zeros) {
    Move& move =
        *std::ranges::min_element(moves, {}, [z](const Move& m) { return std::abs(m.predicted - z); });
    if (move.to) return {};
    move.to = z;
    if (!as_predicted(moves, move, true, largest)) return {};
    origins.push_back(move.from);
  }
  if (!passes_resolved(moves)) return {};
  return origins;
}

bool same_zero(Complex a, Complex b, double largest) {
  return std::abs(a - b) <= 1e-5 * scale_of(a, largest);
}

}  // namespace qnmasym::inline roots
