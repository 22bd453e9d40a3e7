#pragma once

#include <map>
#include <optional>
#include <vector>

#include "proof/normal_form.h"
#include "proof/sheet.h"
#include "proof/transport.h"
#include "system/system.h"

namespace qnmasym::inline proof {

/// One end of the interval.
struct PosedBoundary {
  Boundary boundary;
  Matrix matrix;            // of the piece beside it
  std::vector<int> orders;  // of the derivatives that are its components
  bool is_lower = true;
  double room = 1;  // the solutions are carried no farther than this in t, the distance or 1/|r|
  /// For each formal solution, the smallest first, whether it is kept. For `vanishing` the order is that at
  /// the frequency itself, and otherwise that at `summit`.
  std::vector<bool> kept = {};
  std::vector<Scalar> kept_powers = {};  // as they are printed, of those that need no further root
  /// The principal sheet is reached from the summit by way of a circle about `hub`, and then along a radius.
  Complex summit = {}, hub = {};
  double circle = 0;
  bool cuts_hang = false;  // one from each branch point: the way then leads straight down from that circle
};

/// Encloses the solutions that a boundary keeps. What is out of scope is thrown as a ComputeError.
class KeptSolutions {
 public:
  KeptSolutions(PosedBoundary posed, const System& system);

  /// Does the exact algebra for a disc about this frequency. It alone cannot run in threads.
  void prepare(const Ball& centre);
  /// A basis, at a real point near the boundary. `beside` is its matrix on the disc. Throws Unproved.
  Transport on(const Ball& centre, const Ball& radius, const SeriesEquation& beside, long bits) const;

 private:
  using Order = std::vector<size_t>;
  /// A NormalForm, for threads.
  struct Form {
    RationalMatrix rest;            // in t
    RationalMatrix matrix;          // of dW/dr
    RationalMatrix gauge;           // in t, to the file's own unknowns
    FrequencyFunction determinant;  // the leading one of the gauge
    FunctionList exponents;
    std::vector<std::vector<FunctionList>> differences;  // of the rates of two components
    std::vector<Contest> contests;
    FunctionList margins;  // the power of a kept solution less that of an unrelated dropped one of its rate
  };

  bool is_pointwise() const { return posed_.boundary.condition == Condition::vanishing; }
  Order smallest_first(const FrequencyDisc& disc) const;
  Form compile(const Order& order) const;
  Ball position(const Ball& t) const;
  std::vector<Complex> way_to(Complex omega) const;
  double clear_radius(const FrequencyDisc& disc, bool is_real_ray) const;
  std::optional<ModelMatrix> start(const Form& form, const SeriesEquation& rest, const FrequencyDisc& disc,
                                   const Ball& t, long bits) const;
  Transport along_ray(const Form& form, const FrequencyDisc& disc, double angle, const SeriesEquation& beside,
                      long bits) const;

  PosedBoundary posed_;
  FrequencyField field_;
  Ball origin_;
  std::vector<FunctionList> basis_;  // if the condition is linear, at an ordinary point
  Matrix weights_;                   // the file's unknowns from those in which sizes are compared
  std::optional<FormalBoundary> formal_;
  std::optional<Sheet> sheet_;
  std::vector<FunctionList> behaviours_;  // of each solution: its power, then its rate's coefficients
  std::vector<FunctionList> singular_factors_;
  Order order_at_summit_;
  std::vector<Complex> roots_at_summit_;  // kept, since rounding decides a principal root on its cut
  std::map<Order, Form> forms_;
};

}  // namespace qnmasym::inline proof
