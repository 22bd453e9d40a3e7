#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "algebra/field/field.h"
#include "algebra/linear/matrix.h"

namespace qnmasym::inline system {

/// A value of the variable, or infinity.
struct Point {
  std::string name;                // given by a `point` statement, or empty
  std::optional<Scalar> position;  // none at infinity
  bool negative = false;           // -infinity: the same point, approached along the negative axis
};

enum class Condition : std::uint8_t { ingoing, outgoing, vanishing, chosen };

struct Boundary {
  Point point;
  Condition condition = Condition::outgoing;
  std::vector<int> kept;  // for Condition::chosen: local solutions, numbered from 1 as `info` lists them
};

struct Parameter {
  std::string name;
  std::optional<Scalar> value;  // from the file or --set; free of symbols
  bool symbolic = false;        // whether the system still holds it as a symbol
};

/// An unknown of the equations that is no component of Y: it equals row . Y.
struct Eliminated {
  std::string name;
  std::vector<Scalar> row;
};

/// dY/dr = M Y, with M rational in r, and what the file says about it.
struct System {
  Symbol variable, frequency;
  std::optional<Scalar> frequency_value;  // if it was set, and is gone from the matrix
  std::vector<Parameter> parameters;
  FieldPtr field;                      // holds every scalar here
  std::vector<std::string> unknowns;   // the components of Y: u, u', v, ...
  std::vector<int> derivative_orders;  // 0, 1, 0, ... for those
  Matrix matrix;
  std::vector<Eliminated> eliminated;
  std::vector<Point> points;
  std::optional<Point> at;
  std::vector<Boundary> boundaries;
  std::optional<Scalar> tortoise;       // dr/dr*
  std::vector<Scalar> nonzero;          // what was divided by to reach the matrix; free of the variable
  std::vector<Scalar> principal_roots;  // values taken to be the principal root of their own square
  std::vector<std::string> notes;       // for standard error

  int size() const { return matrix.rows(); }
};

}  // namespace qnmasym::inline system
