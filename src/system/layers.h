#pragma once

#include <cstdint>

#include "algebra/field/valuation.h"
#include "system/system.h"

// Systems with piecewise coefficients. A valuation here gives values to the symbolic parameters.
namespace qnmasym::inline system {

/// From which side a break is approached.
enum class Approach : std::uint8_t { from_below, from_above };

/// The sign of the real part; 0 if no precision tells it from zero.
int real_sign(const Scalar& value, const Valuation& values);

/// The sign of a - b on the real axis, which ends at both infinities.
int compare(const Point& a, const Point& b, const Valuation& values);

/// The number of the piece that holds the real part of a point; 0 without layers.
int piece_index(const System& system, const Point& point, Approach approach, const Valuation& values);
/// One piece, continued to the whole axis, as a system without layers.
System piece(System system, int index);
/// The piece that holds a point at the parameters' own values.
System piece_at(const System& system, const Point& point, Approach approach);
/// From inside if the point is a boundary, and otherwise from above.
Approach natural_approach(const System& system, const Point& point, const Valuation& values);
/// Sets the matrix of a system with layers to that of the piece that holds `at`, or infinity.
void select_piece(System& system);

/// The conditions at a break of any kind; `size` is that of Y below it.
Match as_match(const Break& edge, int size);
/// The components of Y in any layer, each once, from the lowest layer up.
std::vector<std::string> all_components(const System& system);

/// The components of Y that a break leaves continuous. It is one of the system's own.
std::vector<std::string> continuous_components(const System& system, const Break& edge);
/// "continuous across r = 1: u, u'"
std::string continuity_text(const System& system, const Break& edge);

/// Whether the breaks and the boundaries are in the same order at these values as when the file was read.
bool layers_hold_at(const System& system, const Valuation& values);

}  // namespace qnmasym::inline system
