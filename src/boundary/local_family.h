#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "boundary/family_parts.h"
#include "boundary/model_error.h"
#include "numeric/recurrence.h"
#include "ode/formulas.h"
#include "system/system.h"

namespace qnmasym::inline boundary {

/// The symbols that are numbers only when the equations are solved: the frequency, then any separation
/// constants, or in a separation's own system the symbols of the file, and then any functions of those.
std::vector<Symbol> arguments_of(const System& system);
/// Whether a value depends on one of them.
bool moves(const Scalar& value, const System& system);

/// A family of formal solutions at a boundary, compiled for summation.
///
/// xi is the positive distance x = sign xi from the boundary, and t = gamma xi^(1/ramification). The last
/// storey of the tower defines gamma, and the others the generators that the reduction adjoined.
struct LocalFamily {
  struct Extension {
    Formulas lower;  // coefficients of its monic polynomial
    bool moves;      // with the frequency
  };
  /// A solution starts with t^(exponent + power) log(t)^log, once derivatives among the components of Y are
  /// weighted as z^k u^(k). Those leading terms are independent.
  struct Column {
    int power = 0, log = 0;
    int own_power = 0;                    // where the components that are no derivatives start
    std::vector<int> component_powers;    // where each component of Y starts, unweighted
    std::vector<Scalar> component_leads;  // its coefficient there; zero if unknown or with a logarithm
    /// Where the first of the linear conditions starts that the solution does not meet exactly.
    std::optional<int> condition_power;
    int condition_log = 0;
    /// The coefficient of t^0 in each condition, for a rational exponent without an exponential part.
    std::vector<Scalar> condition_limits;
  };
  /// An entry of a sparse matrix polynomial.
  struct Cell {
    int row, column, power, index;
  };

  /// What the recurrence lacks if it is that of a truncated system t dY/dt = B Y: the forcing S E T Z, where
  /// E holds the terms of the true B from t^order on.
  struct Remainder {
    std::vector<Cell> left;  // S
    int order = 0, pole_order = 0;
  };

  /// The B of an irregular boundary, in t = xi^(1/sheets), if a term that is no power has cut it short.
  struct ShortModel {
    Formulas values;
    std::vector<Cell> cells;
    int sheets;
  };

  /// The conditions of the boundary, if they are linear ones, choose the basis. The coefficients themselves
  /// are series in xi^(1/sheets), which is positive.
  LocalFamily(const System& system, const Boundary& boundary, int sign, const Block& block,
              const FamilyPart& part, int sheets = 1);

  /// The index in `tables` of a component of Z_m, for m < initial_count.
  int initial(int column, int log, int m, int component) const {
    return initial_first + ((column * logs + log) * initial_count + m) * size + component;
  }

  // What reports print.
  FieldPtr field;
  Scalar exponent, scale;
  std::vector<Scalar> exponential;
  int ramification;

  std::vector<Extension> tower;
  Formulas exponents;  // the exponent, then the coefficients of the exponential part
  Formulas indicial;   // the monic mu(m) with mu(J - exponent) = 0
  std::vector<Column> columns;
  Formulas leads;  // the component_leads, column after column

  Formulas tables;
  /// Its coefficients are the first of `tables`. A term holds Z_m and then (theta Z)_m.
  Stencil stencil;
  std::vector<Cell> resolvent;                        // mu(m) (exponent + m - J)^-1, in rising powers of m
  std::vector<std::pair<int, int>> resolvent_places;  // where that is not zero
  std::vector<Cell> nilpotent;                        // the lower block of d[0]
  int nilpotent_passes = 0;                           // no higher power of that block is left
  std::vector<Cell> gauge;
  std::optional<Remainder> remainder;
  std::optional<ShortModel> short_model;
  std::optional<ModelError> model_error;  // in place of a remainder that has no series
  int size, finite, logs = 1, initial_count = 0, initial_first = 0;
  bool is_cut_short;  // before a resonance, so that it cannot be summed

  /// mu's norm, in Symbol::scratch(): zero where another exponent lies m above this one.
  Scalar resonance;
  /// Polynomials in the frequency, which vanish where two roots of a storey meet.
  std::vector<Polynomial> discriminants;

 private:
  void compile_tower(const System& system, int sign, int sheets);
  void compile_recurrence(const LocalOperator& equation);
  void compile_resolvent(const LocalOperator& equation, const FieldPtr& base);
};

}  // namespace qnmasym::inline boundary
