#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "response/end.h"

namespace qnmasym::inline response {

/// The readings of a driven problem at one frequency, from one computation.
struct Outcome {
  std::vector<Big> values;
  std::vector<std::string> failures;  // of each; empty if it has a value
  std::string failure;                // of all
  bool is_mode = false;               // as far as this precision tells
  std::vector<Big> arguments{};       // the frequency, and those that follow it
};

/// A driven boundary value problem, from one end to the other.
class DrivenProblem {
 public:
  /// What a computation is asked besides its precision.
  struct Demands {
    Wide floor = 0;                          // an absolute error that will do
    std::vector<Detail>* details = nullptr;  // gets the features of the sources
  };

  /// The medium must outlive it. Sources outside the `window` of r may be left out; it holds the readings.
  explicit DrivenProblem(const Medium& medium, std::array<double, 2> window = {-HUGE_VAL, HUGE_VAL});

  /// Whether a source reaches a singular boundary.
  bool has_tail() const { return ends_[0].kind() == End::Kind::tail || ends_[1].kind() == End::Kind::tail; }
  /// The probes must be of one variant. Like frequencies share their steps. `steps` is raised by their
  /// number.
  std::vector<Outcome> solve(std::span<const Probe> probes, int threads, const Demands& demands,
                             double& steps) const;
  /// For each reading, why the integral of the source leaves it without a value; or nothing.
  std::vector<std::string> divergences(const Ball& frequency) const;

 private:
  struct Stage {
    enum class Kind : std::uint8_t { run, junction, reading } kind;
    size_t index;         // of the leg, the junction or the reading
    Scalar from{}, to{};  // in u
  };
  template <class T>
  class InLanes;

  void plan_leg(size_t index, std::span<const size_t>& readings);
  /// Throws ComputeError.
  template <class T>
  PerLane<T, Outcome> solve_lanes(const Batch<T>& batch, const Demands& demands) const;
  Outcome solve_alone(const Probe& probe, const Demands& demands) const;

  const Medium& medium_;
  std::array<End, 2> ends_;  // the lower one first
  std::vector<Stage> stages_;
};

}  // namespace qnmasym::inline response
