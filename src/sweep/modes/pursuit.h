#pragma once

#include "continuation/solve/solution.h"
#include "sweep/grid.h"

namespace qnmasym::inline sweep {

/// Whether a sweep has one row to a point: that of the mode which --near picks, or which is solved for.
bool follows_one_mode(const ProblemFamily& family, const ModeRequest& request);

/// The one mode that a request picks in a problem, and what the search for it left undone. Throws
/// ComputeError unless there is exactly one.
Spectrum picked_mode(const ModeProblem& problem, const ModeRequest& request);

/// Carries that mode from the first point of a grid to any other, along each axis in turn.
class Pursuit {
 public:
  struct State {
    std::optional<Branches> mode{};
    std::optional<SolutionCurve> solution{};  // in its place, if parameters are solved for
    std::string remark{};                     // on the step to this point
    std::string failure{};                    // why there is neither
    bool is_over = false;                     // for the rest of the line
    std::optional<std::pair<ParameterPoint, Forecast>> departure{};  // of the mode, on that step
  };

  Pursuit(const ProblemFamily& family, const Grid& grid, const ModeRequest& request)
      : family_(family), grid_(grid), request_(request), axes_(grid.names().size()) {}

  /// Quickest for points that come in order.
  const State& at(long index);
  /// The same by way of short steps from the point before, for when the search there contradicts the long
  /// ones.
  const State& retraced(long index);
  /// Whether the note of a row says that its mode does not continue the one before.
  static bool starts_afresh(const std::string& note);

 private:
  void start(State& state, long index) const;
  /// Returns whether the mode arrives.
  bool carry(State& state, long index, size_t axis) const;
  /// Notes what happened on the way, before which the mode had split so often.
  static bool has_arrived(State& state, int splits);
  void step(State& state, long index, size_t axis) const;
  void walk(State& state, long from, long to, size_t axis) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  const ModeRequest& request_;
  std::optional<State> first_;
  /// For each axis, the last point that was reached along it. The later axes are at their start there.
  std::vector<std::optional<std::pair<long, State>>> axes_;
};

}  // namespace qnmasym::inline sweep
