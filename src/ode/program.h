#pragma once

#include <bitset>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "ode/coordinate.h"
#include "support/limits.h"

namespace qnmasym::inline ode {

/// The matrix A(u) of dY/du = A Y as a list of operations on power series in u.
class Program {
 public:
  enum class Operation : std::uint8_t {
    constant,  // number `a` of constants()
    variable,
    sum,
    difference,
    combination,  // of the first c nodes of basis number a, by the constants from number b on
    product,
    quotient,
    theta,  // s da/ds, in the variable s of the series
    // A function y of a, with b = theta a and dy/da = c. That may be a later node, or y itself.
    exp,
    log,
    erf,
    lambert,
    wright,   // W(exp a)
    power,    // a^c
    special,  // number c of specials(), of a
  };
  static constexpr int unbounded = std::numeric_limits<int>::max() / 4;
  using Exponentials = std::bitset<2 * limits::symbols>;  // by their slots
  struct Node {
    Operation operation;
    int a = 0, b = 0, c = 0;
    int degree = unbounded;   // as a polynomial in u
    int guard = -1;           // the place in guards() of what fixes the branch of a function
    double fading_order = 0;  // towards the boundary it is within exp(-u^p) of a constant, for this p > 0
    int limit = 0;            // that constant
    int slot = -1;            // its place in exponentials()
  };
  struct SpecialCall {
    Special function;
    int first_order, orders;  // among the constants
  };
  struct Entry {
    int row, column, node;
  };

  /// With `outermost`, the coefficients hold up to a boundary at u = infinity, where exponentials may fade.
  /// `values` tell which, and their value of the variable chooses the piece of each table.
  /// No function of the variable may hold an argument.
  Program(const Matrix& written, Symbol variable, const std::vector<Symbol>& arguments,
          const Coordinate& coordinate, bool outermost, const Valuation& values);

  const std::vector<Node>& nodes() const { return nodes_; }
  /// Lists of nodes, of rising degrees.
  const std::vector<std::vector<int>>& bases() const { return bases_; }
  const std::vector<SpecialCall>& specials() const { return specials_; }
  /// Those that are not zero, row by row.
  const std::vector<Entry>& entries() const { return entries_; }
  const Formulas& constants() const { return constants_; }
  /// The nodes at whose zeros A is singular whatever the arguments: divisors, and the arguments of roots and
  /// logarithms.
  const std::vector<int>& guards() const { return guards_; }
  /// The common denominator of the entries, as nodes and their powers, without the moving divisors.
  const std::vector<std::pair<int, int>>& denominator() const { return denominator_; }
  /// Whether a function of u is singular at the zeros of guards()[place], so that no factor removes them.
  bool guards_a_function(int place) const { return inner_guards_.contains(place); }
  /// The divisors that hold an argument.
  const std::vector<int>& moving_divisors() const { return moving_divisors_; }
  /// The part that computes those, with no entries.
  Program for_moving_divisors() const;
  const std::vector<int>& exponentials() const { return exponentials_; }
  /// The largest p up to `most` for which an exponential fades as exp(-u^p); 0 if there is none.
  double fading_order(double most = HUGE_VAL) const;
  /// Of the polynomials in u, but for those of tables. No series may be judged by fewer terms.
  int highest_degree() const { return highest_degree_; }

 private:
  int add(const Node& node);
  int constant(const Scalar& value);
  int sum(int a, int b);
  int product(int a, int b);
  int quotient(int a, int b);
  Scalar with_reciprocals(const Scalar& value) const;
  void compile_moving_divisors(const Matrix& matrix);
  int guard(int node);
  int function(Operation operation, int argument);
  int polynomial(const Scalar& value);
  /// A (r - c)^n + B, with r - c taken from u directly, so that nothing cancels beside c.
  std::optional<int> binomial(const Polynomial& p);
  /// The node times a scalar, or the scalar alone.
  int times(std::optional<int> node, const Scalar& value);
  int compiled(const Scalar& value) { return times(std::nullopt, value); }
  int atom(Symbol symbol);
  int exponential(const Scalar& argument);
  int logarithm(int argument);
  int lambert(int argument, bool is_wright);
  int special(const Atom& atom);
  int tabulated(const Atom& atom);
  int chebyshev_series(const std::vector<Rational>& series, const Scalar& t);
  /// The p with Re argument ~ u^p at infinity, negative if it falls as -u^|p|, and 0 if it is bounded.
  /// None if the argument grows in an imaginary direction.
  std::optional<double> real_growth_of(const Scalar& argument) const;
  /// The same. Throws ComputeError if there is none.
  double growth_of(const Scalar& argument) const;
  bool oscillates(const Scalar& argument) const { return !real_growth_of(argument); }
  /// Whether some terms oscillate without end, and each has a fading exponential as a factor.
  bool has_only_fading_oscillations(const Matrix& matrix) const;
  /// The sign of a real argument that grows, or else is large inside the stretch; 0 for any other.
  int side_of(const Scalar& argument) const;
  bool varies(Symbol symbol) const { return (with_dependencies(symbol.bit()) & variable_.bit()) != 0; }

  Symbol variable_;
  SymbolSet arguments_ = 0;
  Formulas constants_;
  std::vector<Node> nodes_;
  std::vector<std::vector<int>> bases_;
  std::vector<SpecialCall> specials_;
  std::vector<Entry> entries_;
  std::vector<int> guards_, moving_divisors_;
  std::vector<std::pair<int, int>> denominator_;
  std::set<int> inner_guards_;
  std::vector<int> exponentials_;
  int highest_degree_ = 0;
  // For the compilation only
  int open_atoms_ = 0;
  bool oscillations_fade_ = false;
  Valuation inside_;
  Scalar origin_;
  int offset_ = 0;  // the node of r - origin_
  std::vector<Valuation> far_out_;
  std::map<Symbol, Scalar> reciprocals_;  // the large exponentials, whose nodes are their reciprocals
  std::map<Symbol, int> symbols_;
  std::vector<std::pair<Scalar, int>> polynomials_;
  std::vector<Scalar> chebyshev_arguments_;  // of each basis
};

}  // namespace qnmasym::inline ode
