#pragma once

#include <vector>

#include "system/driven_system.h"

namespace qnmasym::inline response {

/// A place at which the equations or the source made the steps short.
struct Detail {
  double r;
  double wave_number;  // of the narrowest feature there
  double radius;       // the distance to the nearest singular point
};

/// Takes out those that call for no high frequency: where every datum is under exp(-depth) of its largest
/// value, and where only a singular point of high order shortened the steps.
void keep_telling(std::vector<Detail>& details, const DrivenSystem& driven, double depth);

}  // namespace qnmasym::inline response
