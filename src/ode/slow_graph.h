#pragma once

#include "ode/source.h"

namespace qnmasym::inline ode {

/// A space of k solutions as the graph Y2 = X Y1 over k of their components. With A split in the same way,
///   X' = A21 + A22 X - X B,   B = A11 + A12 X,   and (det Y1)' = tr B det Y1.
/// A small change of X obeys d' = C d - d B, with C = A22 - X A12.
template <class T>
struct Graph {
  std::vector<int> order;  // the components of Y1, and then the others
  int k = 0;
  std::vector<T> x;  // row by row

  int rest() const { return static_cast<int>(order.size()) - k; }
  /// B and C
  std::array<Dense<T>, 2> blocks(const Dense<T>& a) const;
  /// The matrix of d -> C d - d B, for d row by row.
  Dense<T> sylvester_operator(const Dense<T>& a) const;
};

/// The Taylor polynomial of the one graph that neither oscillates nor relaxes, however fast the solutions do.
///
/// Where C and B share no eigenvalue, Riccati's equation is solved for X with X' taken from the last sweep.
/// Each sweep adds an order of the WKB series, as in the defect correction of Agocs and Barnett for one
/// equation (doi:10.21105/joss.05430).
template <class T>
class SlowGraph {
 public:
  /// Starts from a graph near it at s = 0, where `a` is dY/ds over Y. The stencil and its coefficients are
  /// those of LocalCoefficients, and must outlive it. An entry of X counts with its weight.
  SlowGraph(const Graph<T>& start, const Dense<T>& a, const Stencil& stencil, std::span<const T> coefficients,
            std::vector<Size<T>> weights, int degree);

  /// Corrects the terms up to `last`. A lane in which `moves` is 0 stays as it is.
  void sweep(const Size<T>& moves, int last);
  int sweeps() const { return sweeps_; }
  /// For each power of s: the size of its term, in X and in the integral of tr B together.
  const std::vector<Size<T>>& levels() const { return levels_; }
  /// The same of what the last sweep changed.
  const std::vector<Size<T>>& changes() const { return changes_; }

  /// The size of the difference from the start, at s = 0.
  Size<T> mismatch() const;
  Graph<T> at(const T& s) const;
  /// Of tr B, from 0 to s.
  T integral(const T& s) const;

  /// The work of sweep(). It is public for the function that is compiled for each instruction set.
  QNMASYM_INLINE void correct_terms(const Size<T>& moves, int last);

 private:
  /// The term m of a column of W = (1, X), and after it that of s (W' + W B), on which the stencil works.
  QNMASYM_INLINE T* term(int column, int m) { return &terms_[2L * n_ * (column * (degree_ + 2) + m)]; }

  Graph<T> start_;
  const Stencil& stencil_;
  std::span<const T> coefficients_;
  int n_, degree_, sweeps_ = 0;
  Dense<T> a_, inverse_;               // the second of the Sylvester operator
  std::vector<T> terms_, traces_;      // and the terms of tr B
  std::vector<T> rows_;                // X again, each row's terms together
  std::vector<T> defect_;              // of one term
  std::vector<int> lags_, along_row_;  // offsets into the terms of B, and into `inverse_`
  std::vector<Size<T>> weights_, levels_, changes_;
};

}  // namespace qnmasym::inline ode
