#pragma once

#include <optional>
#include <vector>

#include "formal/expansion.h"
#include "formal/truncation.h"

namespace qnmasym::inline boundary {

/// Whether a coefficient holds a term such as log r or r^sqrt(2), which has no series in t at the boundary of
/// `local`. There r = position + side t^ramification, or side/t^ramification.
bool has_endless_branching(const System& local, int side, int ramification);

/// How far the solutions of a truncated system are from the true ones, near a regular boundary at which the
/// coefficients have no series. With Y = T Z and the operator S (theta - B) T, that is the size of S E T,
/// where E is what the truncation leaves out of B.
class ModelError {
 public:
  /// `left` is S and `right` is T, in the variable side t, or in t if the model is ramified.
  ModelError(const System& local, int side, const TruncatedSystem& model, const Block& block,
             const Matrix& left, const Matrix& right);

  /// Whether it falls as a power of the distance xi from the boundary.
  bool falls() const { return distance_for(0, 0).has_value(); }
  /// The log2 of a distance within which it stays under 2^-bits xi^growth. None if it does not fall faster
  /// than that.
  std::optional<double> distance_for(long bits, double growth) const;

 private:
  struct Rung {
    double distance, error;  // their logarithms to the base 2
    double conditions;       // the same of the factor by which the linear conditions magnify the error
  };
  std::vector<Rung> rungs_;  // outwards
};

}  // namespace qnmasym::inline boundary
