#pragma once

#include <optional>
#include <vector>

#include "language/syntax/syntax.h"
#include "system/system.h"

namespace qnmasym::inline language {

/// Walks through the pieces of a problem from -infinity upwards. The statements are read once for each piece,
/// which ends at the lowest position above its start that they ask about.
class PieceCursor {
 public:
  /// The parameters of `file` decide the order, as far as they are declared.
  explicit PieceCursor(const System& file) : file_(file) {}

  /// Whether the piece lies below a position, which must be real and depend on parameters at most.
  bool lies_below(const Scalar& position, const Node& where);
  /// Moves to the next piece; false after the last.
  bool advance();
  /// The sign of a - b. It joins the orderings if other values of the parameters may change it.
  int compare(const Scalar& a, const Scalar& b);

  const std::vector<Break>& breaks() const { return breaks_; }
  const std::vector<Ordering>& orderings() const { return orderings_; }

 private:
  const System& file_;
  std::vector<Break> breaks_;  // those below the piece
  std::optional<Scalar> end_;
  const Node* end_source_ = nullptr;
  std::vector<Ordering> orderings_;
};

}  // namespace qnmasym::inline language
