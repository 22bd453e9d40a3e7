#pragma once

#include <optional>
#include <vector>

#include "ode/jets.h"

namespace qnmasym::inline ode {

/// What double precision tells of a program in the plane of u: its branches and its singular points.
class BranchTracker {
 public:
  /// The program must outlive it.
  BranchTracker(const Program& program, const Evaluator& evaluate, const Arguments& arguments);

  /// The principal values at a point.
  Sheet sheet_at(Complex u, double faded = nothing_faded);
  /// Continues a sheet along a straight line. False if that runs into a singular point.
  /// With `first_rows_only`, also where an exponential has turned through more than two periods.
  bool walk(Sheet& sheet, Complex to, bool first_rows_only = false);
  /// Of a node, at the point last reached.
  Complex value(int node) const { return jets_(node, 0).to_complex(); }
  /// Whether a closed polygon from a real point goes round no zero of a guard, by the argument principle.
  bool is_clear(const std::vector<Complex>& loop, double faded);
  /// The same for the arguments of roots and logarithms alone, and the other way round.
  bool branches_within(const std::vector<Complex>& loop);
  /// Whether the only singular points within it are poles that Program::denominator() removes.
  bool has_only_poles_within(const std::vector<Complex>& loop);

  /// A point from which Newton's method starts, with the nearer end of an interval and its distance from
  /// that.
  struct Seed {
    Sheet sheet;
    double end, distance;
    bool is_innermost;
  };
  /// Beside a real interval, whose ends may be infinite. None if the nodes are all polynomials. They do not
  /// depend on the arguments.
  std::vector<Seed> seeds(const std::vector<int>& nodes, double low, double high);
  /// The zeros of the guards that Newton's method finds from there. Of the endless rows that exponentials
  /// bring, it gives the first few.
  std::vector<Complex> singular_points(double low, double high);
  /// The same for the moving divisors.
  std::vector<Complex> moving_points(const std::vector<Seed>& seeds);
  /// The least -Re of the arguments of the fading exponentials that are not steep, at a real point.
  double depth_of_fading(double u);

 private:
  void move(Sheet& sheet, Complex to);
  Complex newton_step(int node) const { return -(jets_(node, 0) / jets_(node, 1)).to_complex(); }
  std::optional<Complex> zero_from(const Seed& seed, int node);
  /// Of those among the nodes that are polynomials.
  std::vector<Complex> polynomial_zeros(const std::vector<int>& nodes) const;
  bool is_polynomial(int node) const { return program_.nodes()[node].degree < Program::unbounded; }
  /// The change of the logarithm of each guard round a closed polygon; none if that meets a singular point.
  std::optional<std::vector<Complex>> changes_round(const std::vector<Complex>& loop, double faded);
  bool is_among_first_rows() const;

  const Program& program_;
  std::vector<OneDouble> constants_;
  Jets<OneDouble> jets_;
};

}  // namespace qnmasym::inline ode
