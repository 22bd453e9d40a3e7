#pragma once

#include <functional>
#include <string>
#include <vector>

#include "roots/locate.h"

namespace qnmasym::inline roots {

/// Zeros too close together to be refined one by one.
using Cluster = std::vector<Zero>;

std::vector<Cluster> clustered(const std::vector<Zero>& zeros, const Domain& domain);

/// The bits of working precision for a relative error of 10^-digits, before any loss.
long bits_for(int digits);

/// The relative error that refine() states for that many digits, at most.
Wide tolerance_for(int digits);

/// A zero to any precision.
struct ConfirmedZero {
  Ball z;        // a midpoint
  Complex from;  // as in Place
  Wide error;    // bounds the distance from z to the true zero
  int multiplicity = 1;
  double room = 0;  // as in Zero
  long loss = 0;
  Wide least_error = wide::infinity;  // the least for which the same evaluations would have confirmed it

  /// To refine it further.
  Cluster cluster() const;
};

/// What became of a cluster. The multiplicities add up to its size, unless it failed.
struct Refined {
  std::vector<ConfirmedZero> zeros;
  std::string failure;
};

/// What the refinement must know besides the zeros themselves.
struct Surroundings {
  const AnalyticFunction& function;
  const Domain& domain;
  const std::vector<KnownFactor>& factors;
  const std::vector<Zero>& zeros;  // all that are known, the clusters' own included
  Trace trace{};
};

/// Refines zeros to a relative error of 10^-(digits + 1), all in the same batches.
///
/// A simple zero takes Newton's steps on a difference quotient, with a precision that doubles as the digits
/// do. It is accepted when a step by the other of two variants that share no path, at a higher precision than
/// the last, is under 1/16 of the error, and two estimates of the slope agree. Clusters, and zeros beside a
/// known factor, go to resolve().
std::vector<Refined> refine(const Surroundings& around, const std::vector<Cluster>& clusters, int digits);

}  // namespace qnmasym::inline roots
