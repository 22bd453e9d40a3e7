#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "theory/generic_functions.h"

namespace qnmasym::inline theory {

/// The frame: d/dt, d/dr, and the two null vectors of the unit sphere, whose product is 1.
enum Direction : std::uint8_t { along_t, along_r, along_m, along_m_bar };
/// What a lower index adds to the spin weight.
constexpr int spin_of(int direction) { return direction == along_m ? 1 : direction == along_m_bar ? -1 : 0; }

/// A function on spacetime: an entry of an ActionTape, with a sign. The default is zero.
struct Component {
  int entry = -1;
  int sign = 1;

  bool is_zero() const { return entry < 0; }
  Component operator-() const { return {entry, -sign}; }
};

/// A value on the background, and the part that is linear in the perturbation. At spin weight s, the second
/// is the coefficient of the harmonic Y_lm differentiated s times along m, or -s times along its conjugate.
struct Linearised {
  Expression background = 0, linear = 0;
};

/// Records how an action's density is computed from the fields. Read backwards, with each derivative
/// integrated by parts, the record gives the Euler-Lagrange equations: this is differentiation in reverse
/// mode. Every component of a field is varied, so a gauge that the perturbation is put in loses no equation.
class ActionTape {
 public:
  using Products = std::vector<std::pair<Component, Component>>;

  /// `harmonic` is l (l + 1).
  ActionTape(GenericFunctions& functions, Expression harmonic);

  Component one() const { return one_; }
  Component constant(const Expression& value);
  /// The change in one component of a field, and its value in the perturbation.
  Component variation(int spin, const Expression& linear);
  /// The sum of the products, which must have one spin weight.
  Component sum(const Products& products);
  Component product(Component a, Component b) { return sum({{a, b}}); }
  /// Along m and its conjugate, this is the unit sphere's covariant derivative.
  Component derivative(Component operand, int direction);
  /// `function` gives GiNaC's expression for the function of its argument.
  Component apply(const std::function<Expression(const Expression&)>& function, Component argument);

  /// The variational derivatives of the integral of `density` by each of the variations.
  std::vector<Linearised> euler_lagrange(Component density, const std::vector<Component>& variations);

 private:
  struct Term {
    int a, b, weight;
    auto operator<=>(const Term&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Entry {
    Linearised value;
    int order = 0;  // in any variation, it vanishes at least to this order
    int spin = 0;
    bool varies = false;
    std::vector<Term> terms = {};  // of a sum
    int operand = -1;              // of a derivative or a function
    int direction = -1;            // of a derivative
    Linearised slope = {};         // of a function
  };
  /// A sum that is multiplied out once, at the end.
  struct Pending {
    GiNaC::exvector background, linear;
  };

  Component record(Entry entry);
  Component record_sum(const std::vector<Term>& terms);
  void add_product(Pending& total, const Linearised& a, const Linearised& b, int weight, bool with_linear);
  Linearised differentiated(const Linearised& value, int spin, int direction);
  void charge(double terms);

  GenericFunctions& functions_;
  Expression harmonic_;
  std::vector<Entry> entries_;
  std::map<std::vector<Term>, Component> sums_;
  std::map<std::pair<int, int>, Component> derivatives_;
  double work_ = 0;
  Component one_;
};

}  // namespace qnmasym::inline theory
