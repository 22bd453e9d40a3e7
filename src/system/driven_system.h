#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "system/system.h"

// A system with its inhomogeneous terms, as the file has them.
namespace qnmasym::inline system {

/// factor(r) times the derivative of this order of delta(r - position)
struct Impulse {
  Scalar position;
  int order = 0;
  Scalar factor;
};

/// A distribution within one piece.
struct Distribution {
  Scalar smooth;
  std::vector<Impulse> impulses{};

  bool is_zero() const { return smooth.is_zero() && impulses.empty(); }
};

/// terms + source = 0
struct DrivenEquation {
  Combination terms;
  Distribution source{};
  std::string text{};  // of a condition, as in LinearCondition
};

struct DrivenPiece {
  std::vector<std::string> unknowns;  // to which the jets refer
  std::vector<DrivenEquation> equations{};
  std::array<std::vector<DrivenEquation>, 2> conditions{};  // of each boundary
  /// The unknowns at t = 0, and their derivatives by t, as far as they are given.
  std::array<std::map<int, Distribution>, 2> data{};
  /// What a source or the data differentiate piece by piece, so that it may not step. By FILE:LINE:COLUMN.
  std::map<std::string, std::vector<Scalar>> continuous{};
};

/// One condition of a match: terms below + terms above + source = 0
struct DrivenMatch {
  Scalar position;
  std::array<Combination, 2> terms;
  Scalar source;
};

/// A number that is linear in the solution: the limit of some terms at a point, or their amplitude there.
struct Observable {
  bool is_amplitude = false;
  Point point;
  std::map<std::pair<std::string, int>, Scalar>
      terms;  // by the unknown's name and the order of its derivative
  std::string text;
};

/// In its reports, the `argument` of an operand of the unknowns is the index of an observable.
struct DrivenSystem {
  System system;
  std::vector<DrivenPiece> pieces;  // as many as the layers have, or one
  std::vector<DrivenMatch> matches;
  std::vector<Observable> observables;
  bool has_sources = false;
};

}  // namespace qnmasym::inline system
