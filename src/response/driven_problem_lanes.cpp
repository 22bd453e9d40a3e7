// The work of DrivenProblem in lanes.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "response/driven_problem.h"
#include "response/shooting.h"
#include "scattering/formal_solution.h"
#include "scattering/waves.h"
#include "support/errors.h"

namespace qnmasym::inline response {
namespace {

constexpr int first_stations = 6;
constexpr double other_drive = 0.7853981633974483;
constexpr long tail_bits = 4;       // of the precision, that the sum over a tail may lose
constexpr double mode_share = 0.7;  // of the bits: if more are lost, the two sides share a solution

template <class T>
using Flows = std::vector<Dense<T>>;

/// One End at the arguments of a batch.
template <class T>
class EndInLanes {
 public:
  EndInLanes(const End& end, const Medium& medium, const Batch<T>& batch)
      : end_(end), medium_(medium), batch_(batch) {
    if (end.kind() == End::Kind::wall) {
      space = solution_space((*medium.walls.at(end.side()))(medium.evaluate, batch));
    } else if (end.kind() == End::Kind::anchor) {
      meet(end.anchor(), std::nullopt);
    } else {
      stations_ = end.stations({batch.arguments_of(0), batch.arguments_of(T::width - 1)}, batch.effort.bits,
                               batch.variants[0]);
    }
  }

  /// Doubles the stations of a tail. False if there may be no more.
  bool extend(LegStepper<T>& stepper) {
    const int count = std::min(2 * static_cast<int>(stretches.size()) + first_stations, stations_.most);
    if (count == std::ssize(stretches)) return false;
    const auto run = [&](const Ball& inner, const Ball& outer, Flows<T>& flows, bool may_fade) {
      stepper.run(end_.is_lower() ? outer : inner, end_.is_lower() ? inner : outer, flows, may_fade);
    };
    // In the check the small terms end elsewhere, so that their share shows.
    for (int k = static_cast<int>(stretches.size()); k < count; ++k)
      run(stations_.u(k), stations_.u(k + 1), stretches.emplace_back(),
          k > 0 || batch_.variants[0] == Variant::first);
    const Ball last = stations_.u(count);
    const double r = end_.leg().r_of(last.to_complex().real());
    last_hop.clear();
    if (end_.is_deep(last.to_complex().real())) {
      meet(r, last);
    } else {
      run(last, u_of(r), last_hop, true);
      meet(r, std::nullopt);
    }
    return true;
  }

  /// Why a reading at the boundary has no value.
  std::string failure(size_t reading, int l) const { return shares_[l].failures[reading]; }

  Dense<T> space;
  std::vector<Flows<T>> stretches;  // between two stations, from the innermost
  Flows<T> last_hop;                // from the last one to a point that is a double
  Dense<T> weights;  // each row takes (coefficients of the basis, 1) to a reading at the boundary

 private:
  Ball u_of(double r) const {
    const Coordinate& coordinate = end_.leg().coordinate();
    const Precision precision(Precision::bits() + 2 * Effort::double_bits);
    const Ball offset = (Ball(r) - medium_.evaluate.value(coordinate.origin, Precision::bits())) *
                        static_cast<double>(coordinate.sign);
    return (coordinate.inverted ? Ball(1.0) / offset : offset).midpoint();
  }

  Batch<Big> in_lane(int l) const {
    Batch<Big> one{batch_.effort, {}, {batch_.from[l]}, {batch_.variants[l]}};
    for (const T& argument : batch_.arguments) one.arguments.emplace_back(argument.to_ball(l));
    return one;
  }
  bool repeats(int l) const {
    return l > 0 && batch_.from[l] == batch_.from[l - 1] &&
           batch_.arguments[0].to_ball(l) == batch_.arguments[0].to_ball(l - 1);
  }

  Solutions<T> carried(const PerLane<T, KeptPtr>& kept, double r,
                       const PerLane<T, Departure>& departures) const {
    PerLane<T, Complex> matches;
    matches.fill(r);
    const double cost = batch_.cost;
    Solutions<T> solutions = end_.space().solutions(batch_, kept, matches, departures);
    batch_.cost = cost;
    for (const char* failure : solutions.failure) {
      if (failure != nullptr) throw ComputeError(failure);
    }
    return solutions;
  }

  /// Sets the space at r, or at a deep station.
  void meet(double r, const std::optional<Ball>& deep) {
    if (end_.needs_shares() || deep) return meet_one_by_one(r, deep);
    PerLane<T, KeptPtr> kept;
    for (int l = 0; l < T::width; ++l)
      kept[l] = repeats(l) ? kept[l - 1] : medium_.free.kept(end_.side(), batch_.arguments_of(l), false);
    space = carried(kept, r, {}).columns;
    space.entries.resize(space.entries.size() + space.rows);
  }

  /// A member of the shares, as a column and its factor in each lane.
  std::pair<std::vector<T>, PerLane<T, Big>> member_at(size_t member, double r,
                                                       const std::optional<Ball>& deep) const {
    const BoundaryAlgebra& algebra = medium_.free.side(end_.side());
    PerLane<T, Big> factors;
    if (deep) {
      std::vector<T> column(end_.leg().matrix().rows() - 1);
      for (int l = 0; l < T::width; ++l) {
        const std::vector<Big> y = end_.solution_at(in_lane(l), shares_[l], member, *deep);
        factors[l] = std::ranges::max(y, {}, [](const Big& z) { return quick_log(z).real(); });
        for (size_t i = 0; i < y.size(); ++i) column[i].set(l, (y[i] / factors[l]).to_ball());
      }
      return {column, factors};
    }
    PerLane<T, KeptPtr> kept;
    PerLane<T, Departure> departures;
    for (int l = 0; l < T::width; ++l) {
      const LocalShares& own = shares_[l];
      kept[l] = own.kept;
      if (member == 0 && own.members.size() == own.driven.size() + 1) continue;
      Kept single = single_solution(algebra, own.kept->set, own.members[member]);
      departures[l] = steer(algebra, single);
      kept[l] = std::make_shared<const Kept>(std::move(single));
    }
    const Solutions<T> solution = carried(kept, r, departures);
    for (int l = 0; l < T::width; ++l) factors[l] = solution.factor(l);
    return {solution.columns.entries, factors};
  }

  void meet_one_by_one(double r, const std::optional<Ball>& deep) {
    for (int l = 0; l < T::width && !has_shares_; ++l) {
      shares_[l] = repeats(l) ? shares_[l - 1] : end_.shares(in_lane(l));
      if (shares_[l].members.size() != shares_[0].members.size())
        throw ComputeError("the conditions drive other solutions at other frequencies");
    }
    has_shares_ = true;
    const int all = static_cast<int>(shares_[0].members.size()),
              count = all - static_cast<int>(shares_[0].driven.size());
    space = Dense<T>(end_.leg().matrix().rows() - 1, count + 1);
    weights = Dense<T>(static_cast<int>(end_.readings().size()), count + 1);
    const auto in_lanes = [](const auto& value) {
      T result;
      for (int l = 0; l < T::width; ++l) result.set(l, value(l).to_ball());
      return result;
    };
    for (int j = 0; j < weights.rows; ++j)
      weights(j, count) = in_lanes([&](int l) { return shares_[l].weights[j].back(); });
    for (int k = 0; k < all; ++k) {
      const auto member = member_at(k, r, deep);
      const auto coefficient = [&](int l) {
        return k < count ? inverse(member.second[l]) : shares_[l].driven[k - count];
      };
      const T scale = k < count ? T(1.0) : in_lanes([&](int l) { return coefficient(l) * member.second[l]; });
      for (int i = 0; i < space.rows; ++i) space(i, std::min(k, count)) += member.first[i] * scale;
      for (int j = 0; j < weights.rows; ++j)
        weights(j, std::min(k, count)) +=
            in_lanes([&](int l) { return coefficient(l) * shares_[l].weights[j][k]; });
    }
  }

  const End& end_;
  const Medium& medium_;
  const Batch<T>& batch_;
  Stations stations_{};
  PerLane<T, LocalShares> shares_;
  bool has_shares_ = false;
};

}  // namespace

/// The source between two stations is a load of its own, and the series of their effects is extrapolated.
template <class T>
class DrivenProblem::InLanes {
 public:
  InLanes(const DrivenProblem& problem, const Batch<T>& batch, const Demands& demands)
      : problem_(problem),
        medium_(problem.medium_),
        batch_(batch),
        demands_(demands),
        ends_{EndInLanes<T>(problem.ends_[0], medium_, batch),
              EndInLanes<T>(problem.ends_[1], medium_, batch)} {
    const auto exact = [&](const Scalar& u) {
      return medium_.evaluate.value(u, batch.effort.precision() + 8).midpoint();
    };
    for (const Stage& stage : problem.stages_) {
      Flows<T>& flows = flows_.emplace_back();
      if (stage.kind == Stage::Kind::run) stepper(stage.index).run(exact(stage.from), exact(stage.to), flows);
    }
  }

  PerLane<T, Outcome> solve() {
    std::array<bool, 2> is_open{};
    for (const int k : {0, 1}) is_open.at(k) = problem_.ends_.at(k).kind() == End::Kind::tail;
    std::array<double, 2> last_miss{HUGE_VAL, HUGE_VAL};
    PerLane<T, Outcome> outcomes;
    for (bool is_first = true;; is_first = false) {
      bool is_longer = false;
      for (const int k : {0, 1})
        is_longer =
            (is_open.at(k) && ends_.at(k).extend(stepper(k == 0 ? 0 : medium_.legs.size() - 1))) || is_longer;
      if (!is_longer && !is_first) return outcomes;
      std::array<double, 2> miss{};
      outcomes = summed(readings(), miss);
      for (const int k : {0, 1}) {
        // Rounding sets a floor, which more stations do not lower.
        const bool stagnates =
            miss.at(k) > last_miss.at(k) / 4 && miss.at(k) < std::exp2(batch_.effort.bits / 3);
        is_open.at(k) = is_open.at(k) && miss.at(k) > 1 && !stagnates;
      }
      last_miss = miss;
    }
  }

 private:
  LegStepper<T>& stepper(size_t leg) {
    return steppers_.try_emplace(leg, medium_.legs[leg], batch_, demands_.details).first->second;
  }
  int stations(int end) const { return static_cast<int>(ends_.at(end).stretches.size()); }
  int first_load(int end) const { return 1 + (end == 0 ? 0 : stations(0)); }

  void advance(Shooting<T>& shooting, const Flows<T>& flows, int load) const {
    for (const Dense<T>& flow : flows) shooting.advance(flow, load);
    batch_.cost += static_cast<double>(flows.size());
  }

  /// With a row for each, and a column for each load.
  Dense<T> readings() {
    const int loads = first_load(1) + stations(1);
    // What is left of a cancellation is a few units of the last place, and two computations may well be left
    // with the same. So the check solves for a multiple of the sources, which has other units.
    const T drive = batch_.variants[0] == Variant::first ? 1.0 : other_drive, undone = inverse(drive);
    Shooting<T> shooting(ends_[0].space, loads, drive);
    advance(shooting, ends_[0].last_hop, -1);
    for (int k = stations(0); k-- > 0;) advance(shooting, ends_[0].stretches[k], first_load(0) + k);
    std::vector<size_t> marked;
    for (size_t k = 0; k < flows_.size(); ++k) {
      const Stage& stage = problem_.stages_[k];
      advance(shooting, flows_[k], 0);
      if (stage.kind == Stage::Kind::reading) {
        shooting.mark();
        marked.push_back(stage.index);
      } else if (stage.kind == Stage::Kind::junction) {
        const Medium::Junction& junction = medium_.junctions[stage.index];
        if (junction.jump) shooting.advance((*junction.jump)(medium_.evaluate, batch_), 0);
        if (junction.match)
          shooting.match((*junction.match)[0](medium_.evaluate, batch_),
                         (*junction.match)[1](medium_.evaluate, batch_));
      }
    }
    for (int k = 0; k < stations(1); ++k) advance(shooting, ends_[1].stretches[k], first_load(1) + k);
    advance(shooting, ends_[1].last_hop, -1);
    shooting.close(ends_[1].space);
    for (int l = 0; l < T::width; ++l)
      is_mode_[l] = shooting.loss(l) > mode_share * static_cast<double>(batch_.effort.bits);

    Dense<T> values(static_cast<int>(medium_.readings.size()), loads);
    const auto read = [&](size_t reading, const Dense<T>& rows, int row, const Dense<T>& columns) {
      const auto i = static_cast<int>(reading);
      values(i, 0) = rows(row, columns.rows);
      for (int load = 0; load < loads; ++load) {
        for (int j = 0; j < columns.rows; ++j) values(i, load) += rows(row, j) * columns(j, load) * undone;
      }
    };
    for (size_t k = 0; k < marked.size(); ++k)
      read(marked[k], (*medium_.rows[marked[k]])(medium_.evaluate, batch_), 0, shooting.marked(k));
    for (const int end : {0, 1}) {
      const std::vector<size_t>& own = problem_.ends_.at(end).readings();
      for (int k = 0; k < std::ssize(own); ++k)
        read(own[k], ends_.at(end).weights, k, shooting.coefficients(end == 1));
    }
    return values;
  }

  /// `miss` gets the largest error of each tail, over that which is allowed.
  PerLane<T, Outcome> summed(const Dense<T>& values, std::array<double, 2>& miss) const {
    PerLane<T, Outcome> outcomes;
    for (int l = 0; l < T::width; ++l) {
      outcomes[l].failures.resize(values.rows);
      outcomes[l].is_mode = is_mode_[l];
      for (const T& argument : batch_.arguments) outcomes[l].arguments.emplace_back(argument.to_ball(l));
      if (is_mode_[l])
        outcomes[l].failure =
            "it is a mode, as far as can be told, so that no one solution answers the source";
      for (const int end : {0, 1}) {
        const std::vector<size_t>& own = problem_.ends_.at(end).readings();
        for (size_t k = 0; k < own.size(); ++k) outcomes[l].failures[own[k]] = ends_.at(end).failure(k, l);
      }
    }
    for (int i = 0; i < values.rows; ++i) {
      PerLane<T, bool> is_wanted;
      for (int l = 0; l < T::width; ++l) is_wanted[l] = !is_mode_[l] && outcomes[l].failures[i].empty();
      T total = values(i, 0);
      Size<T> size = 0.0;
      for (int load = 0; load < values.columns(); ++load) size += values(i, load).size();
      for (int end = 0; end < 2; ++end) {
        if (stations(end) == 0) continue;
        std::vector<T> terms;
        terms.reserve(stations(end));
        for (int k = 0; k < stations(end); ++k) terms.push_back(values(i, first_load(end) + k));
        const SeriesLimit<T> tail = limit_of_series<T>(terms);
        total += tail.value;
        for (int l = 0; l < T::width; ++l) {
          const Wide allowed =
              wide::ldexp(batch_.effort.tolerance(), tail_bits) * lane(size, l) + demands_.floor;
          if (!is_wanted[l] || !wide::isfinite(allowed) || tail.error[l] <= allowed) continue;
          const auto excess = static_cast<double>(std::min(tail.error[l] / allowed, Wide(1e300)));
          miss.at(end) = std::max(miss.at(end), excess);
          if (excess > std::exp2(batch_.effort.bits / 2)) {
            outcomes[l].failures[i] =
                fmt::format("the integral of the source converges too slowly at the boundary {}",
                            boundary_name(medium_.system, problem_.ends_.at(end).side()));
          }
        }
      }
      for (int l = 0; l < T::width; ++l) outcomes[l].values.emplace_back(total.to_ball(l));
    }
    return outcomes;
  }

  const DrivenProblem& problem_;
  const Medium& medium_;
  const Batch<T>& batch_;
  const Demands& demands_;
  std::array<EndInLanes<T>, 2> ends_;
  std::map<size_t, LegStepper<T>> steppers_;
  std::vector<Flows<T>> flows_;  // of each stage
  PerLane<T, bool> is_mode_{};
};

template <class T>
PerLane<T, Outcome> DrivenProblem::solve_lanes(const Batch<T>& batch, const Demands& demands) const {
  batch.cost = 0;
  return InLanes<T>(*this, batch, demands).solve();
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T) \
  template PerLane<T, Outcome> DrivenProblem::solve_lanes(const Batch<T>&, const Demands&) const;
// NOLINTEND(bugprone-macro-parentheses)
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline response
