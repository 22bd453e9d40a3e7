#pragma once

#include <optional>
#include <vector>

#include "ode/jets.h"

namespace qnmasym::inline ode {

/// What double precision tells of a program in the plane of u: its branches and its singular points. Neither
/// depends on the arguments.
class Terrain {
 public:
  /// The program must outlive it.
  Terrain(const Program& program, const Evaluator& evaluate, const Arguments& arguments);

  /// The principal values at a point.
  Sheet sheet_at(Complex u, bool faded = false);
  /// Continues a sheet along a straight line. False if that runs into a singular point.
  /// With `first_rows_only`, also where an exponential has turned through more than two periods.
  bool walk(Sheet& sheet, Complex to, bool first_rows_only = false);
  /// Of a node, at the point last reached.
  Complex value(int node) const { return jets_(node, 0).to_complex(); }
  /// Whether a closed polygon from a real point goes round no zero of a guard, by the argument principle.
  bool is_clear(const std::vector<Complex>& loop, bool faded);
  /// The zeros of the guards that Newton's method finds from beside the real interval, whose ends may be
  /// infinite. Of the endless rows that exponentials bring, it gives the first few.
  std::vector<Complex> singular_points(double low, double high);
  /// The least -Re of the arguments of the fading exponentials at a real point.
  double depth_of_fading(double u);

 private:
  void move(Sheet& sheet, Complex to);
  std::optional<Complex> zero_from(Sheet sheet, size_t guard, double reach);
  bool is_among_first_rows() const;

  const Program& program_;
  std::vector<OneDouble> constants_;
  Jets<OneDouble> jets_;
};

}  // namespace qnmasym::inline ode
