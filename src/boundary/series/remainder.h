#pragma once

#include <vector>

#include "boundary/local_family.h"
#include "boundary/series/forms.h"
#include "ode/analytic_source.h"

// What the true coefficients add to the recurrence of a local model, at a regular boundary. Each coefficient
// of the lag k holds t^k.
namespace qnmasym::inline boundary {

/// Each row of S E T, lag after lag.
template <class T>
struct Forcing {
  std::vector<std::vector<T>> rows;
  PerLane<T, bool> converged{};
  std::vector<int> offsets{};  // where they read the earlier terms

  QNMASYM_INLINE void add_to(const OpenTerm<T>& open) const {
    const std::span<const int> read(offsets.data(), std::min<size_t>(open.m * open.size, offsets.size()));
    for (int i = 0; i < open.size; ++i) {
      open.term[i] +=
          fused_dot(rows[i].data(), read, open.history + open.m * open.size, open.tail.enough_limbs())
              .scaled(open.tail.weight());
    }
  }
};

/// The whole recurrence of q S (theta - B) T, where q removes the poles of B near the boundary and is 1 on
/// it. So it holds far beyond a neighbour, where the model and its remainder would cancel.
template <class T>
struct ClearedRecurrence {
  Stencil stencil;
  std::vector<T> coefficients{};
  PerLane<T, bool> converged{};
};

/// Of the radius within which q B is regular: where that recurrence is deep enough.
constexpr double cleared_share = 0.2;

/// A family that has a remainder, at the arguments of a batch. All must outlive it.
template <class T>
struct Remainder {
  const LocalFamily& family;
  const std::vector<T>& tables;
  const AnalyticSource& source;
  const Evaluator& evaluate;
  const Batch<T>& batch;

  /// The variable t of the series is a constant times `root`, the ramified root of the distance.
  Forcing<T> forcing(const T& root, const T& t) const;
  /// At the distance xi. The nearest pole lies at the distance `room`.
  ClearedRecurrence<T> cleared(const T& xi, const T& t, double room) const;
};

}  // namespace qnmasym::inline boundary
