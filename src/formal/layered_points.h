#pragma once

#include "formal/singular_points.h"

namespace qnmasym::inline formal {

/// The singular points of each piece whose real part lies in that piece, its ends included. With layers,
/// -infinity is listed apart from infinity, unless the boundaries keep away from it.
std::vector<SingularPoint> singular_points_by_piece(const System& system);

}  // namespace qnmasym::inline formal
