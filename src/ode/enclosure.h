#pragma once

#include <vector>

#include "ode/program.h"

namespace qnmasym::inline ode {

/// A function lies in value x^power. On a tail u = start x, for all x >= 1; on a finite piece the power is 0.
struct Enclosed {
  Ball value;
  double power = 0;

  /// The ball that holds all its values. It is not finite if the function may grow.
  Ball range() const;
  /// The logarithm of a bound on |value|.
  double log_bound() const;
};

/// Encloses the nodes of a program, at their principal values, in ball arithmetic. Polynomials in u are
/// expanded about the middle of the piece first, so a distant (u - a)^2 is enclosed as tightly as a near one.
class Enclosure {
 public:
  /// The program must outlive it.
  Enclosure(const Program& program, const Evaluator& evaluate, const Arguments& arguments);

  /// Over low <= u <= high. If `high` is infinite, `low` must be positive. Only the first `nodes` are done.
  void cover(double low, double high, int nodes = Program::unbounded);
  /// At one point. With `bare`, each real exponential counts as 0, and each error function as 1 or -1.
  void at(Complex u, bool bare = false);

  const Enclosed& operator[](int node) const { return values_[node]; }
  /// Bounds on the derivative of each of the program's entries by the value of one node.
  std::vector<Enclosed> sensitivities(int node) const;

 private:
  /// `variable` is a polynomial in s, for -1 <= s <= 1; on a tail it is empty.
  void run(const std::vector<Ball>& variable, double start, int count, bool bare);
  std::vector<Ball> polynomial(const Program::Node& node, const std::vector<Ball>& u) const;
  Enclosed function(const Program::Node& node, bool bare) const;
  Enclosed special(const Program::Node& node) const;

  const Program& program_;
  std::vector<Ball> constants_;
  std::vector<Enclosed> values_;
  std::vector<std::vector<Ball>> polynomials_;
};

}  // namespace qnmasym::inline ode
